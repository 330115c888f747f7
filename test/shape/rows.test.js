import { tableFromArrays, tableToIPC } from 'apache-arrow';
import t from 'tap';
import { render } from '../support/engine.js';
import { cellsOf, linesOf, ndjson, range, startTtable, ttable } from '../support/run.js';

t.test('an option for a path that is not shown is pointed out', async (t) => {
  const run = (...args) => ttable(['--format', 'u.n=<%d>', ...args], '{"u":{"n":2}}');
  t.match(run().err, '"u.n" is inside another column');
  t.match(run('-c', 'u.n'), { out: '<2>', err: /^$/ });
});

const cells = (args, input) => cellsOf(ttable(args, input).out);

const asJson = (args, input) => linesOf(ttable([...args, '-t', 'ndjson'], input).out).map((line) => JSON.parse(line));

const counting = (count) => ndjson(range(count, (i) => ({ i: i + 1 })));

const NESTED = ndjson([
  { id: 1, user: { name: 'Ann', tags: ['x', 'y'], geo: { lat: 1.5 } }, note_a: 'a', note_b: 'b' },
]);

t.test('selecting and excluding', async (t) => {
  t.strictSame(asJson(['-c', 'note_*,user.tags.1,id'], NESTED), [
    { note_a: 'a', note_b: 'b', 'user.tags.1': 'y', id: 1 },
  ]);
  t.strictSame(cells(['-c', 'note_b,*', '-x', 'user'], NESTED)[0], ['note_b', 'id', 'note_a']);
  t.strictSame(cells(['-c', 'user.*'], NESTED)[0], ['user.name', 'user.tags', 'user.geo']);
  t.strictSame(asJson(['-x', 'note*,user.tags,user.geo.lat'], NESTED), [{ id: 1, user: { name: 'Ann', geo: {} } }]);
  t.strictSame(cells(['-c', 'a.b'], '{"a":{"b":1},"a.b":2}\n{"a":{"b":3}}').flat(), ['a.b', '2', '3']);
  t.strictSame(cells(['--flatten', '-x', 'note*'], NESTED), [
    ['id', 'user.name', 'user.tags', 'user.geo.lat'],
    ['1', 'Ann', '["x","y"]', '1.5'],
  ]);
});

t.test('a column that never appears is reported', async (t) => {
  for (const args of [
    ['-c', 'idd'],
    ['--where', 'idd'],
    ['-s', 'idd'],
    ['--align', 'idd=left', '-n', '1'],
  ]) {
    t.has(ttable(args, NESTED), { status: 1, err: 'ttable: no column is named "idd"; did you mean "id"?\n' });
  }
  t.match(ttable(['-c', 'user.nme'], NESTED).err, 'did you mean "user.name"');
  t.match(ttable(['-c', 'idd'], tableToIPC(tableFromArrays({ id: Int8Array.of(1) }))), {
    status: 2,
    out: /^$/,
    err: /did you mean "id"/,
  });
});

t.test('offset, limit, tail and index', async (t) => {
  t.strictSame(cells(['--offset', '5', '-n', '2', '--index'], counting(9)), [
    ['#', 'i'],
    ['6', '6'],
    ['7', '7'],
  ]);
  t.strictSame(cells(['--tail', '2'], counting(25_000)).flat(), ['i', '24999', '25000']);
  t.strictSame(cells(['--where', 'i > 99'], counting(9)), [['i']], 'with no row left, the header still prints');
  t.has(
    ttable(['-n', '1', '-t', 'csv'], '{"a":1}\n{"b":2}\nbroken\n'),
    { out: 'a\n1\n', status: 0 },
    'nothing past the limit counts',
  );
});

t.test('--limit stops reading once it has enough', async (t) => {
  const run = startTtable(t, ['-n', '2']);
  run.write(counting(2));
  t.equal(await run.status, 0);
  t.match(run.out, '│ 2 │\n└');
});

t.test('footers and pages', async (t) => {
  const footers = (...args) =>
    cells([...args, '--footer', '{start}-{end} {shown}/{total} p{page}/{pages}'], counting(5))
      .flat()
      .filter((cell) => cell.includes('/'));
  t.strictSame(footers('--offset', '1', '-n', '2'), ['2-3 2/5 p1/1']);
  t.strictSame(footers('--page-size', '2'), ['1-2 2/5 p1/3', '3-4 2/5 p2/3', '5-5 1/5 p3/3']);
  t.strictSame(footers('--page-size', '2', '--page', '2', '-s', 'i:desc'), ['3-4 2/5 p2/3']);
  t.strictSame(cells(['--page-size', '2'], counting(4)).flat(), ['i', '1', '2', 'i', '3', '4']);
});

t.test('--summary', async (t) => {
  t.strictSame(
    asJson(['--summary'], '{"n":1.0,"s":"b"}\n{"n":9007199254740993,"s":"a"}\n{"n":null,"s":"a"}').slice(1),
    [{ column: 's', type: 'text', count: 3, nulls: 0, min: 'a', max: 'b', distinct: 2 }],
  );
  t.strictSame(cells(['--summary'], '{"n":1.0}\n{"n":9007199254740993}\n{"n":null}')[1], [
    'n',
    'number',
    '2',
    '1',
    '1.0',
    '9007199254740993',
    '4.50360e+15',
    '2',
    '▇        ▇',
  ]);
  const [large] = asJson(['--summary'], counting(100_000));
  t.match(large, { mean: 50_000.5, distinct: /^~(9[789]|10[012])\d{3}$/, histogram: /^[▆▇]{10}$/ });
});

t.test('durations sort, compare and summarise by their length', async (t) => {
  const rising = ['-PT1H', '-PT2S', 'PT0S', 'PT1S', 'PT1.25S', 'PT1.5S', 'PT59S', 'PT2M', 'PT1H'];
  const input = rising
    .toSorted()
    .map((d) => `{"d":"${d}"}`)
    .join('\n');
  const rows = (...args) => cellsOf(ttable(args, input).out).slice(1).flat();
  t.strictSame(rows('-s', 'd'), rising);
  t.strictSame(rows('-s', 'd', '--where', 'd > "PT1M"'), ['PT2M', 'PT1H']);
  t.strictSame(rows('--summary').slice(4, 6), ['-PT1H', 'PT1H']);
});

t.test('numbers past the range of a double have no mean', async (t) => {
  t.strictSame(cellsOf(ttable(['--summary'], '{"a":1e400}\n{"a":2}\n').out)[1].slice(4, 7), ['2', '1e400', '']);
});

t.test('a kept bad record is shown whatever is selected', async (t) => {
  const rows = (...args) =>
    cellsOf(ttable(['--on-error', 'keep', ...args], '{"a":1,"b":0}\nbad\n{"a":3}\n').out).join(' ');
  t.equal(rows('-c', 'a', '--where', 'a > 1'), 'a,_raw ,bad 3,');
  t.equal(rows('-c', 'a', '--where', '_raw == null'), 'a 1 3');
});

t.test('under --flatten a name stands for the columns that came out of it', async (t) => {
  const csv = (...args) => ttable(['--flatten', '-t', 'csv', ...args], '{"id":1,"u":{"n":2,"t":3}}');
  t.has(csv('-c', 'u,id'), { out: 'u.n,u.t,id\n2,3,1\n', status: 0 });
  t.has(csv('-x', 'u'), { out: 'id\n1\n', status: 0 });
});

t.test('a pattern with two stars', async (t) => {
  t.equal(ttable(['-c', 'a*b*c', '-t', 'csv'], '{"a1b2c":1,"a1c":2,"abc":3}').out, 'a1b2c,abc\n1,3\n');
});

t.test('--flatten of a long column that is an object in only some rows', async (t) => {
  const rows = range(20_000, (id) => ({ v: id % 2 ? { a: id } : id }));
  const lines = linesOf(ttable(['--flatten', '-t', 'csv'], ndjson(rows)).out);
  t.strictSame([...lines.slice(0, 3), ...lines.slice(-2)], ['v,v.a', '0,', ',1', '19998,', ',19999']);
});

t.test('a bad record that is kept as text passes each step unchanged', async (t) => {
  const input = '{"level":"error","msg":"a","l":[1]}\n{"broken\n';
  const lastRow = (config) =>
    render(input, { ...config, from: 'ndjson', onError: 'keep', to: 'ndjson' })
      .out.trim()
      .split('\n')
      .at(-1);
  for (const config of [{ add: 'x=1' }, { explode: 'l' }, { level: 'error' }, { where: 'msg == "a"' }])
    t.equal(lastRow(config), '{"_raw":"{\\"broken"}', Object.keys(config)[0]);
  t.notMatch(lastRow({ where: '_raw == null' }), 'broken', 'unless a condition names its column');
});
