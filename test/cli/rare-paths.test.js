// Behaviour that only unusual input or flags reach.
import t from 'tap';
import { linesOf, ndjson, program, range, startTtable, tpick, ttable, until } from '../support/run.js';
import { session } from '../support/terminal.js';

t.test('a pattern with two stars', async (t) => {
  t.equal(ttable(['-c', 'a*b*c', '-t', 'csv'], '{"a1b2c":1,"a1c":2,"abc":3}').out, 'a1b2c,abc\n1,3\n');
});

t.test('--flatten of a long column that is an object in only some rows', async (t) => {
  const rows = range(20_000, (id) => ({ v: id % 2 ? { a: id } : id }));
  const lines = linesOf(ttable(['--flatten', '-t', 'csv'], ndjson(rows)).out);
  t.strictSame([...lines.slice(0, 3), ...lines.slice(-2)], ['v,v.a', '0,', ',1', '19998,', ',19999']);
});

t.test('an object of columns, with a value beside them', async (t) => {
  const { out } = ttable(
    ['--unwrap'],
    JSON.stringify({ height: range(9, (at) => 100 + at), name: [...'rstuvwxyz'], unit: 'cm' }),
  );
  t.match(out, /unit=cm[\s\S]*108 │ z /);
});

t.test('tiles that do not fit side by side are narrowed', async (t) => {
  const cwd = t.testdir({ one: `{"a":"${'x'.repeat(40)}"}`, two: '{"b":1}' });
  const lines = linesOf(ttable(['--tile', 'row', '-w', '30', 'one', 'two'], '', { cwd }).out);
  t.equal(Math.max(...lines.map((line) => line.length)), 30);
  t.match(lines.join('\n'), /│ 1 │/);
});

t.test('an event whose blank line was filtered out does not wait for the next', async (t) => {
  const run = startTtable(t, ['-f', 'sse', '-t', 'csv']);
  run.write('data: {"a":1}\n');
  t.ok(await until(() => run.out === 'a\n1\n'));
});

t.test('tpick: a tiebreak among records, a column that is absent, and a stray word', async (t) => {
  const records = ndjson([{ a: 'xxx sage' }, { a: 'sage xxx' }]);
  t.equal(tpick(['-f', 'sage', '--tiebreak', 'begin', '-o', 'a'], records).out, 'sage xxx\nxxx sage\n');
  t.match(tpick(['-f', 'sage', '-o', 'b'], records), { err: /no such column|no column/, status: 2 });
  t.match(tpick(['herbs.txt'], ''), { err: /the items come on standard input/, status: 2 });
});

t.test('tpick reads records aloud with their labels', async (t) => {
  const run = session(t, `echo '{"name":"sage","price":2}' | tpick --screen-reader`);
  t.ok(await run.shows(/name: sage, price: 2/));
});

t.test('the viewer filters by the value under the cursor, and writes rows in their own order', async (t) => {
  const run = session(t, `printf 'k,n\\na,1\\nb,2\\na,3\\n' | ttable -i`, { captures: false });
  await run.shows('│ b');
  run.type('=');
  await run.shows((screen) => !screen.includes('│ b') && screen.includes('3'));
  run.type('wkept.csv\r');
  t.equal(await until(() => run.file('kept.csv')), 'k,n\na,1\na,3\n');
});

t.test('createTable refuses a row after bytes', async (t) => {
  const source = `import { createTable } from 'ttable';
    const table = createTable().on('error', ({ message }) => console.log(message)); table.write('{"a":1}'); table.write({});`;
  t.match(program(source).out, /this stream began with bytes/);
});
