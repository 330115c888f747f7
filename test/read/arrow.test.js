import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import t from 'tap';
import { float32Text, plainFloat32Text } from '#lib/read/arrow/number-text';
import { damaged } from '../helpers/arbitraries.js';
import { assertValue, parseExactly } from '../helpers/arrow-oracle.js';
import { holds, read, render } from '../helpers/engine.js';
import { linesOf, range, sharedData, ttable } from '../helpers/run.js';

const REFUSED = { bigendian: /big-endian/, list_view: /"list view"/, run_end: /"run-end encoded"/ };

const [integration, withIntegration] = sharedData('arrow-integration');
t.test(
  'every integration file gives the values that stand beside it, or is refused by name',
  withIntegration,
  async (t) => {
    for (const name of readdirSync(integration, { recursive: true }).filter((file) =>
      /\.(stream|arrow_file)$/.test(file),
    )) {
      const { out, messages } = render(readFileSync(`${integration}/${name}`), { to: 'ndjson' }, 999);
      const refusal = Object.entries(REFUSED).find(([part]) => name.includes(part))?.[1];
      if (refusal) {
        t.match([out, messages], [/^$/, [refusal]], name);
        continue;
      }
      const json = gunzipSync(readFileSync(`${integration}/${name.replace(/\.\w+$/, '.json.gz')}`)).toString();
      const { schema, batches, dictionaries } = JSON.parse(
        json.replace(/"(?:[^"\\]|\\.)*"|(-?\d[\d.eE+-]*)/g, (token, number) => (number ? `"${number}"` : token)),
      );
      const expected = batches.flatMap(({ count, columns }) => range(Number(count), (index) => [columns, index]));
      const rows = linesOf(out).map(parseExactly);
      t.strictSame([messages, rows.length], [[], expected.length], name);
      t.doesNotThrow(() => {
        for (const [row, [columns, index]] of expected.entries()) {
          for (const [at, field] of schema.fields.entries())
            assertValue(rows[row][at][1], field, columns[at], index, dictionaries);
        }
      }, `${name}: values`);
    }
  },
);

const [made, withMade] = sharedData('arrow-made');
t.test('what Polars writes, and dictionaries that change', withMade, async (t) => {
  const polars = [
    { id: '1', s: 'short', cat: 'x', l: '["a","a list item longer than twelve"]', f: '1.5' },
    { id: '2', s: 'null', cat: 'a category longer than twelve', l: '[]', f: 'null' },
    {
      id: '3',
      s: 'a string longer than twelve bytes 漢字',
      cat: 'x',
      l: '["another item longer than twelve","z"]',
      f: '-2',
    },
  ];
  const names = readdirSync(made).filter((file) =>
    /^(polars_(lz4|zstd|uncompressed)|dictionary_(delta|replacement))\./.test(file),
  );
  t.equal(names.length, 9);
  for (const name of names) {
    const expected = name.startsWith('polars')
      ? polars
      : [...(name.includes('delta') ? 'abca' : 'abyx')].map((d) => ({ d }));
    const { records, messages } = read(readFileSync(`${made}/${name}`), {}, 1);
    t.strictSame([records, messages], [expected, []], name);
  }
  const corrupt = readFileSync(`${made}/polars_lz4.stream`);
  corrupt[corrupt.indexOf('short')] ^= 1;
  t.match(read(corrupt).messages, [/checksum/]);
});

function texts(type, data) {
  const table = new arrow.Table({ v: arrow.makeVector(arrow.makeData({ type, data })) });
  return read(arrow.tableToIPC(table)).records.map(({ v }) => v);
}

t.test('how values are spelt', async (t) => {
  t.strictSame(texts(new arrow.TimestampNanosecond('Asia/Tokyo'), BigInt64Array.of(-1n, 1_700_000_000_000_000_000n)), [
    '1969-12-31T23:59:59.999999999Z',
    '2023-11-14T22:13:20.000000000Z',
  ]);
  t.strictSame(texts(new arrow.DateDay(), Int32Array.of(2 ** 31 - 1, -719_529)), ['+5881580-07-11', '-000001-12-31']);
  t.strictSame(texts(new arrow.DurationMillisecond(), BigInt64Array.of(0n, 3_723_500n, -10_000n)), [
    'PT0S',
    'PT1H2M3.5S',
    '-PT10S',
  ]);
  t.strictSame(texts(new arrow.Float32(), Float32Array.of(0.1, 16_777_216, 1e-45, -0, Number.NaN)), [
    '0.1',
    '16777216',
    '1e-45',
    '-0',
    'NaN',
  ]);
  t.strictSame(texts(new arrow.Float16(), Uint16Array.of(0x3e00, 0x7bff, 0xfc00)), ['1.5', '65504', '-Infinity']);
});

const numbers = (from, count) => arrow.tableFromArrays({ n: Int32Array.from(range(count, (at) => from + at)) });
const twoBatches = numbers(1, 2).concat(numbers(3, 2));
const valuesOf = (input, chunkSize) => read(input, {}, chunkSize).records.map(({ n }) => Number(n));

t.test('streams one after another, and streams from before the marker', async (t) => {
  t.strictSame(valuesOf(Buffer.concat([arrow.tableToIPC(numbers(1, 2)), arrow.tableToIPC(numbers(3, 1))])), [1, 2, 3]);
  t.strictSame(
    valuesOf(
      new arrow.RecordBatchStreamWriter({ writeLegacyIpcFormat: true }).writeAll(twoBatches).toUint8Array(true),
      1,
    ),
    [1, 2, 3, 4],
  );
});

t.test('a large file comes through a pipe', async (t) => {
  const { out, status } = ttable(
    ['--tail', '1', '-t', 'csv'],
    arrow.tableToIPC(numbers(0, 400_000).concat(numbers(400_000, 400_000)), 'file'),
  );
  t.strictSame([out, status], ['n\n799999\n', 0]);
});

t.test('wherever it is cut, the rows before the cut are right, and the cut is reported', async (t) => {
  for (const format of ['stream', 'file']) {
    // Most writers start a file with its schema, as they do a stream. apache-arrow keeps it for the footer.
    const whole = Buffer.concat([Buffer.from(format === 'file' ? 'ARROW1\0\0' : ''), arrow.tableToIPC(twoBatches)]);
    const results = range(whole.length - 8, (cut) => read(whole.subarray(0, cut + 8)));
    t.ok(results.every(({ records }) => records.every(({ n }, at) => Number(n) === at + 1)));
    // A stream may end after any whole message, and has three here.
    t.equal(results.filter(({ messages }) => !/cut off/.test(messages[0])).length, format === 'stream' ? 3 : 0, format);
    t.equal(results.at(-1).records.length, 4);
  }
});

const mixed = arrow.tableFromJSON([
  { s: 'a', l: [1.5, 2], o: { b: true, t: '漢' } },
  { s: null, l: [3], o: { b: false, t: 'x' } },
]);
t.test('damaged Arrow never crashes, hangs, or prints a control character', (t) =>
  holds(
    t,
    1500,
    damaged(
      fc.constantFrom('stream', 'file').map((format) => arrow.tableToIPC(mixed, format)),
      fc.nat(255),
      true,
    ),
    (input) => {
      assert.doesNotMatch(render(input, { rowLimit: 1000 }).out.replaceAll('\n', ''), /\p{Cc}/u);
    },
  ),
);

t.test('a float32 is spelt the same by arithmetic as by trying each precision', async (t) => {
  const decimals = fc.tuple(fc.integer(), fc.nat(14)).map(([digits, places]) => Math.fround(digits / 10 ** places));
  holds(t, 20_000, fc.oneof(fc.float(), decimals), (value) =>
    assert.equal(float32Text(value), plainFloat32Text(value)),
  );
});
