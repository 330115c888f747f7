import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { nameList } from '#lib/cli/flags/values';
import { holds, render } from '../support/engine.js';
import { ndjson, range, ttable } from '../support/run.js';

const keyed = (keys, value) => Object.fromEntries(keys.map((key, at) => [key, value(at)]));

function schema(input, options = {}, chunkSize = Infinity) {
  const { out, messages } = render(input, { schema: true, to: 'json', ...options }, chunkSize);
  const rows = out ? JSON.parse(out) : [];
  return {
    rows,
    messages,
    paths: rows.map(({ column }) => column),
    brief: rows.map((row) => Object.values(row).join('|')),
  };
}

t.test('each path has its types, its count and an example', async (t) => {
  const input = '{"id":9007199254740993,"tags":[],"o":{"a":null}}\n{"id":"x","tags":["","b",1],"o":null}\n';
  t.hasStrict(ttable(['--schema', '-t', 'csv'], input), {
    out: 'column,type,count,example\nid,"number, string",2,9007199254740993\ntags,array,2,\ntags[],"string, number",3,b\no,"object, null",2,\no.a,null,1,\n',
    err: '',
    status: 0,
  });
  t.strictSame(schema('a.b,n\nx,1\ny,2\n').brief, ['a.b|string|2|x', 'n|number|2|1']);
  t.strictSame(schema('n,word\n,x\n2,\n3,y\n').brief, ['n|number, null|3|2', 'word|string, null|3|x']);
  t.strictSame(schema('[{"a":1},{"a":2}]').brief, ['a|number|2|1']);
  t.strictSame(schema('{"n":1,"items":[{"a":1}]}', { path: 'items' }).paths, ['a']);
  t.strictSame(schema('{"a":1,"b":"x"}', { where: 'type == "string"' }).paths, ['b']);
  t.equal(schema(`{"a":"${'語'.repeat(100)}"}`).rows[0].example, `${'語'.repeat(60)}…`);
  t.strictSame(schema('').rows, []);
});

t.test('objects whose keys are data fold, and others do not', async (t) => {
  const inside = (...objects) => schema(ndjson(objects.map((o) => ({ o })))).paths.slice(1);
  t.strictSame(inside({ '2031-01-01': 1, '2031-01-02': 2 }), ['o.*']);
  t.strictSame(inside(keyed(['ann', 'bo', 'cy', 'di'], (age) => ({ age }))), ['o.*', 'o.*.age']);
  t.strictSame(
    inside(
      keyed(
        range(12, (at) => `u${at}`),
        () => 1,
      ),
    ),
    ['o.*'],
  );
  t.strictSame(inside(...range(30, (at) => ({ [`${'x'.repeat(at)}y`]: 1 }))), ['o.*']);
  t.strictSame(inside({ p50: 1, p90: 2, p99: 3 }), ['o.p50', 'o.p90', 'o.p99']);
  const sides = keyed(['top', 'left', 'right', 'bottom'], (px) => ({ px }));
  t.equal(inside(sides, sides).length, 8, 'keys that come again are fields');
  t.strictSame(schema('2030,2031\n1,2\n', { inputHeader: true }).paths, ['2030', '2031'], 'a header never folds');
  t.equal(schema('{"o":{"1":1,"2":2}}').rows[0].example, '{"1":…,"2":…,…}');
});

t.test('any number of keys takes bounded room, and every value is still counted', async (t) => {
  const names = (count, from) => range(count, (at) => `${(from + at).toString(36)}_`);
  const input = JSON.stringify(keyed(names(300, 0), (at) => keyed(names(150, 150 * at), (n) => (n % 2 ? n : 'x'))));
  t.strictSame(schema(input).brief, ['*|object|300|{"0_":…,"1_":…,"2_":…,…}', '*.*|string, number|45000|x']);
});

t.test('a document is read as leniently as rows are, and a fault is reported with its line', async (t) => {
  const lenient = '{"a":[NaN,-Infinity,], /* NaN */ "NaN":"Infinity"} // end';
  for (const size of [1, Infinity])
    t.match(schema(lenient, {}, size), {
      brief: ['a|array|1', 'a[]|number|2|NaN', 'NaN|string|1|Infinity'],
      messages: [],
    });
  const cut = ttable(['--schema', '-c', 'column,count', '-t', 'csv'], '{"items":[{"a":1},\n{"a":2},{"a');
  t.match(cut, { out: 'column,count\nitems,1\nitems[],3\nitems[].a,2\n', err: /:2: the input is cut off/, status: 1 });
  const long = `{"items":[\n${'"a long enough string to fill the sample quickly",\n'.repeat(45_000)}oops]}`;
  const broken = schema(long, { maxRecordSize: 1000 }, 1 << 20);
  t.match(broken.brief[1], 'items[]|string|45000');
  t.match(broken.messages, [/^warn: input:45002: broken JSON: expected a value/]);
  t.match(schema('{"a":1}\noops\n{"a":2}\n'), { brief: ['a|number|2|1'], messages: [/input:2/] });
});

const key = fc.constantFrom('a', 'b', 'e.f', 'c d', 'x,y', '*', '[0]', '語', '"', ' z');
const { object } = fc.letrec((tie) => ({
  value: fc.oneof(
    { depthSize: 'small' },
    fc.nat(),
    fc.boolean(),
    fc.constantFrom(null, 's', 'é\n'),
    fc.array(tie('value'), { maxLength: 3 }),
    tie('object'),
  ),
  object: fc.dictionary(key, tie('value'), { maxKeys: 3 }),
}));

function countValues(value) {
  return typeof value === 'object' && value
    ? Object.values(value).reduce((sum, own) => sum + 1 + countValues(own), 0)
    : 0;
}

t.test('a document and the same record as a row have the same schema, which counts every value', (t) =>
  holds(t, 200, object, fc.integer({ min: 1, max: 40 }), (record, size) => {
    const { rows } = schema(JSON.stringify(record, null, 1), { from: 'json' }, size);
    assert.deepEqual(rows, schema(ndjson([record]), { from: 'ndjson' }).rows);
    assert.equal(
      rows.reduce((sum, { count }) => sum + count, 0),
      countValues(record),
    );
  }),
);

t.test('every path selects its values', (t) =>
  holds(t, 100, object, (record) => {
    const input = JSON.stringify(record);
    for (const { column, example } of schema(input).rows) {
      const selected = render(input, { select: nameList(column), to: 'ndjson' });
      const reached = render(input, { path: column, to: 'ndjson' });
      assert.deepEqual([selected.messages, reached.messages], [[], []], column);
      if (example !== undefined && !`${example}`.includes('…'))
        for (const { out } of [selected, reached])
          assert.ok(out.includes(JSON.stringify(example)), `${column}: ${out}`);
    }
  }),
);

t.test('options that would make the counts untrue are refused', async (t) => {
  t.match(ttable(['--schema', '--summary'], '{}'), { status: 2, err: /--schema and --summary do not go together/ });
  t.match(ttable(['--peek', '-n', '3'], '{}'), { status: 2, err: /--peek and --limit do not go together/ });
  t.match(ttable(['--peek', '-i'], '{}'), { status: 2, err: /--interactive and --peek do not go together/ });
});
