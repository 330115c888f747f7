import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import t from 'tap';
import { readPackedLevels, readRuns } from '#lib/read/parquet/runs';
import { damaged } from '../support/arbitraries.js';
import { ALL_TYPES, writeParquet } from '../support/duckdb.js';
import { holds, render } from '../support/engine.js';
import { ttable } from '../support/run.js';

const folder = t.testdir();
let files = 0;
const parquet = (query, options) => writeParquet(`${folder}/${files++}.parquet`, query, options);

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
  t.match(ttable([], bytes), { err: /a page has an invalid value count/, status: 2 });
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
