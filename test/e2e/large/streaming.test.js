import t from 'tap';
import { render } from '../../support/engine.js';
import { linesOf, ndjson, range, shell, startTtable, ttable, until } from '../../support/run.js';

const counting = (count) => ndjson(range(count, (i) => ({ i, text: `row ${i}` })));

const tablesIn = (out) => out.match(/┌/g).length;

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

t.test('a wrapper streams, and what follows its rows goes under them', async (t) => {
  const run = startTtable(t, ['--unwrap']);
  run.write('{"before":1,"items":[{"n":1},');
  await until(() => run.out.includes('│ 1 │'));
  run.child.stdin.end('{"n":2}],"after":2}');
  await run.status;
  t.match(run.out, /^rows at items · before=1\n┌[\s\S]*│ 2 │\n└───┘\nafter=2\n$/);
  const large = JSON.stringify({ items: range(200_000, (n) => ({ n, text: 'some text' })), last: true });
  t.match(ttable(['--unwrap', '--max-record-size', '1K', '--tail', '1'], large), {
    out: /199999[\s\S]*last=true/,
    status: 0,
  });
});
