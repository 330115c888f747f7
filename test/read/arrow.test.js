import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import * as arrow from 'apache-arrow';
import { Decimal, makeData, makeVector, Table, tableFromArrays, tableToIPC } from 'apache-arrow';
import fc from 'fast-check';
import t from 'tap';
import { ByteWriter } from '#lib/batch/bytes';
import { float32Text, plainFloat32Text } from '#lib/read/arrow/number-text';
import { timestampText, timestampWriter } from '#lib/value/time/time-text';
import { damaged } from '../support/arbitraries.js';
import { assertValue, parseExactly } from '../support/arrow-oracle.js';
import { arrowStream, integers, NO_NULLS, strings } from '../support/arrow-writer.js';
import { holds, read, render } from '../support/engine.js';
import { cellsOf, linesOf, needs, range, runProgram, sharedData, ttable } from '../support/run.js';

const [integration, withIntegration] = sharedData('arrow-integration');
t.test('every integration file gives the values that stand beside it', withIntegration, async (t) => {
  for (const name of readdirSync(integration, { recursive: true }).filter((file) =>
    /\.(stream|arrow_file)$/.test(file),
  )) {
    const { out, messages } = render(readFileSync(`${integration}/${name}`), { to: 'ndjson' }, 999);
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
});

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
  const csv = (name) => ttable(['-t', 'csv', `${made}/${name}`]).out;
  t.equal(csv('dictionary_late_delta.arrow_file'), 'd\na\nb\nc\na\n');
  t.equal(csv('polars_int128.arrow_file'), 'i\n1\n2\n');
  t.equal(
    ttable(['--where', 'b', '-t', 'ndjson', `${made}/extension_types.stream`]).out,
    '{"u":"123e4567-e89b-12d3-a456-426614174000","j":{"a":1},"b":true}\n',
  );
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

const rowsIn = (...stream) => {
  const { out, messages } = render(arrowStream(...stream), { to: 'ndjson' });
  return [...linesOf(out), ...messages];
};

t.test('extension types', async (t) => {
  const json = ['{ "a": [1.50, 12345678901234567890] }', '"x"', 'null', 'not json'];
  const id = { type: 'FixedSizeBinary', parameters: { ByteWidth: 16 }, length: 4 };
  t.strictSame(
    rowsIn([
      { ...integers('b', Int8Array.of(1, 0, -7, 0)), extension: 'arrow.bool8' },
      { ...strings('j', json), extension: 'arrow.json' },
      { ...id, name: 'u', buffers: [NO_NULLS, new Uint8Array(64).fill(0xab, 0, 1)], extension: 'arrow.uuid' },
      { ...integers('other', Int8Array.of(1, 2, 3, 4)), extension: 'arrow.uuid' },
    ]),
    [
      '{"b":true,"j":{"a":[1.50,12345678901234567890]},"u":"ab000000-0000-0000-0000-000000000000","other":1}',
      '{"b":false,"j":"x","u":"00000000-0000-0000-0000-000000000000","other":2}',
      '{"b":true,"j":null,"u":"00000000-0000-0000-0000-000000000000","other":3}',
      '{"b":false,"j":"not json","u":"00000000-0000-0000-0000-000000000000","other":4}',
    ],
  );
});

const LAYOUTS = [
  {
    name: 'runs',
    type: 'RunEndEncoded',
    length: 3,
    children: [integers('', Int16Array.of(2, 3)), strings('', ['é', 'z'])],
  },
  {
    name: 'views',
    type: 'LargeListView',
    length: 3,
    nulls: 1,
    buffers: [Uint8Array.of(0b101), BigInt64Array.of(1n, 0n, 0n), BigInt64Array.of(2n, 0n, 1n)],
    children: [integers('', Int32Array.of(256, -2, 70_000))],
  },
  {
    name: 'f',
    type: 'FloatingPoint',
    parameters: { Precision: 2 },
    length: 3,
    buffers: [NO_NULLS, Float64Array.of(0.1, -2, 1e300)],
  },
];
const LAYOUT_ROWS = [
  '{"runs":"é","views":[-2,70000],"f":0.1}',
  '{"runs":"é","views":null,"f":-2}',
  '{"runs":"z","views":[256],"f":1e+300}',
];

t.test('runs, list views and 128-bit integers, in either byte order', async (t) => {
  for (const isBigEndian of [false, true]) {
    t.strictSame(rowsIn(LAYOUTS, { isBigEndian }), LAYOUT_ROWS);
    const words = BigInt64Array.of(1n, -(2n ** 63n));
    if (isBigEndian) words.reverse();
    const decimal = { ...integers('d', words, 128), type: 'Decimal', parameters: { Scale: 2, BitWidth: 128 } };
    t.strictSame(rowsIn([integers('i', words, 128), integers('u', words, 128, false), decimal], { isBigEndian }), [
      `{"i":${1n - 2n ** 127n},"u":${2n ** 127n + 1n},"d":-1701411834604692317316873037158841057.27}`,
    ]);
  }
  const view = Buffer.concat([
    Buffer.from('0000000d', 'hex'),
    Buffer.from('thir'),
    Buffer.from('0000000000000001', 'hex'),
  ]);
  const views = {
    name: 's',
    type: 'Utf8View',
    length: 1,
    variadic: 1,
    buffers: [NO_NULLS, view, Buffer.from(' thirteen long')],
  };
  t.strictSame(rowsIn([views], { isBigEndian: true }), ['{"s":"thirteen long"}']);
  t.match(rowsIn([{ ...LAYOUTS[0], length: 4 }]), [/damaged: runs end before their array/]);
});

t.test('compressed batches', needs('lz4', 'zstd'), async (t) => {
  const by =
    (program, ...flags) =>
    (bytes) =>
      runProgram(program, ['-c', ...flags], bytes).bytes;
  for (const compress of [
    [0, by('lz4')],
    [0, by('lz4', '-BX', '--content-size')],
    [1, by('zstd')],
    [1, by('zstd', '--long=27')],
  ])
    t.strictSame(rowsIn(LAYOUTS, { compress }), LAYOUT_ROWS);
  for (const [codec, program] of ['lz4', 'zstd'].entries()) {
    const stream = arrowStream([strings('s', ['a text that is stored as it is'])], { compress: [codec, by(program)] });
    stream[stream.indexOf('stored')] ^= 1;
    t.match(read(stream).messages, [/damaged: .*checksum/], program);
  }
});

t.test('a few bytes that stand for endless rows or a vast value take no more memory than others', async (t) => {
  const runs = (ends, texts) => [
    { ...LAYOUTS[0], length: ends.at(-1), children: [integers('', Int32Array.from(ends)), strings('', texts)] },
  ];
  t.equal(linesOf(render(arrowStream(runs([2 ** 31 - 1], ['x'])), { to: 'csv', rowLimit: 5 }).out).length, 6);
  const sudden = arrowStream(runs([4, 10_000], ['x', 'y'.repeat(2 ** 20)]));
  t.equal(render(sudden, { to: 'csv', rowLimit: 5 }).out.length, 'runs\nx\nx\nx\nx\n\n'.length + 2 ** 20);
  const vast = arrowStream([integers('n', Int8Array.of(1))], { compress: [1, () => Buffer.of(0)] });
  vast.writeInt32LE(2 ** 31 - 1, vast.length - 16);
  t.match(read(vast).messages, [/--max-record-size/]);
});

t.test('a column that only a later stream has can be named, and a slip still prints no table', async (t) => {
  const streams = Buffer.concat([arrowStream([strings('a', ['1'])]), arrowStream([strings('b', ['2'])])]);
  t.match(ttable(['-c', 'b', '-t', 'ndjson'], streams), { out: /^{}\n{"b":"2"}\n$/, err: /^$/, status: 0 });
  t.match(ttable(['-c', 'c'], streams), { out: /^$/, err: /^ttable: no column is named "c".*\n$/, status: 2 });
  const long = arrowStream([integers('a', new Int8Array(3_000_000))]);
  t.match(ttable(['-c', 'c', '--tail', '1'], long), {
    err: /so far no column.*\nttable: no column is named "c"/,
    status: 2,
  });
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

t.test('a file that is cut inside a batch says so', async (t) => {
  const stream = arrow.tableToIPC(twoBatches);
  const withSchemaFirst = Buffer.concat([Buffer.from('ARROW1\0\0'), stream.subarray(0, -12)]);
  t.match(read(withSchemaFirst), { records: { length: 2 }, messages: [/cut off in the middle of a batch$/] });
  const file = Buffer.from(arrow.tableToIPC(twoBatches, 'file'));
  const inLastBatch = file.lastIndexOf(Buffer.from(Int32Array.of(3, 4).buffer)) + 4;
  t.match(read(file.subarray(0, inLastBatch)).messages, [/middle of a batch; the file has no footer/]);
  t.match(read(file.subarray(0, -4)).messages, [/cut off: the file has no footer/]);
});

const mixed = arrow.tableFromJSON([
  { s: 'a', l: [1.5, 2], o: { b: true, t: '漢' } },
  { s: null, l: [3], o: { b: false, t: 'x' } },
]);
t.test('damaged Arrow never crashes, hangs, or prints a control character', (t) =>
  holds(
    t,
    800,
    damaged(
      fc.constantFrom(arrow.tableToIPC(mixed, 'stream'), arrow.tableToIPC(mixed, 'file'), arrowStream(LAYOUTS)),
      fc.nat(255),
      true,
    ),
    (input) => {
      assert.doesNotMatch(render(input, { rowLimit: 1000 }).out.replaceAll('\n', ''), /\p{Cc}/u);
    },
  ),
);

t.test('a timestamp is written as it is spelt', (t) =>
  holds(
    t,
    2000,
    fc.nat(3),
    fc.bigInt(-(2n ** 62n), 2n ** 62n),
    fc.array(fc.bigInt(-70_000n, 70_000n)),
    (unit, first, steps) => {
      const [write, out] = [timestampWriter(unit, 'Z'), new ByteWriter()];
      for (const step of steps) write(first + step, out);
      assert.equal(`${out.written()}`, steps.map((step) => `${timestampText(first + step, unit)}Z`).join(''));
    },
  ),
);

t.test('a float32 is spelt the same by arithmetic as by trying each precision', async (t) => {
  const decimals = fc.tuple(fc.integer(), fc.nat(14)).map(([digits, places]) => Math.fround(digits / 10 ** places));
  holds(t, 20_000, fc.oneof(fc.float(), decimals), (value) =>
    assert.equal(float32Text(value), plainFloat32Text(value)),
  );
});

const cells = (input, args = []) => cellsOf(ttable(args, input).out);

t.test('Arrow, as a stream and as a file', async (t) => {
  const table = tableFromArrays({
    id: BigInt64Array.of(9007199254740993n, -1n),
    f: Float32Array.of(0.1, 2),
    s: ['山', null],
  });
  for (const format of ['stream', 'file']) {
    t.strictSame(
      cells(tableToIPC(table, format)),
      [
        ['id', 'f', 's'],
        ['9007199254740993', '0.1', '山'],
        ['-1', '2', 'null'],
      ],
      format,
    );
  }
  t.strictSame(cells(tableToIPC(table.slice(0, 0))), [['id', 'f', 's']], 'a schema without rows prints the header');
});

t.test('Arrow decimals have their scale and sign', async (t) => {
  const words = new Uint32Array(BigInt64Array.of(350n, 0n, -7n, -1n, 12000n, 0n).buffer);
  const table = new Table({ amt: makeVector(makeData({ type: new Decimal(2, 9, 128), length: 3, data: words })) });
  t.strictSame(cells(tableToIPC(table)).flat(), ['amt', '3.50', '-0.07', '120.00']);
});
