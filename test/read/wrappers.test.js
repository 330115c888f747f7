import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { holds, readBriefly } from '../support/engine.js';
import { cellsOf, linesOf, ndjson, ROOT, range, shell, ttable } from '../support/run.js';

const unwrapped = (document, options) =>
  readBriefly(typeof document === 'string' ? document : JSON.stringify(document), { unwrap: true, ...options });
const REPLY = `${ROOT}test/fixtures/reply.json`;

// biome-ignore format: a table
const SHAPES = {
  'the larger of two lists, at depth': [
    { took: 3, hits: { warnings: [{ w: 1 }], hits: [{ _id: 'a', n: 1 }, { _id: 'b', n: 2 }] } },
    ['_id|n', 'a|1', 'b|2'], 'rows at hits.hits · took=3 · hits.warnings[].w=1'],
  'rows that hold lists of their own': [
    { items: [{ name: 'a', node: 'x', ports: [{ n: 1 }, { n: 2 }] }], kind: 'List' },
    ['name|node|ports', 'a|x|[{"n":1},{"n":2}]'], 'rows at items · kind=List'],
  'groups of rows': [
    { Lots: [{ LotId: 'r1', Tags: [], Units: [{ id: 1 }] }, { LotId: 'r2', Tags: [], Units: [{ id: 2 }, { id: 3 }] }] },
    ['id', '1', '2', '3'], 'rows at Lots[].Units · Lots[].LotId=r1,r2 · Lots[].Tags=[]'],
  'an object of objects, which have a key of their own': [
    { v: 2, deps: { 'a.b': { key: 1 }, c: { key: 2 } } }, ['key', '1', '2'], 'rows at deps.* · v=2'],
  'an object of columns': [
    { zone: 'UTC', hourly: { time: ['08', '09'], temp: [1.5, null] } },
    ['time|temp', '08|1.5', '09|null'], 'rows at hourly · zone=UTC'],
  'columns by row number': [{ a: { 0: 1, 1: 2 }, b: { 0: 'x', 1: 'y' } }, ['a|b', '1|x', '2|y'], undefined],
  'names in objects, after the rows': [
    { data: [[1, 'x']], meta: [{ name: 'id', type: 'int' }, { name: 's', type: 'text' }] }, ['id|s', '1|x'], 'rows at data'],
  'names for each series': [
    { series: [{ columns: ['t', 'a'], values: [[1, 2]] }, { columns: ['t', 'b'], values: [[3, 4]] }] },
    ['t|a|b', '1|2|', '3||4'], 'rows at series[].values'],
  'a list named for what it is, over a larger one': [
    { errors: [{ message: 'a rather long complaint' }], data: [{ n: 1 }] }, ['n', '1'], 'rows at data · errors[].message=a rather long complaint'],
  'pages in an array': [[{ total_count: 2, items: [{ n: 1 }] }, { total_count: 2, items: [{ n: 2 }] }], ['n', '1', '2'], 'rows at [].items · [].total_count=2'],
  'lists under their keys': [{ a: [{ n: 1 }], b: [{ n: 2 }], c: [{ n: 3 }] }, ['key|n', 'a|1', 'b|2', 'c|3'], 'rows at *'],
  'a key that needs quotes': [{ 'a.b[]': [{ n: 1 }] }, ['n', '1'], 'rows at ["a.b[]"]'],
  'a list of scalars': [{ names: ['a', 'b'], errors: [] }, ['value', 'a', 'b'], 'rows at names · errors=[]'],
  'no wrapper': [{ a: 1, b: 2 }, ['a|b', '1|2'], undefined],
  'a plain array': [[{ id: 1, tags: [{ k: 1 }] }], ['id|tags', '1|[{"k":1}]'], undefined],
};

t.test('--unwrap finds the rows, and the title has the rest', async (t) => {
  for (const [name, [document, table, title]] of Object.entries(SHAPES))
    t.strictSame(unwrapped(document), { table, above: title ? [title] : [], below: [], messages: [] }, name);
  t.equal(ttable(['--unwrap', '-t', 'csv'], '{"x":{"key":1},"y":{"key":2}}').out, 'key,key\nx,1\ny,2\n');
});

t.test('the flags that --explain gives read the same rows', async (t) => {
  for (const [name, [document]] of Object.entries(SHAPES)) {
    const input = JSON.stringify(document);
    const flags = /^flags: +(.*)/m.exec(ttable(['--unwrap', '--explain'], input).out)[1];
    t.equal(
      shell(`ttable -t ndjson ${flags}`, input).out,
      ttable(['--unwrap', '-t', 'ndjson'], input).out,
      `${name}: ${flags}`,
    );
  }
});

t.test('pages: an empty one first, values that change, and one that is an error', async (t) => {
  const pages = [
    { page: 1, items: [] },
    { page: 2, items: [{ n: 1 }] },
    { page: 3, items: null },
    { error: 'slow down' },
  ];
  t.match(unwrapped(ndjson(pages)), {
    table: ['n', '1'],
    above: ['rows at items · page=1,2'],
    below: ['page=3 · items=null · error=slow down'],
  });
  t.match(ttable(['--unwrap'], '{"total":0,"items":[]}'), { out: /^$/, err: 'rows at items · total=0', status: 0 });
});

t.test('damage in a wrapper is reported after the rows before it', async (t) => {
  t.match(unwrapped('{"items":[{"n":1},\n{"n":2},\n{"n":oops},{"n":4}]}'), {
    table: ['n', '1', '2'],
    messages: [/input:3: broken JSON.*oops/],
  });
  t.match(unwrapped('{"items":[{"n":1},{"n"'), { table: ['n', '1'], messages: [/cut off/] });
  t.match(unwrapped('{"rows":[[1]],"columns":["a"]}{"rows":[[2]],"columns":["b"]}').messages, [
    /fail: .*column names come after their rows/,
  ]);
});

t.test('chunking changes nothing', (t) =>
  holds(
    t,
    100,
    fc.constantFrom(...Object.values(SHAPES)),
    fc.integer({ min: 1, max: 60 }),
    fc.nat(2),
    ([document], size, indent) => {
      const input = JSON.stringify(document, null, indent);
      assert.deepEqual(readBriefly(input, { unwrap: true }, size), unwrapped(document));
    },
  ),
);

t.test('a pipe keeps the wrapper, and only a table gets a note', async (t) => {
  const { out, err } = ttable([REPLY]);
  t.strictSame([cellsOf(out).length, linesOf(err).length], [2, 1]);
  t.match(err, 'use --unwrap, or --path items');
  for (const flags of [['-t', 'ndjson'], ['--no-unwrap'], ['-c', 'items']]) t.equal(ttable([...flags, REPLY]).err, '');
  t.match(ttable([], '[[{"a":1}],[{"a":2}]]').err, `--path '[][]'`);
  t.equal(ttable([], '[[1,2],[3,4]]').err, '');
});

t.test('one grammar of paths', async (t) => {
  const record = '{"a":[{"b":1,"c":2},{"b":3}],"o":{"x":{"p":1},"y":{"p":5}},"n":2,".d":0}';
  const out = (...flags) => ttable(['-t', 'ndjson', ...flags], record).out.trim();
  t.equal(
    out('-c', 'a[].b,.n,a[0].c,o.*.p,.d,o["x"].p'),
    '{"a[].b":[1,3],"n":2,"a[0].c":2,"o.x.p":1,"o.y.p":5,".d":0,"o[\\"x\\"].p":1}',
  );
  t.equal(out('-x', 'a[].b,.n,o.*.p,.d'), '{"a":[{"c":2},{}],"o":{"x":{},"y":{}}}');
  t.equal(out('-c', 'a[1].b', '--rename', '.a.1.b=B'), '{"B":3}');
  for (const where of ['a[].b > .n', 'o.*.p == 5', 'a[].b != 2', 'a[*].b in [3]', '.a[0].b == 1', 'a[].b =~ "3"'])
    t.strictSame(
      [out('-c', 'n', '--where', where), out('-c', 'n', '--where', `not (${where})`)],
      ['{"n":2}', ''],
      where,
    );
  for (const path of ['a', '.a', 'a[]', '.a[]', 'a.*', '["a"]'])
    t.equal(out('--path', path, '-c', 'b'), '{"b":1}\n{"b":3}', path);
  t.equal(out('--path', 'o.*'), '{"key":"x","p":1}\n{"key":"y","p":5}');
  t.equal(ttable(['-s', '.t[0]:desc', '-t', 'ndjson'], '{"t":[1]}\n{"t":[2]}').out, '{"t":[2]}\n{"t":[1]}\n');
});

t.test('a hint leads to all of the rows', async (t) => {
  t.match(ttable(['--path', 'R.I'], '{"R":[{"I":[{"a":1}]},{"I":[{"a":2}]}]}').err, 'did you mean R[].I?');
  t.match(
    ttable(['--path', 'zones.hosts'], '{"zones":{"a":{"hosts":[1]},"b":{"hosts":[2]}}}').err,
    'did you mean zones.*.hosts?',
  );
  t.match(ttable(['-c', 'a[].z'], '{"a":[{"b":1}]}').err, 'the columns are a[].b, a');
});

t.test('--path in what is not JSON is unreadable input', async (t) => {
  t.match(ttable(['--path', 'x'], 'a,b\n1,2\n'), { status: 2, err: 'broken JSON' });
});

const cells = (args, input) => cellsOf(ttable(args, input).out);

t.test('--path', async (t) => {
  t.strictSame(cells(['--path', 'a.0.b'], '{"x":[[1]],"a":[{"b":[{"n":1.50},7]}]}\n{"a":[{"b":{"n":2}}]}'), [
    ['n', 'value'],
    ['1.50', ''],
    ['', '7'],
    ['2', ''],
  ]);
  t.match(ttable(['--path', 'data.itms'], '{"data":{"items":[]}}'), { status: 2, err: /did you mean data.items\?/ });
  t.match(shell(`printf '{"a":[{"n":1},\\n{"n":' | ttable --path a`), {
    status: 1,
    out: /│ 1 │/,
    err: /stdin:2: the input is cut off/,
  });
});

t.test('an object of columns, with a value beside them', async (t) => {
  const { out } = ttable(
    ['--unwrap'],
    JSON.stringify({ height: range(9, (at) => 100 + at), name: [...'rstuvwxyz'], unit: 'cm' }),
  );
  t.match(out, /unit=cm[\s\S]*108 │ z /);
});
