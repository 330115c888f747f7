import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import t from 'tap';
import { readPackedLevels, readRuns } from '#lib/read/parquet/runs';
import { damaged } from '../support/arbitraries.js';
import { assertAgrees, writeParquet } from '../support/duckdb.js';
import { holds, read, render } from '../support/engine.js';
import { sharedData, ttable } from '../support/run.js';

const folder = t.testdir();
let files = 0;
const parquet = (query, options) => writeParquet(`${folder}/${files++}.parquet`, query, options);

const ALL_TYPES = (rows) => `SELECT
  i::INTEGER - 5 AS int, (i * 3074457345618258 - 9223372036854775807)::BIGINT AS big, (255 - i % 256)::UTINYINT AS byte,
  (18446744073709551615 - i)::UBIGINT AS ubig, (4294967295 - i)::UINTEGER AS uint, nullif(i % 3, 1) = 0 AS flag,
  (i / 7)::FLOAT AS float, i / 7 AS double, (i / 8 - 9)::DECIMAL(9, 3) AS small, (i - 99)::DECIMAL(18, 4) AS medium,
  (i - 50)::DECIMAL(38, 10) * 12345678901234 AS large, DATE '1969-12-01' + i::INTEGER AS date,
  TIME '01:02:03.5' + to_microseconds(i) AS time, TIMESTAMP '1969-12-31 23:59:00' + to_microseconds(i * 999983) AS micros,
  make_timestamp_ns(i * 1000000007 + 1) AS nanos, to_timestamp(i) AS zoned, md5(i::TEXT)::UUID AS id,
  CASE WHEN i % 5 > 0 THEN '行 ' || i || chr(9) END AS text, ['a', 'b', ''][i % 3 + 1] AS few, encode('b' || i) AS blob,
  CASE WHEN i % 7 > 0 THEN [nullif(n, 2) FOR n IN range(i % 4)] END AS list,
  CASE WHEN i % 6 > 0 THEN {a: nullif(i % 4, 0), b: [[], [{c: i::TEXT}, NULL], NULL][:i % 4]} END AS struct,
  MAP {'k' || i % 2: [i], 'z': NULL} AS map
  FROM range(${rows}) AS rows(i)`;

t.test('values agree with DuckDB, in each codec and both generations of encodings', async (t) => {
  for (const codec of ['uncompressed', 'snappy', 'gzip', 'zstd', 'brotli', 'lz4_raw']) {
    for (const version of ['V1', 'V2']) {
      const rows = codec === 'snappy' ? 2900 : 150;
      const path = await parquet(ALL_TYPES(rows), `CODEC ${codec}, PARQUET_VERSION ${version}, ROW_GROUP_SIZE 2048`);
      t.equal(await assertAgrees(path), rows, `${codec} ${version}`);
    }
  }
});

const [testing, withTesting] = sharedData('parquet-testing');
t.test('values agree with DuckDB on the public files', withTesting, async (t) => {
  const unreadByDuckDb = ['byte_stream_split_extended.gzip.parquet', 'map_no_value.parquet'];
  for (const name of readdirSync(testing).filter((file) => file.endsWith('.parquet') && !unreadByDuckDb.includes(file)))
    await t.resolves(assertAgrees(`${testing}/${name}`), name);

  const [split, maps] = unreadByDuckDb.map((name) => read(readFileSync(`${testing}/${name}`)).records);
  const columnsOf = (suffix) =>
    split.map((row) => Object.entries(row).flatMap(([name, cell]) => (name.endsWith(suffix) ? cell : [])));
  t.strictSame(columnsOf('_byte_stream_split'), columnsOf('_plain'), 'each split column has a plain twin');
  t.strictSame([split.length, columnsOf('_plain')[0].length], [200, 7]);
  t.strictSame(maps[0], { my_map: '{"1":null,"2":null,"3":null}', my_map_no_v: '[1,2,3]', my_list: '[1,2,3]' });

  for (const name of readdirSync(testing).filter((file) => file.endsWith('.parquet'))) {
    const bytes = readFileSync(`${testing}/${name}`);
    t.equal(read(Buffer.concat([bytes, bytes])).rows.length, 2 * read(bytes).rows.length, `${name} twice`);
  }

  const checked = readFileSync(`${testing}/datapage_v1-uncompressed-checksum.parquet`);
  checked[100] ^= 1;
  t.match(read(checked).messages, [/damaged: in column "a", a page's checksum does not match/]);
});

t.test("values are spelt as Arrow's are", async (t) => {
  const path =
    await parquet(`SELECT 1.00 AS d, TIMESTAMP_MS '2024-02-29 10:00:00' AS ms, TIMESTAMPTZ '2024-02-29 10:00:00+09' AS z,
    INTERVAL '14 months 3 days 1.5 seconds' AS i, '{"a": 1.50}'::JSON AS j, 'b'::ENUM('a', 'b') AS e, 'nan'::DOUBLE AS n, NULL AS x`);
  t.equal(
    ttable(['-t', 'ndjson', path]).out,
    '{"d":1.00,"ms":"2024-02-29T10:00:00.000","z":"2024-02-29T01:00:00.000000Z","i":"P1Y2M3DT1.5S","j":{"a":1.50},"e":"b","n":"NaN","x":null}\n',
  );
  t.equal(ttable(['-t', 'csv', await parquet('SELECT 1 AS a, 2 AS b WHERE false')]).out, 'a,b\n');
});

t.test('files that were joined are all read', async (t) => {
  const queries = ['SELECT 1 AS a', 'SELECT 2 AS a', 'SELECT 0 AS a WHERE false', "SELECT 3 AS a, 'PAR1PAR1' AS b"];
  const parts = [];
  for (const query of queries) parts.push(readFileSync(await parquet(query, 'CODEC uncompressed')));
  t.has(ttable(['-c', 'a,b', '-t', 'csv'], Buffer.concat(parts)), { out: 'a,b\n1,\n2,\n3,PAR1PAR1\n', err: '' });
});

const small = readFileSync(await parquet(ALL_TYPES(9), 'CODEC uncompressed'));

t.test('a cut-off or encrypted file gets one line that names the cause', async (t) => {
  for (const length of [8, 100, small.length - 1])
    t.match(ttable([], small.subarray(0, length)), {
      out: /^$/,
      err: /^ttable: stdin: the Parquet file is cut off.*\n$/,
      status: 2,
    });
  const encrypted = Buffer.concat([Buffer.from('PARE'), small.subarray(4, -4), Buffer.from('PARE')]);
  t.match(ttable([], encrypted), { err: /^ttable: stdin: the Parquet file is encrypted.*\n$/, status: 2 });
});

t.test('a count that is no whole number is damage', async (t) => {
  const bytes = Buffer.from(small);
  // Makes the first page's count of values a 64-bit field, which is read as a BigInt.
  bytes[bytes.indexOf(Buffer.of(0x2c, 0x15, 0x12)) + 1] = 0x16;
  t.match(ttable([], bytes), { err: /a page has no sound count of values/, status: 2 });
});

const samples = [small, readFileSync(await parquet(ALL_TYPES(9), 'PARQUET_VERSION V2'))];
t.test('damaged Parquet never crashes, hangs, or speaks of its variables', (t) =>
  holds(t, 600, damaged(fc.constantFrom(...samples), fc.nat(255), true), (input) => {
    const { out, messages } = render(input, { rowLimit: 1000 });
    assert.doesNotMatch(out.replaceAll('\n', ''), /\p{Cc}/u);
    assert.doesNotMatch(`${messages}`, /undefined|Cannot read|out of range|Invalid/);
  }),
);

t.test('packed integers of every width', (t) => {
  t.strictSame(
    [...readPackedLevels(Buffer.of(0b00000101, 0b00111001, 0b01110111), 3, new Uint16Array(8))],
    [0, 1, 2, 3, 4, 5, 6, 7],
  );
  holds(
    t,
    300,
    fc.integer({ min: 1, max: 31 }),
    fc.array(fc.nat(), { minLength: 8, maxLength: 8 }),
    (width, numbers) => {
      const values = numbers.map((number) => number % 2 ** width);
      const packed = values.reduceRight((all, value) => (all << BigInt(width)) | BigInt(value), 0n);
      const bytes = Buffer.from(packed.toString(16).padStart(2 * width, '0'), 'hex').reverse();
      assert.deepEqual([...readRuns(Buffer.concat([Buffer.of(3), bytes]), width, new Int32Array(8))], values);
    },
  );
});
