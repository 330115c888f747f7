// Each property runs once with a kernel that takes every job, and once with one that takes none.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import {
  Bool,
  DateDay,
  Dictionary,
  Float32,
  Float64,
  Int8,
  Int16,
  Int64,
  makeData,
  makeVector,
  Table,
  Timestamp,
  tableToIPC,
  Uint64,
  Utf8,
  vectorFromArray,
} from 'apache-arrow';
import fc from 'fast-check';
import t from 'tap';
import { Kernel } from '#lib/kernel/kernel';
import { instantiate } from '#lib/kernel/loops';
import { drainLines } from '#lib/pick/items/drain-lines';
import { LineList } from '#lib/pick/items/line-list';
import { Search } from '#lib/pick/match/search';
import { Findings } from '#lib/read/findings';
import { displayWidth } from '#lib/text/width';
import { anyText, damaged, jsonText, ndjsonText, numberText, safeText } from '../support/arbitraries.js';
import { ALL_TYPES, writeParquet } from '../support/duckdb.js';
import { chunked, holds, read, render } from '../support/engine.js';
import { ndjson, range } from '../support/run.js';

const loopsCalled = new Set();

class WatchedKernel extends Kernel {
  run(size, job) {
    const watch = (loops) => new Proxy({}, { get: (_, name) => loopsCalled.add(name) && loops[name] });
    return super.run(size, (loops) => job(watch(loops)));
  }
}

function outcome(work, kernel) {
  try {
    return work(kernel);
  } catch (error) {
    if (error.constructor.name !== 'Failure') throw error;
    return error.message;
  }
}

const eager = new WatchedKernel(0);
const agree = (work) => assert.deepEqual(outcome(work, eager), outcome(work, new Kernel(Infinity)));
const readsAlike = (input, options, size) => agree((kernel) => read(input, options, size, new Findings(), kernel));
const drawsAlike = (input, config, size) => agree((kernel) => render(input, config, size, kernel));

const chunkSize = fc.oneof(fc.constant(Infinity), fc.integer({ min: 1, max: 200 }));
/** Moves what follows to every place within two vectors. */
const filler = fc.nat(33).map((length) => 'x'.repeat(length));
const some = (item, maxLength = 12) => fc.array(item, { minLength: 1, maxLength, size: 'max' });
const lineEnd = fc.constantFrom('\n', '\n', '\r\n');
const linesOf = (line) => fc.tuple(some(line), lineEnd).map(([lines, end]) => lines.join(end) + end);
const perhapsDamaged = (inputs, bytes) =>
  fc.oneof(inputs, damaged(inputs, fc.constantFrom(...Buffer.from(bytes), 0xff)));
const quoted = (texts) => texts.map((text) => JSON.stringify(text));

/** Records whose keys come in one order, each left out now and then. */
const recordOf = (values) =>
  fc
    .record(values, { requiredKeys: Object.keys(values).slice(0, 2) })
    .map((record) => `{${Object.entries(record).map(([key, value]) => `"${key}":${value}`)}}`);
const record = recordOf({ pad: quoted(filler), a: jsonText, 'a longer key than a vector': jsonText, n: numberText });
const JSON_BYTES = '{}[]",:\\ 0e.-tnu\x01\n';

t.test('NDJSON', (t) =>
  holds(t, 250, perhapsDamaged(fc.oneof(linesOf(record), ndjsonText), JSON_BYTES), chunkSize, (input, size) =>
    readsAlike(input, { from: 'ndjson' }, size),
  ),
);

t.test('arrays, and rows under a path', (t) => {
  const list = fc.tuple(some(record), fc.constantFrom(',', ',\n  ')).map(([rows, comma]) => `[${rows.join(comma)}]`);
  holds(t, 150, perhapsDamaged(list, JSON_BYTES), chunkSize, (input, size) => {
    readsAlike(input, { from: 'json' }, size);
    const wrapped = Buffer.concat(['{"items":', input, ',"next":1}'].map((part) => Buffer.from(part)));
    readsAlike(wrapped, { from: 'json', path: 'items' }, size);
  });
});

t.test('JSON after a prefix', (t) => {
  const line = fc.tuple(fc.constantFrom('web-1  | ', 'db-1   | '), record).map((parts) => parts.join(''));
  holds(t, 100, perhapsDamaged(linesOf(line), JSON_BYTES), chunkSize, (input, size) => readsAlike(input, {}, size));
});

const word = fc.oneof(filler, numberText, fc.constantFrom('true', 'null', '007', 'é', '漢字', '+1', '1.', '-'));

t.test('CSV', (t) => {
  const field = fc.oneof(
    word,
    word,
    anyText.map((text) => `"${text.replaceAll('"', '""')}"`),
  );
  const input = linesOf(fc.tuple(filler, field, field)).map((rows) => `a,b,c\n${rows}`);
  holds(t, 200, perhapsDamaged(input, ',"\r\n \t'), chunkSize, (text, size) => readsAlike(text, { from: 'csv' }, size));
});

t.test('logfmt', (t) => {
  const pair = fc.tuple(
    fc.constantFrom('a', 'b', 'level', 'x.y', 'cpu%', 'f(x', '"a b"'),
    fc.oneof(word, quoted(anyText)),
  );
  const line = some(pair, 4).map((pairs) => pairs.map((parts) => parts.join('=')).join(' '));
  holds(t, 200, perhapsDamaged(linesOf(line), '= "\\\t\n'), chunkSize, (input, size) =>
    readsAlike(input, { from: 'logfmt' }, size),
  );
});

t.test('aligned text', (t) => {
  const short = fc.constantFrom('a', 'two words', '12', '3.5', 'é', '漢字', '', 'wider-than-its-column');
  const lineOf = (cells) => cells.map((cell) => cell + ' '.repeat(Math.max(1, 12 - displayWidth(cell)))).join('');
  // The kernel gets only what follows the sample.
  const head = [
    ['NAME', 'SIZE', 'NOTE'],
    ...range(70, (row) => [`pod-${row}`, `${row}`, `some ${'text'.repeat(250)}`]),
  ];
  const rows = linesOf(fc.tuple(short, short, fc.oneof(short, filler)).map((cells) => lineOf(cells).trimEnd()));
  const sample = Buffer.from(`${head.map((cells) => lineOf(cells).trimEnd()).join('\n')}\n`);
  holds(t, 50, perhapsDamaged(rows, ' \t\n-'), chunkSize, (input, size) =>
    readsAlike([sample, ...chunked(input, size)], { from: 'text' }),
  );
});

t.test('measuring, cutting and painting', (t) => {
  const rows = linesOf(recordOf({ pad: quoted(filler), safe: quoted(safeText), any: quoted(anyText), n: numberText }));
  const config = fc.record(
    {
      maxWidth: fc.integer({ min: 4, max: 90 }),
      color: fc.constant('always'),
      alternatingRows: fc.boolean(),
      border: fc.constantFrom('all', 'none', 'outline'),
      truncationChar: fc.constantFrom('', '..', '➜'),
      padding: fc.nat(3),
      sample: fc.constantFrom(1, 'all'),
      allColumns: fc.record(
        { alignment: fc.constantFrom('center', 'right'), overflow: fc.constantFrom('wrap', 'truncate-middle') },
        { requiredKeys: [] },
      ),
    },
    { requiredKeys: [] },
  );
  holds(t, 200, rows, config, chunkSize, drawsAlike);
});

t.test('flattening, and dotted columns', (t) => {
  const rows = linesOf(recordOf({ pad: quoted(filler), o: fc.oneof(record, record, jsonText), p: jsonText }));
  const config = fc.constantFrom({ flatten: true }, { select: ['o.a', 'o.n', 'p.id', 'pad'] });
  holds(t, 150, rows, config, (input, options) => drawsAlike(input, { ...options, to: 'ndjson' }));
});

const instant = fc
  .tuple(
    fc.date({ min: new Date('0001-01-01'), max: new Date('9999-01-01'), noInvalidDate: true }),
    fc.constantFrom(10, 16, 19, 21, 23),
    fc.constantFrom('', 'Z', 'Z', '+09:00', '-0330', '456789Z'),
    fc.constantFrom('T', ' '),
  )
  .map(
    ([date, length, zone, gap]) => date.toISOString().slice(0, length).replace('T', gap) + (length > 10 ? zone : ''),
  );
const natural = fc.string({ unit: fc.constantFrom(...'aAbB0019 .-é'), maxLength: 20 });
const decimal = fc.tuple(fc.integer({ min: -999, max: 999 }), fc.nat(999)).map((parts) => parts.join('.'));
const figures = linesOf(
  recordOf({
    few: fc.constantFrom('"a"', '"b"', '"1"', '1', '1.0', 'null', 'true'),
    n: fc.oneof(numberText, decimal),
    when: quoted(
      fc.oneof(
        { arbitrary: instant, weight: 5 },
        {
          arbitrary: fc.constantFrom('2031-03-04T08:00:00.250Z', '2031-03-04T08:00:00.250001Z', '2031-03-04T00:00:00Z'),
          weight: 4,
        },
        fc.constant('2023-02-30T25:00:00Z'),
      ),
    ),
    text: quoted(fc.oneof(natural, anyText)),
    any: jsonText,
  }),
);

t.test('sorting, in memory and spilled', (t) => {
  const key = fc.tuple(fc.constantFrom('few', 'n', 'when', 'text', 'any'), fc.constantFrom('', ':desc'));
  const sort = some(key, 2).map((keys) => keys.map((parts) => parts.join('')));
  const config = fc.record({ sort, memory: fc.constant(300), rowLimit: fc.nat(5) }, { requiredKeys: ['sort'] });
  holds(t, 200, figures, config, chunkSize, (input, options, size) =>
    drawsAlike(input, { ...options, to: 'ndjson' }, size),
  );
});

t.test('summaries and groups', (t) => {
  const config = fc.constantFrom(
    { summary: true },
    { group: 'few', agg: 'count,sum(n),mean(n),min(when),max(text),distinct(any)' },
    { group: 'few,text' },
    { group: 'n' },
    { group: 'few', agg: 'count(n),min(n),max(n)', where: 'n < 1000 and n > -1000' },
    { summary: true, select: ['n', 'few'], where: 'n < 1000 and n > -1000' },
  );
  holds(t, 150, figures, config, chunkSize, (input, options, size) =>
    drawsAlike(input, { ...options, to: 'csv' }, size),
  );
});

const formulaLike = fc.tuple(
  fc.constantFrom('', '', '=', '-', ' +', '\t', '"', '＠', '\u3000=', '\xa0'),
  fc.oneof(anyText, numberText),
);
const awkward = linesOf(
  recordOf({
    pad: quoted(filler),
    s: quoted(formulaLike.map((parts) => parts.join(''))),
    any: jsonText,
    n: numberText,
  }),
);

t.test('writing JSON, CSV and TSV', (t) => {
  const config = fc.record(
    {
      to: fc.constantFrom('ndjson', 'json', 'csv', 'tsv'),
      nullText: fc.constantFrom('', 'a,"long" null'),
      formulaGuard: fc.boolean(),
      select: fc.constantFrom(['s'], ['any', 'absent']),
    },
    { requiredKeys: ['to'] },
  );
  holds(t, 300, fc.oneof(awkward, ndjsonText), config, chunkSize, drawsAlike);
});

t.test('conditions', (t) => {
  const comparison = fc.tuple(
    fc.constantFrom('n', 'few', 'any'),
    fc.constantFrom('==', '!=', '<', '<=', '>', '>='),
    fc.constantFrom('1', '0', '-12.5'),
  );
  const piece = fc.constantFrom(
    'a',
    'B',
    '0',
    'é',
    '.',
    '\\.',
    '\\d',
    '[ab]',
    '(a|9)',
    'a?',
    'b*',
    '1{2}',
    '|',
    ' ',
    '(?!a)',
  );
  const pattern = fc
    .tuple(fc.constantFrom('', '(?i)'), some(piece, 4))
    .map(([flag, pieces]) => `text =~ "${flag}${pieces.join('')}"`);
  const { condition } = fc.letrec((tie) => ({
    condition: fc.oneof(
      { maxDepth: 3 },
      comparison.map((parts) => parts.join(' ')),
      pattern,
      fc.constantFrom(
        'few == "a"',
        'when > "2031-03-04"',
        'when <= "2031-03-04T09:00:00.25+01:00"',
        'when >= "2031-03-04 08:00:00.25"',
      ),
      tie('condition').map((operand) => `not (${operand})`),
      fc
        .tuple(tie('condition'), fc.constantFrom('and', 'or'), tie('condition'))
        .map(([a, word, b]) => `(${a}) ${word} (${b})`),
    ),
  }));
  holds(t, 400, figures, condition, chunkSize, (input, where, size) =>
    drawsAlike(input, { where, to: 'ndjson' }, size),
  );
});

t.test('--grep, where lines without the text are not parsed', (t) => {
  const head = Buffer.from('{"few":0,"n":0,"when":0,"text":0,"any":0}\n'.repeat(10_001));
  const escaped = fc.constantFrom(
    '{"text":"\\u0061B"}\n',
    '{"any":{"a":1}\n,"text":"aB"}\n',
    '{"any":["\\u00e9"]}\n',
    '{"text":"\u212a"}\n',
    '',
  );
  const text = fc.constantFrom('a', 'ab', 'aB', 'é', '1.', 'true', 'k', 'few', 'a9 é');
  holds(t, 30, figures, escaped, figures, text, (before, line, after, grep) =>
    drawsAlike([head, Buffer.from(before + line + after)], { grep, to: 'ndjson' }),
  );
});

t.test('the times and levels of a log', (t) => {
  const level = fc.constantFrom('"info"', '"WARN"', '50', '"loud"', 'null');
  const config = fc.constantFrom({ since: '2000-01-01' }, { level: 'warn' }, { select: ['_time', '_level'] });
  const recent = fc.date({ min: new Date('1969-01-01'), max: new Date('2101-01-01'), noInvalidDate: true });
  const time = fc.oneof(
    instant,
    fc.tuple(recent, fc.constantFrom('Z', '+09:00', '')).map(([at, zone]) => at.toISOString().replace('Z', zone)),
  );
  holds(t, 100, linesOf(recordOf({ time: quoted(time), level })), config, (input, options) =>
    drawsAlike(input, { ...options, to: 'csv' }),
  );
});

t.test('Arrow values', (t) => {
  const short = fc.tuple(fc.integer(), fc.nat(12)).map(([units, places]) => units / 10 ** places);
  const ticks = fc.oneof(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.bigInt(-(10n ** 11n), 10n ** 13n));
  const raw = (type, Class, value) =>
    some(value, 30).map((values) => makeVector(makeData({ type, data: Class.from(values) })));
  const built = (type, value) => some(fc.option(value), 30).map((values) => vectorFromArray(values, type));
  const vector = fc.oneof(
    built(new Float64(), fc.oneof(short, fc.double())),
    built(new Float32(), fc.oneof(short, fc.float())),
    built(new Int64(), ticks),
    built(new Int8(), fc.integer({ min: -128, max: 127 })),
    built(new Bool(), fc.boolean()),
    built(new Utf8(), anyText),
    built(new Dictionary(new Utf8(), new Int16()), anyText),
    raw(new Uint64(), BigUint64Array, ticks),
    raw(new DateDay(), Int32Array, fc.integer({ min: -800_000, max: 3_000_000 })),
    ...[0, 1, 2, 3].map((unit) => raw(new Timestamp(unit, unit % 2 ? 'UTC' : null), BigInt64Array, ticks)),
  );
  holds(t, 400, vector, (values) => readsAlike(Buffer.from(tableToIPC(new Table({ values }))), {}));
});

t.test('Parquet pages, whole and damaged', async (t) => {
  const path = await writeParquet(
    `${t.testdir()}/a.parquet`,
    `SELECT *, 'word ' || rowid % 7 AS few, repeat('ab', rowid) AS long FROM (SELECT *, row_number() OVER () AS rowid FROM (${ALL_TYPES(40)}))`,
  );
  const bytes = readFileSync(path);
  readsAlike(bytes, {});
  t.test('with one byte changed', (t) =>
    holds(t, 100, fc.nat(bytes.length - 1), fc.nat(255), (at, byte) =>
      readsAlike(Buffer.from(bytes).fill(byte, at, at + 1), {}),
    ),
  );
});

t.test('a column that was rewritten takes its meaning', async (t) => {
  const input = String.raw`{"size":"1G"} {"size":"\u0032M"} {"size":"30K"}`;
  const { out } = render(input, { sort: 'size', to: 'csv' }, Infinity, new Kernel(0));
  t.equal(out, 'size\n30K\n2M\n1G\n');
});

t.test('meanings and summaries of columns that are too large to sample whole', async (t) => {
  const row = (id) => ({
    size: `${(id * 7919) % 5000}K`,
    day: `0${1 + (id % 9)}/${id === 2900 ? 13 : 11}/${2000 + (id % 700)}`,
    ok: id % 3 > 0,
    x: id ** 2 / 8,
  });
  const input = ndjson(range(3000, row));
  for (const config of [{ summary: true }, { sort: 'day,size:desc' }, { agg: 'sum(size),max(day)' }])
    t.doesNotThrow(() => drawsAlike(input, { ...config, to: 'csv' }, 5000));
});

t.test("the picker's lines", (t) => {
  const item = fc.string({ unit: fc.constantFrom(...'aabbcAB/_. 1é語\x1f'), maxLength: 70, size: 'max' });
  const query = fc.string({ unit: fc.constantFrom(..."aabbcB1 '^$!|é語"), maxLength: 9 });
  holds(t, 300, some(item), query, fc.boolean(), chunkSize, (items, text, hasFields, size) =>
    agree((kernel) => {
      const list = new LineList(0x0a, kernel);
      for (const chunk of chunked(`${items.join('\n')}\n`, size)) list.feed(chunk);
      const search = new Search(list, text, { hasFields });
      search.finish();
      const scores = list.blocks.map((block) => [
        ...search.matcher.match(block, Int32Array.from(range(block.count, Number)), kernel),
      ]);
      const printed = [...drainLines(list, search.all())].join('');
      assert.equal(printed, [...search.all()].map((index) => `${items[index]}\n`).join(''));
      return { scores, printed };
    }),
  );
});

t.test('those properties ran every loop', async (t) => {
  const loops = Object.entries(instantiate(() => 0)).filter(([, value]) => typeof value === 'function');
  t.ok(loops.length > 20);
  t.same(
    loops.map(([name]) => name).filter((name) => !loopsCalled.has(name)),
    [],
  );
});
