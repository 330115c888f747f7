import { existsSync } from 'node:fs';
import { tableFromArrays, tableToIPC } from 'apache-arrow';
import t from 'tap';
import { render } from '../support/engine.js';
import { cellsOf, linesOf, ndjson, ORDERS, range, shell, startTtable, ttable, until } from '../support/run.js';

const counting = (count) => ndjson(range(count, (i) => ({ i, text: `row ${i}` })));
const tablesIn = (out) => out.match(/┌/g).length;

t.test('rows show while the input stays open; Ctrl-C closes the border', async (t) => {
  const run = startTtable(t);
  run.write('{"t":1}\n');
  await until(() => run.out.includes('│ 1 │'));
  run.write('{"t":2}\n');
  await until(() => run.out.includes('│ 2 │'));
  run.child.kill('SIGINT');
  t.equal(await run.status, 130);
  t.equal(run.out, '┌───┐\n│ t │\n├───┤\n│ 1 │\n│ 2 │\n└───┘\n');
});

t.test('Ctrl-C reports a column that never came', async (t) => {
  const run = startTtable(t, ['-c', 'status,stauts']);
  run.write('{"status":200}\n');
  await until(() => run.out.includes('200'));
  run.child.kill('SIGINT');
  t.equal(await run.status, 130);
  t.equal(run.err, 'ttable: no column is named "stauts"; did you mean "status"?\n');
});

t.test('a banner that was shown before the records came leaves no column behind', async (t) => {
  const run = startTtable(t);
  run.write('listening on port 3000\n');
  await until(() => run.out.includes('listening'));
  run.child.stdin.end('{"a":1}\n');
  await run.status;
  t.strictSame(cellsOf(run.out), [['value'], ['listening on port 3000'], ['a'], ['1']]);
});

t.test('a banner that looks like columns does not defeat the records after it', async (t) => {
  for (const banner of ['INFO  starting\nINFO  ready\n', 'Starting,please wait\nListening,ready\n']) {
    const run = startTtable(t, ['-c', '*,a']);
    run.write(banner);
    await until(() => run.out.includes('ready'));
    run.child.stdin.end('{"a":1,"b":2}\n');
    t.strictSame([await run.status, run.err, cellsOf(run.out).at(-1).slice(-2)], [0, '', ['2', '1']]);
  }
});

t.test('a bad record after a banner is reported at its own line', async (t) => {
  const run = startTtable(t);
  run.write('listening now\n');
  await until(() => run.out.includes('listening'));
  run.child.stdin.end('{"a":1}\n{"a":oops}\n');
  t.equal(await run.status, 1);
  t.match(run.err, 'ttable: stdin:3: broken JSON');
});

t.test('a short input gives the same table whole as streamed', async (t) => {
  const input = `${counting(20)}oops\n`;
  const streamed = ttable([], input + '\n'.repeat(100_000));
  t.strictSame(ttable([], input), streamed);
  t.equal(streamed.status, 1);
});

t.test('an array, and an Arrow stream, show before they end', async (t) => {
  for (const head of ['[{"t":1},', tableToIPC(tableFromArrays({ t: Int8Array.of(1) })).slice(0, -8)]) {
    const run = startTtable(t);
    run.write(head);
    t.ok(await until(() => run.out.includes('│ 1 │')));
  }
});

t.test('on a live stream the text columns take the spare room at once', async (t) => {
  const run = startTtable(t, ['--width', '40']);
  run.write('{"n":1,"s":"a"}\n');
  await until(() => run.out.includes('│ a'));
  run.child.stdin.end('{"n":2,"s":"a much longer text"}\n');
  await run.status;
  t.equal(tablesIn(run.out), 1);
  t.equal(linesOf(run.out)[0].length, 40);
});

t.test('a row that outgrows the table opens a new one, with headroom', async (t) => {
  const grown = (rows, ...args) => ttable(['--sample', '1', ...args], ndjson(rows)).out;
  t.strictSame(cellsOf(grown([{ a: 1 }, { a: 2 }, { a: 3, b: 4 }])), [['a'], ['1'], ['2'], ['a', 'b'], ['3', '4']]);
  t.match(grown([{ a: 1 }, { a: 10 }]), '│   10 │');
  t.equal(tablesIn(grown([{ a: 'x' }, { a: 'longer' }])), 2);
  t.equal(tablesIn(grown([{ a: 'x'.repeat(30) }, { a: 'y'.repeat(50) }], '-w', '20')), 1, 'text with no room is cut');
});

t.test('--sample all gives one table, through a temporary file', async (t) => {
  const input = `${counting(400_000)}{"i":1,"late":true}\n`;
  t.ok(tablesIn(ttable([], input).out) > 1);
  const { out } = ttable(['--sample', 'all'], input);
  t.equal(tablesIn(out), 1);
  t.equal(linesOf(out).length, 400_005);
  t.match(ttable(['--sample', 'all'], input, { env: { TMPDIR: '/nonexistent' } }), {
    status: 2,
    err: /temporary file.*TMPDIR/,
  });
});

t.test('a closed pipe ends the run quietly, though the input never ends', async (t) => {
  const { out, err } = shell(`yes '{"i":1}' | { ttable; echo "status $?" >&2; } | head -n 3`);
  t.equal(linesOf(out).length, 3);
  t.equal(err, 'status 0\n');
});

t.test('a slow reader gets every byte', async (t) => {
  const input = counting(20_000);
  t.equal(shell('ttable | dd bs=7 2>/dev/null', input).out, ttable([], input).out);
});

t.test('output that is lent to the writer is not painted over before it is written', async (t) => {
  const input = counting(150_000);
  const copied = render(input, { sample: 'all' }).out;
  for (const reader of ['cat', 'dd bs=500 2>/dev/null'])
    t.ok(shell(`ttable --sample all | ${reader}`, input).out === copied);
});

t.test('a full disk is an error', { skip: !existsSync('/dev/full') }, async (t) => {
  for (const input of [counting(1), counting(5000)]) {
    t.has(shell('ttable > /dev/full', input), {
      status: 2,
      err: 'ttable: cannot write the output: no space left on device\n',
    });
  }
});

t.test('a bad record is reported by line, and the good ones print', async (t) => {
  const { out, err, status } = ttable([], '{"a":1}\n{"a":oops}\n{"a":3}\n');
  t.strictSame(cellsOf(out).flat(), ['a', '1', '3']);
  t.equal(err, 'ttable: stdin:2: broken JSON: expected a value but found "oops": {"a":oops}\n');
  t.equal(status, 1);
});

t.test('files are read one after another, each in its own format', async (t) => {
  const folder = t.testdir({
    'a.json': '[{"a":1}]',
    b: Buffer.from(tableToIPC(tableFromArrays({ a: Int8Array.of(3) }))),
  });
  t.strictSame(cellsOf(ttable(['a.json', '-', 'b'], '{"a":2}', { cwd: folder }).out).flat(), ['a', '1', '2', '3']);
  t.match(ttable(['absent', ORDERS]), {
    status: 2,
    err: 'ttable: absent: cannot be read: no such file or directory\n',
    out: /Garden hose/,
  });
  t.match(ttable([folder]), { status: 2, err: /it is a directory/ });
  t.match(shell(`ttable <(echo '{"a":7}')`).out, '│ 7 │');
});
