import { existsSync } from 'node:fs';
import { tableFromArrays, tableToIPC } from 'apache-arrow';
import t from 'tap';
import { cellsOf, linesOf, ndjson, ORDERS, range, shell, startTtable, ttable, until } from '../support/run.js';

const counting = (count) => ndjson(range(count, (i) => ({ i, text: `row ${i}` })));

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

t.test('a closed pipe ends the run quietly, though the input never ends', async (t) => {
  const { out, err } = shell(`yes '{"i":1}' | { ttable; echo "status $?" >&2; } | head -n 3`);
  t.equal(linesOf(out).length, 3);
  t.equal(err, 'status 0\n');
});

t.test('a full disk is an error', { skip: !existsSync('/dev/full') }, async (t) => {
  for (const input of [counting(1), counting(5000)]) {
    t.has(shell('ttable > /dev/full', input), {
      status: 2,
      err: 'ttable: cannot write the output: no space left on device\n',
    });
  }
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
  t.match(shell(`ttable < "${folder}"`), { status: 2, err: /it is a directory/ });
  t.match(shell(`ttable <(echo '{"a":7}')`).out, '│ 7 │');
});
