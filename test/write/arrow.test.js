import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import t from 'tap';
import { createTable, renderTable } from 'ttable';
import { NULL, NUMBER } from '#lib/batch/column';
import { anyText, jsonText, ndjsonText, numberText } from '../support/arbitraries.js';
import { ALL_TYPES, writeParquet } from '../support/duckdb.js';
import { holds, render } from '../support/engine.js';
import { treesOf } from '../support/json-oracle.js';
import { ndjson, ORDERS, range, startTtable, ttable, until } from '../support/run.js';

const { DataType } = arrow;
const toArrow = (input, config, chunkSize) => render(input, { ...config, to: 'arrow' }, chunkSize);
const toNdjson = (input, config) => render(input, { ...config, to: 'ndjson' }).out;
const isJson = (field) => field.metadata.get('ARROW:extension:name') === 'arrow.json';
const column = (...values) => values.map((value) => `{"v":${value}}\n`).join('');

/** One spelling for each number: its significant digits and its exponent. */
function number(text) {
  const [, sign, whole, fraction = '', power = 0] = /^(-?)(\d+)(?:\.(\d+))?(?:e(.+))?$/i.exec(text);
  const digits = (whole + fraction).replace(/0+$/, '');
  return { number: digits ? `${sign}${BigInt(digits)}e${Number(power) + whole.length - digits.length}` : '0' };
}

function valueOfTree({ kind, text, isArray, members }) {
  if (kind) return kind === NUMBER ? number(text) : kind === NULL ? null : { kind, text };
  const entries = members.map(([key, node]) => [key, valueOfTree(node)]);
  return isArray ? entries.map(([, item]) => item) : { entries };
}

const valueOfJson = (json) => valueOfTree(treesOf(`${json}\n`)[0]);

/** A value as apache-arrow reads it, in the form of `valueOfTree`. */
function valueAt(vector, field, index) {
  const [{ type }, value] = [field, vector.get(index)];
  if (value === null) return null;
  if (isJson(field)) return valueOfJson(value);
  if (DataType.isList(type)) return range(value.length, (at) => valueAt(value, type.children[0], at));
  if (DataType.isStruct(type))
    return { entries: type.children.map((child, at) => [child.name, valueAt(vector.getChildAt(at), child, index)]) };
  if (DataType.isDecimal(type)) {
    const units = Array.from(value).reduceRight((sum, word) => (sum << 32n) | BigInt(word), 0n);
    return number(`${BigInt.asIntN(128, units)}e-${type.scale}`);
  }
  const isNumber = typeof value === 'bigint' || Number.isFinite(value);
  return isNumber ? number(`${value}`) : valueOfJson(JSON.stringify(typeof value === 'number' ? `${value}` : value));
}

/** A row as an object. Arrow cannot tell a missing cell from a null, so nulls are left out. */
const rowOf = (entries) => Object.fromEntries(entries.filter(([, value]) => value !== null));
const rowsOfNdjson = (text) => treesOf(text).map((tree) => rowOf(valueOfTree(tree).entries));

function rowsOfArrow(bytes) {
  return arrow.tableFromIPC(bytes).batches.flatMap((batch) => {
    const cell = (row) => (field, at) => [field.name, valueAt(batch.getChildAt(at), field, row)];
    return range(batch.numRows, (row) => rowOf(batch.schema.fields.map(cell(row))));
  });
}

/** Asserts that apache-arrow's reader, and ttable's own, get the values of `--to ndjson`. */
function assertSameValues(input, config, chunkSize) {
  const { bytes } = toArrow(input, config, chunkSize);
  const expected = rowsOfNdjson(toNdjson(input, config));
  assert.deepEqual(rowsOfArrow(bytes), expected);
  assert.deepEqual(rowsOfNdjson(toNdjson(bytes)), expected);
}

function typeName(field) {
  const { type } = field;
  if (isJson(field)) return 'json';
  if (DataType.isList(type)) return `[${typeName(type.children[0])}]`;
  if (DataType.isStruct(type)) return `{${type.children.map((child) => `${child.name}:${typeName(child)}`)}}`;
  return DataType.isDecimal(type) ? `Decimal${type.scale}` : `${type}`;
}

function typesOf(bytes) {
  return Object.fromEntries(arrow.tableFromIPC(bytes).schema.fields.map((field) => [field.name, typeName(field)]));
}

const SCALARS = [
  numberText,
  fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }).map(String),
  fc.bigInt({ min: -(10n ** 38n), max: 10n ** 38n }).map(String),
  fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
  fc.tuple(fc.integer(), fc.integer({ min: 0, max: 20 })).map(([units, places]) => (units / 1000).toFixed(places)),
  fc.constantFrom('1', '0.1', '0.25', '-7', 'NaN', '-Infinity'),
  fc.boolean().map(String),
  anyText.map((text) => JSON.stringify(text)),
  jsonText,
];
const orNull = (values) => fc.oneof({ arbitrary: values, weight: 5 }, fc.constant('null'));

/** Generates generators of values of one shape, so that columns get types other than JSON. */
const { shape } = fc.letrec((tie) => ({
  shape: fc.oneof({ maxDepth: 3 }, fc.constantFrom(...SCALARS), tie('list'), tie('object')).map(orNull),
  list: tie('shape').map((item) => fc.array(item, { maxLength: 3 }).map((items) => `[${items}]`)),
  object: fc.tuple(tie('shape'), tie('shape')).map((both) => fc.tuple(...both).map(([a, b]) => `{"a":${a},"b":${b}}`)),
}));
const regularRows = fc.tuple(shape, shape).chain((shapes) => {
  const line = fc.tuple(...shapes).map(([x, y]) => `{"x":${x},"y":${y}}\n`);
  return fc.array(line, { minLength: 1, maxLength: 12 }).map((lines) => lines.join(''));
});
const chunkSizes = fc.constantFrom(Infinity, 50);

t.test("apache-arrow's reader gets the values of --to ndjson", (t) =>
  holds(t, 150, fc.oneof(regularRows, regularRows, ndjsonText), chunkSizes, (input, chunkSize) =>
    assertSameValues(input, { from: 'ndjson' }, chunkSize),
  ),
);

t.test('after a short sample, a value is either the same or reported', (t) =>
  holds(t, 80, regularRows, chunkSizes, (input, chunkSize) => {
    const { bytes, messages } = toArrow(input, { sample: 2 }, chunkSize);
    const [rows, expected] = [rowsOfArrow(bytes), rowsOfNdjson(toNdjson(input))];
    assert.equal(rows.length, expected.length);
    for (const name of ['x', 'y']) {
      const reported = messages.map((text) => RegExp(`row (\\d+), column "${name}"`).exec(text)).find(Boolean);
      const [actual, wanted] = [rows, expected].map((all) => all.map((row) => row[name]));
      if (reported) assert.notDeepEqual(actual[reported[1] - 1], wanted[reported[1] - 1]);
      else assert.deepEqual(actual, wanted);
    }
  }),
);

t.test('each column gets a type that changes none of its values', async (t) => {
  const deep = `${'['.repeat(900)}${']'.repeat(900)}`;
  // biome-ignore format: a table
  for (const [type, ...values] of [
    ['Int64', '9223372036854775807', '-9223372036854775808', 'null'],
    ['Decimal0', '9223372036854775808', '-1'],
    ['Decimal2', '19.99', '-0.05'],
    ['Decimal3', '1.50', '2.125', '3'],
    ['Decimal1', '1152921504606847000', '0.5'],
    ['Decimal20', '0.12345678901234567891', '1e3'],
    ['Float64', '0.5', '0.25', '3'],
    ['Float64', '1e300', '1E-7'],
    ['Float64', '1', 'NaN', '-Infinity'],
    ['json', '1e999'], ['json', '1e-999'], ['json', '1'.repeat(39)], ['json', '9007199254740993', 'NaN'],
    ['json', '1', '"1"', 'true', '[1]'],
    ['Utf8', '"00501"', '"2031-03-04"', '"NaN"', '""'],
    ['Bool', 'true', 'false'],
    ['Null', 'null'],
    ['{a:[Int64],b:Utf8}', '{"a":[1,null],"b":"x"}', 'null', '{"a":[],"b":null}'],
    ['[json]', '[1,"a"]'],
    ['{a:json}', '{"a":{"x":1}}', '{"a":{"y":1}}'],
    ['json', '{"a":1,"b":2}', '{"b":2,"a":1}'], ['json', '{"a":1,"a":2}'], ['json', '{"a":1,"A":2}'], ['json', '{}'],
    ['json', '["\\ud800"]'],
  ]) {
    t.equal(typesOf(toArrow(column(...values)).bytes).v, type, `${values}`);
    assertSameValues(column(...values));
  }
  t.equal(toNdjson(toArrow(column(deep)).bytes), column(deep));
});

t.test('names, text, groups and summaries are those of --to ndjson', async (t) => {
  const csv = 'zip,n,n,ok\n00501,1,NaN,true\n10001,,2.5,false\n';
  const auto = { allColumns: { type: 'auto' } };
  t.same(typesOf(toArrow(csv).bytes), { zip: 'Utf8', n: 'Utf8', n_2: 'Utf8', ok: 'Utf8' });
  t.match(typesOf(toArrow(csv, auto).bytes), { zip: 'Utf8', n: 'Int64', ok: 'Bool' });
  assertSameValues(csv);
  assertSameValues(csv, auto);
  assertSameValues('{"":1}');
  assertSameValues(Buffer.from('{"a":"\xc3\xa9\xff","b":["\xe6\xbc"]}\n', 'latin1'));
  for (const config of [{ summary: true }, { group: ['shipped'] }, { sort: 'price', select: ['price', 'id'] }])
    assertSameValues(readFileSync(ORDERS), config);
});

t.test('an input without rows or columns gives a valid stream', async (t) => {
  const shapeOf = ({ numRows, numCols }) => [numRows, numCols];
  const written = (input, ...flags) => shapeOf(arrow.tableFromIPC(ttable(['-t', 'arrow', ...flags], input).bytes));
  t.ok(ttable(['-t', 'arrow'], '').bytes.length > 0);
  t.same(
    [written(''), written('a,b\n', '-f', 'csv')],
    [
      [0, 0],
      [0, 2],
    ],
  );
  t.equal(toNdjson(toArrow('{}\n{}\n').bytes), '{}\n{}\n');
});

t.test('late values and columns are reported, and --sample all is the remedy', async (t) => {
  const input = '{"a":1,"o":[1],"n":null}\n{"a":2.0,"o":[2,"x"],"n":3}\n{"a":1.5,"late":1}\n{"a":"s"}\n';
  const { status, err, bytes } = ttable(['-t', 'arrow', '--sample', '1'], input);
  t.equal(status, 1);
  t.match(err, /row 3, column "a": 1.5 does not fit .*int64.*--sample all/);
  t.match(err, /row 2, column "o": "x" does not fit/);
  t.match(err, /column "late" first appeared in row 3.*--sample all/);
  t.match(err, '2 values of column "a"');
  t.equal(toNdjson(bytes).split('\n')[1], '{"a":2,"o":[2,null],"n":3}');
  t.match(ttable(['-t', 'arrow', '--sample', 'all'], input), { status: 0, err: /^$/ });
});

t.test('Parquet and Arrow keep their types, even with a sample of one row', async (t) => {
  const parquet = readFileSync(await writeParquet(`${t.testdir()}/all.parquet`, ALL_TYPES(40)));
  const { bytes, messages } = toArrow(parquet, { sample: 1 });
  const types = typesOf(bytes);
  t.same(messages, []);
  // biome-ignore format: a table
  t.hasStrict(types, {
    ubig: 'Uint64', float: 'Float64', small: 'Decimal3', large: 'Decimal10', date: 'Date32<DAY>', time: 'Time64<MICROSECOND>',
    nanos: 'Timestamp<NANOSECOND>', zoned: 'Timestamp<MICROSECOND, UTC>', text: 'Utf8', list: '[Int64]',
    struct: '{a:Int64,b:[[{c:Utf8}]]}', map: 'json',
  });
  t.equal(toNdjson(bytes), toNdjson(parquet));
  t.same(typesOf(toArrow(bytes).bytes), types);
  t.equal(typesOf(toArrow(parquet, { add: ['date = "soon"'] }).bytes).date, 'Utf8');
  t.equal(typesOf(toArrow(parquet, { columns: { date: { type: 'text' } } }).bytes).date, 'Utf8');
});

t.test('rows are written while the input is open', async (t) => {
  const run = startTtable(t, ['-t', 'arrow', '--live']);
  for (const word of ['first', 'second']) {
    run.write(ndjson([{ word }]));
    await until(() => run.out.includes(word));
  }
  run.child.stdin.end();
  t.equal(await run.status, 0);
});

t.test('createTable writes Arrow, which renderTable cannot return', async (t) => {
  const bytes = await buffer(Readable.from([{ id: 2n ** 60n, tags: ['a'] }]).pipe(createTable({ to: 'arrow' })));
  t.equal(toNdjson(bytes), '{"id":1152921504606846976,"tags":["a"]}\n');
  t.throws(() => renderTable([{ a: 1 }], { to: 'arrow' }), /binary.*createTable/);
});
