// What the Arrow and Parquet readers share: writers' metadata, binary text, joined files, and damage.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import t from 'tap';
import { Failure } from '#lib/base/failure';
import { damaged } from '../support/arbitraries.js';
import { ALL_TYPES, writeParquet } from '../support/duckdb.js';
import { holds, render } from '../support/engine.js';
import { ttable } from '../support/run.js';

const folder = t.testdir();
let files = 0;
const parquet = async (query, options) => readFileSync(await writeParquet(`${folder}/${files++}`, query, options));
const csv = (input, chunkSize) => render(input, { to: 'csv' }, chunkSize).out;
const int64 = (...values) => arrow.vectorFromArray(values.map(BigInt), new arrow.Int64());

function ipc(columns, { format = 'file', pandas, frequency } = {}) {
  const table = new arrow.Table(columns);
  if (pandas) table.schema.metadata.set('pandas', JSON.stringify(pandas));
  if (frequency)
    table.schema.fields[0].metadata
      .set('ARROW:extension:name', 'pandas.period')
      .set('ARROW:extension:metadata', JSON.stringify({ freq: frequency }));
  return Buffer.from(arrow.tableToIPC(table, format));
}

t.test('joined Arrow files and streams are all read', async (t) => {
  const [file, stream] = ['file', 'stream'].map((format) => ipc({ n: int64(1, 2) }, { format }));
  const empty = ipc({ n: int64() });
  for (const size of [1, 7, Infinity])
    t.equal(csv(Buffer.concat([file, file, empty, stream, file]), size), `n\n${'1\n2\n'.repeat(4)}`);
  t.has(ttable(['-c', 'n,m', '-t', 'csv'], Buffer.concat([file, ipc({ m: int64(3) })])), {
    out: 'n,m\n1,\n2,\n,3\n',
    status: 0,
  });
  const holder = ipc({ b: arrow.vectorFromArray([Buffer.concat([file, file])], new arrow.Binary()) });
  t.equal(csv(holder), `b\n0x${file.toString('hex').repeat(2)}\n`);
  for (const parts of [
    [file.subarray(0, -20), file],
    [file, file.subarray(0, -20)],
  ])
    t.match(ttable([], Buffer.concat(parts)), { err: /footer/, status: /[12]/ });
});

t.test('periods are spelt as pandas spells them', async (t) => {
  // biome-ignore format: a table
  const cases = [
    ['Y-DEC', 61, '2031'], ['A-JUN', -1, '1969'], ['Q-MAR', 245, '2031Q2'], ['M', -1, '1969-12'], ['3M', 732, '2031-01'],
    ['W-SUN', 1, '1969-12-29/1970-01-04'], ['W-WED', 1, '1970-01-01/1970-01-07'], ['B', 2, '1970-01-05'],
    ['D', -1, '1969-12-31'], ['h', 25, '1970-01-02 01:00'], ['15T', 61, '1970-01-01 01:01'],
    ['s', 1, '1970-01-01 00:00:01'], ['ms', 1, '1970-01-01 00:00:00.001'], ['unknown', 5, '5'],
  ];
  for (const [frequency, ordinal, text] of cases)
    t.equal(csv(ipc({ p: int64(ordinal) }, { frequency })), `p\n${text}\n`);
});

const range = (name, stop) => ({ index_columns: [{ kind: 'range', name, start: 10, stop, step: -2 }] });
const described = { ...range('i', 6), columns: [{ field_name: 'n', numpy_type: 'period[M]' }] };
const withPandas = (pandas) =>
  parquet('FROM range(2) AS t(n)', `KV_METADATA {pandas: '${JSON.stringify(pandas)}'}, CODEC uncompressed`);

t.test('a range index is shown if it has a name and fits the rows', async (t) => {
  const inArrow = (pandas) => ipc({ n: int64(0, 1) }, { pandas });
  for (const write of [inArrow, withPandas]) {
    t.equal(csv(await write(described)), 'n,i\n1970-01,10\n1970-02,8\n');
    for (const name of [null, 'n']) t.equal(csv(await write(range(name, 6))), 'n\n0\n1\n');
  }
  t.equal(ttable(['-c', 'i', '-t', 'csv'], await withPandas(described)).out, 'i\n10\n8\n');
  t.equal(csv(await withPandas(range('i', 0))), 'n\n0\n1\n');
  t.match(ttable([], inArrow(range('i', 0))).err, /index "i" describes 5 rows, but the data has 2/);
});

const durations = ipc(
  {
    d: arrow.vectorFromArray([], new arrow.DurationMillisecond()),
    l: arrow.vectorFromArray([], new arrow.List(new arrow.Field('item', new arrow.DurationSecond()))),
  },
  { format: 'stream' },
);
const withSchema = (schema) =>
  parquet('SELECT 90000::BIGINT AS d, [5::BIGINT] AS l', `KV_METADATA {'ARROW:schema': '${schema}'}`);

t.test('Parquet takes durations from its Arrow schema', async (t) => {
  const shown = async (schema) => ttable(['-t', 'ndjson'], await withSchema(schema));
  t.has(await shown(durations.toString('base64')), { out: '{"d":"PT1M30S","l":["PT5S"]}\n', err: '' });
  t.match(await shown('AAAA'), { out: '{"d":90000,"l":[5]}\n', err: /ARROW:schema metadata cannot be decoded/ });
});

t.test('--type COL=text decodes binary', async (t) => {
  const binary = (bytes) => arrow.vectorFromArray([bytes], new arrow.Binary());
  const text = binary(Buffer.from('hö'));
  const flags = ['--type', 'a=text', '-t', 'csv'];
  for (const input of [ipc({ a: text, b: text }), await parquet("SELECT encode('hö') AS a, a AS b")])
    t.has(ttable(flags, input), { out: 'a,b\nhö,0x68c3b6\n', err: '' });
  t.match(ttable(flags, ipc({ a: binary(Buffer.of(0xff)) })), { err: /not valid UTF-8/, status: 1 });
});

const MAX_RUN_MS = 5000;

function survives(input) {
  const run = () => render(input, { rowLimit: 1000 });
  try {
    const { messages } = runInNewContext('run()', { run }, { timeout: MAX_RUN_MS });
    assert.doesNotMatch(
      `${messages}`,
      /undefined|Cannot read|out of range|Invalid|is not a function|bounds|call stack/,
    );
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
  }
}

const mutations = (samples) => {
  const [inputs, byte] = [fc.constantFrom(...samples), fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 0x7f, 0x80, 0xff))];
  // fast-check favours extreme numbers, which would put most edits in the magic.
  return fc.noShrink(
    fc.noBias(fc.oneof(damaged(inputs, byte, true), damaged(inputs, byte, true), damaged(inputs, byte))),
  );
};

const mixed = {
  n: int64(1, 2),
  s: arrow.vectorFromArray(['a', null]),
  l: arrow.vectorFromArray([[1.5], [2]]),
  o: arrow.vectorFromArray([{ b: true }, { b: false }]),
  t: arrow.vectorFromArray([0, 1e12], new arrow.TimestampMillisecond()),
};
const arrowSamples = [
  ipc(mixed, { format: 'stream', pandas: described }),
  Buffer.concat([ipc(mixed), ipc({ p: int64(1, 2) }, { frequency: 'W-SUN', pandas: described })]),
];
t.test('mutated Arrow ends in time, with rows or a plain message', (t) =>
  holds(t, 200, mutations(arrowSamples), survives),
);

const parquetSamples = [await withPandas(described), await withSchema(durations.toString('base64'))];
for (const options of ['CODEC uncompressed, PARQUET_VERSION V2', 'CODEC snappy', 'CODEC zstd', 'CODEC lz4'])
  parquetSamples.push(await parquet(ALL_TYPES(9), options));
t.test('mutated Parquet ends in time, with rows or a plain message', (t) =>
  holds(t, 200, mutations(parquetSamples), survives),
);
