import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { holds, render } from '../support/engine.js';
import { linesOf, ndjson, program, range, startTtable, ttable, until, VEGA } from '../support/run.js';

const quoted = (text) => `"${text.replaceAll('"', '""')}"`;
const FORMS = {
  csv: (texts, neighbour = 'x') =>
    `k,v,w\n${texts.map((text, at) => `${at},${quoted(text)},${quoted(neighbour)}\n`).join('')}`,
  json: (texts, neighbour = 'x') => ndjson(texts.map((v, k) => ({ k, v, w: neighbour }))),
  nested: (texts) => ndjson(texts.map((v, k) => ({ k, o: { v } }))),
  logfmt: (texts, neighbour = 'x') =>
    texts.map((text, at) => `k=${at} v=${JSON.stringify(text)} w="${neighbour}"\n`).join(''),
};

/** The numbers of the rows that come out. */
function rowsOf(input, config, size) {
  const { out, messages } = render(input, { ...config, select: ['k'], to: 'csv' }, size);
  return { rows: linesOf(out).slice(1).map(Number), messages };
}

const pad = (number, width = 2) => `${number}`.padStart(width, '0');
const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
const zoned = (seconds, minutes) => {
  const date = new Date((seconds + 60 * minutes) * 1000);
  const zone = `${minutes < 0 ? '-' : '+'}${pad(Math.trunc(Math.abs(minutes) / 60))}:${pad(Math.abs(minutes) % 60)}`;
  const [day, month, year] = [date.getUTCDate(), date.getUTCMonth() + 1, date.getUTCFullYear()];
  return { date, zone, day, month, year, clock: date.toISOString().slice(11, 19) };
};
const grouped = (cents, group, mark) =>
  `${`${Math.trunc(Math.abs(cents) / 100)}`.replace(/\B(?=(\d{3})+$)/g, group)}${mark}${pad(Math.abs(cents) % 100)}`;
const seconds = fc.integer({ min: -1e9, max: 3e9 });
const cents = fc.oneof(fc.integer({ min: -999, max: 999 }), fc.integer({ min: -1e9, max: 1e9 }));
const zone = fc.constantFrom(0, 120, -480, 330, -210);
const inUnit = (units) =>
  fc
    .tuple(fc.integer({ min: 1, max: 3999 }), fc.constantFrom(...Object.keys(units)))
    .map(([quarters, unit]) => [(quarters / 4) * units[unit], `${quarters / 4}${unit}`]);
const when = (spell) => fc.tuple(seconds, zone).map(([value, minutes]) => [value, spell(zoned(value, minutes))]);
const utc = (spell) => seconds.map((value) => [value, spell(zoned(value, 0))]);
const money = (spell) => cents.map((value) => [value, spell(value, value < 0)]);

/** Each gives a value and its text. Where a first one is listed, it settles what the others leave open. */
const SPELLINGS = {
  'ISO, in any zone, with a fraction': [
    fc.tuple(seconds, zone, fc.constantFrom('', '.5', '.25', '.000001')).map(([value, minutes, fraction]) => {
      const { date, zone } = zoned(value, minutes);
      return [value + Number(`0${fraction}`), date.toISOString().slice(0, 19) + fraction + (minutes ? zone : 'Z')];
    }),
  ],
  mail: [when(({ date, zone }) => date.toUTCString().replace('GMT', zone.replace(':', '')))],
  'a web server': [
    when(
      ({ day, month, year, clock, zone }) =>
        `${pad(day)}/${MONTHS[month - 1]}/${year}:${clock} ${zone.replace(':', '')}`,
    ),
  ],
  'month names': [utc(({ day, month, year, clock }) => `${MONTHS[month - 1]} ${day}, ${year} ${clock}`)],
  'day first': [
    utc(({ day, month, year, clock }) => `${pad(day)}/${pad(month)}/${year} ${clock}`),
    [86_400 * 30, '31/01/1970 00:00:00'],
  ],
  'month first': [
    utc(({ date }) => date.toLocaleString('en-US', { timeZone: 'UTC' })),
    [86_400 * 30, '1/31/1970, 12:00:00 AM'],
  ],
  'sizes, as du has them': [inUnit({ K: 2 ** 10, M: 2 ** 20, G: 2 ** 30 })],
  'sizes in either base': [inUnit({ B: 1, kB: 1e3, ' MB': 1e6, Mi: 2 ** 20, GiB: 2 ** 30 })],
  durations: [inUnit({ ms: 1, s: 1000, m: 60_000, h: 3_600_000, ' days': 86_400_000 })],
  'durations in parts': [
    fc
      .tuple(fc.nat(40), fc.nat(99), fc.boolean())
      .map(([d, h, iso]) => [24 * d + h, iso ? `P${d}DT${h}H` : `${d}d${h}h`]),
  ],
  dollars: [money((value, minus) => `${minus ? '-' : ''}$${grouped(value, ',', '.')}`)],
  euros: [money((value, minus) => `${minus ? '−' : ''}${grouped(value, '.', ',')} €`)],
  accountants: [money((value, minus) => (minus ? `(${grouped(value, ',', '.')})` : grouped(value, ',', '.')))],
  'a last minus': [money((value, minus) => grouped(value, ' ', ',') + (minus ? '-' : ''))],
  percent: [money((value) => `${value / 100}%`)],
  'full width': [
    fc.nat().map((value) => [value, `${value}`.replace(/\d/g, (digit) => String.fromCharCode(0xff10 + Number(digit)))]),
  ],
  remarks: [fc.nat(99).map((value) => [value, value % 2 ? `${value} (3m ago)` : `${value}`])],
};

for (const [name, [spelling, first]] of Object.entries(SPELLINGS)) {
  t.test(`${name}: --sort and < go by value, whatever the chunks or the next column`, (t) =>
    holds(
      t,
      60,
      fc.array(spelling, { minLength: 2, maxLength: 9 }),
      fc.constantFrom(...Object.keys(FORMS)),
      fc.integer({ min: 1, max: 99 }),
      fc.constantFrom('x', '1,2', '1.5', '31/12/2030', '12/31/2030'),
      (some, form, size, neighbour) => {
        const pairs = first ? [...some, first] : some;
        const input = FORMS[form]([...pairs.map(([, text]) => text), 'N/A'], neighbour);
        const column = form === 'nested' ? 'o.v' : 'v';
        const order = [...pairs.keys()].sort((a, b) => pairs[a][0] - pairs[b][0]);
        assert.deepEqual(
          rowsOf(input, { sort: column }, size),
          { rows: [...order, pairs.length], messages: [] },
          input,
        );
        const [limit, text] = pairs[0];
        const below = [...pairs.keys()].filter((at) => pairs[at][0] < limit);
        assert.deepEqual(rowsOf(input, { where: `${column} < "${text}"` }, size), { rows: below, messages: [] }, input);
      },
    ),
  );
}

t.test('columns in their order', async (t) => {
  const orders = [
    ['1.9', '1.9.1', '1.10', '2.0.0-rc1'],
    ['100m', '250m', '1', '2'],
    ['59:59', '01:00:00', '1-00:00:00'],
    ['9:41 AM', '12:05 PM', '1:00 PM'],
    ['45 seconds ago', 'About an hour ago', '17 hours ago', '2 weeks ago'],
    ['Mar  4 09:00:01', 'Mar 14 08:00:00', 'Apr  1 00:00:00'],
    ['Mon Dec 21 01:24:05 CET 2026', 'Mon Dec 21 01:24:05 UTC 2026'],
    ['2031-01-01T00:00:00.000000001Z', '2031-01-01T00:00:00.00000001Z'],
    ['1A', '1B', '2A', '2B', '10A'],
    ['12345678901234567.12%', '12345678901234567.89%'],
    ['1A', '3B', '4B', '12B'],
    ['-10°C', '-5°C', '1.25°C', '1.5°C'],
    ['$900K', '$1.2M', '$3B'],
    ['9am', '11:30 a.m.', '1pm'],
    ['31.12.30', '01.01.31', '15.06.31'],
    ['a2', 'a10', 'B', 'c'],
  ];
  for (const order of orders) {
    for (const form of ['csv', 'json']) {
      const input = FORMS[form](order.toReversed());
      t.strictSame(
        rowsOf(input, { sort: 'v' }),
        { rows: [...order.keys()].reverse(), messages: [] },
        `${form}: ${order}`,
      );
      t.strictSame(rowsOf(input, { where: `v < "${order[1]}"` }).rows, [order.length - 1]);
    }
  }
});

t.test('conditions', async (t) => {
  const cases = [
    ['v > "2031-03"', ['15/02/2031', '15/03/2031'], [1]],
    ['v >= "2031-03-04 10:00"', ['2031-03-04T09:30:00+02:00', '2031-03-04T10:30:00+02:00'], [1]],
    ['v >= "2031-03-04 09:00"', ['2031-03-04T10:30:00+02:00', '2031-03-04T09:30:00Z'], [1]],
    ['v - "2031-01-01" > "36h"', ['2031-01-02', '2031-01-03'], [1]],
    ['v > "09:41"', ['09:40:59', '09:41:03'], [1]],
    ['v > "12:00:00"', ['09:00', '17:30'], [1]],
    ['v == "404 (Gone)"', ['404 (Not Found)', '404 (Gone)'], [1]],
    ['v <= "2031-02-31"', ['2031-02-28', '2031-03-01'], [0]],
    ['v >= "2031-07-01"', ['2031-01-01T09:00:00+01:00', '2031-07-01T00:30:00+02:00'], [1]],
    ['v == null', ['NA', '5', ''], [0, 2]],
    ['v == "NA"', ['NA', '5'], [0]],
    ['v == "42"', ['0042', '42'], [1]],
    ['v == 14', ['14 (3m ago)', '2'], [0]],
    ['v == "1024K"', ['1M', '1K'], [0]],
    ['v + 0.2 == 0.3', ['0.1', '0.2'], [0]],
    ['v == true', ['yes', 'no'], [0]],
    ['v > 3.9', ['3.10', '3.8.1'], [0]],
  ];
  for (const [where, texts, rows] of cases)
    t.strictSame(rowsOf(FORMS.csv(texts), { where }), { rows, messages: [] }, where);
  t.strictSame(rowsOf('{"k":0,"v":2147483648}\n{"k":1,"v":5}', { where: 'v > "1G"' }).rows, [0]);
  t.strictSame(
    rowsOf('{"k":0,"v":[{"s":"2G"},{"s":"9K"}]}\n{"k":1,"v":[{"s":"9M"}]}', { where: 'v[].s > "1G"' }).rows,
    [0],
  );
  t.match(rowsOf(FORMS.json(['5', '6']), { where: 'v == 5' }), {
    rows: { length: 0 },
    messages: [/never matches the number 5/],
  });
});

t.test('a doubt or a miss gets a note, but only where the column is used', async (t) => {
  const notes = (texts, config) => rowsOf(FORMS.csv(texts), config).messages.join('\n');
  t.match(
    notes(['1.200', '5'], { sort: 'v' }),
    /"v", the separator in 1.200 .* read as 1.2; .* --type 'v=number-comma'$/,
  );
  t.match(notes(['01/02/2031'], { where: 'v > "2031"' }), /month first; .*date-dmy/);
  t.match(rowsOf(FORMS.csv(['24-01-15', '23-12-31', '24-02-01']), { sort: 'v' }), {
    rows: [1, 0, 2],
    messages: [/year first/],
  });
  t.match(notes(['1', '2', '3', '<1'], { sort: 'v' }), 'such as "<1", as text');
  t.match(notes(['$5', '€4'], { sort: 'v' }), 'in $ and in €');
  t.match(notes(['3.9', '3.10'], { sort: 'v' }), 'a version or a number');
  t.equal(
    notes(['5', 'lots', 'few', '7'], { where: 'v < 1 or v > 6' }),
    'note: 2 cells of "v" could not be compared with 6, such as "lots"',
  );
  t.match(notes(['5', 'lots'], { rowStyle: 'red if v > 1' }), '1 cell of "v" could not be compared');
  t.match(notes(['5', 'lots'], { where: 'v * 2 > 1' }), 'could not be used in arithmetic');
  t.match(notes(['5m', '2h'], { where: 'v > 60' }), 'a duration in quotes');
  t.match(notes(['5', 'lots'], { columns: { v: { type: 'size' } } }), '1 cell of "v" could not be read as size');
  for (const config of [{}, { sort: 'k' }, { where: 'v =~ "1"' }, { sort: 'v', columns: { v: { type: 'number' } } }])
    t.equal(notes(['1.200'], config), '');
});

t.test('evidence counts however late it comes in the look-ahead, and ends with its file', async (t) => {
  const dates = [
    ...range(5000, (i) => `0${1 + (i % 9)}/01/2031 00:${pad(i % 60)}:${pad(i % 59)}`),
    '01/02/2031',
    '31/01/2031',
  ];
  for (const size of [999, Infinity])
    t.strictSame(rowsOf(FORMS.csv(dates), { sort: 'v:desc', rowLimit: 2 }, size), { rows: [5000, 5001], messages: [] });
  const cwd = t.testdir({ uk: 'k,d\na,31/01/2031\nb,01/03/2031\n', us: 'k,d\nc,01/30/2031\nd,02/01/2031\n' });
  t.has(ttable(['uk', 'us', '-s', 'd', '-c', 'k', '-t', 'csv'], '', { cwd }), { out: 'k\nc\na\nd\nb\n', err: '' });
});

t.test('a slow stream is not held up, and its meaning can still change', async (t) => {
  const run = startTtable(t, ['--where', 'v > 1', '-t', 'ndjson']);
  for (const value of ['1.5', '2G']) {
    run.write(`{"v":"${value}"}\n`);
    t.ok(await until(() => run.out.includes(value)));
  }
});

t.test('--type makes JSON typed, and leaves all else as it was read', async (t) => {
  const typed = (type, texts, to = 'ndjson') =>
    linesOf(render(FORMS.csv(texts), { columns: { v: { type } }, select: ['v'], to }).out).map((line) =>
      line.replace(/^{"v":|}$/g, ''),
    );
  t.strictSame(typed('number', ['$1,200.50', '(3)', '007', '.5', 'NA', 'lots']), [
    '1200.50',
    '-3',
    '7',
    '0.5',
    'null',
    '"lots"',
  ]);
  t.strictSame(typed('number-comma', ['1.200', '0,5']), ['1200', '0.5']);
  t.strictSame(typed('size', ['1.5K', '2kB', '7']), ['1536', '2000', '7']);
  t.strictSame(typed('duration', ['250ms', '1h', '3']), ['0.25', '3600', '3']);
  t.strictSame(typed('date-dmy', ['01/02/2031', '-']), ['"01/02/2031"', 'null']);
  t.strictSame(typed('boolean', ['1', 'No']), ['true', 'false']);
  t.strictSame(typed('auto', ['1.234,50', '9007199254740993', '']), ['1234.50', '9007199254740993', 'null']);
  for (const kept of [['+77', '5'], ['29%'], ['1.200'], ['1.2.3', '1.10'], ['12K']])
    t.strictSame(typed('auto', kept), kept.map(quoted));
  t.strictSame(typed('size', ['1.5K'], 'csv'), ['v', '1.5K']);
  t.equal(
    ttable(['--type', 'id=text', '-s', 'id', '-t', 'ndjson'], '{"id":1.10}\n{"id":1.9}').out,
    '{"id":"1.9"}\n{"id":"1.10"}\n',
  );
});

t.test('bars, styles, --summary and --explain go by meaning', async (t) => {
  const input = 'k,size\na,2G\nb,512M\nc,-\n';
  t.match(ttable(['--bar', 'size'], input).out, /│ {3}2G █{16} │\n.*│ 512M ████ +│/);
  t.match(ttable(['--color', 'always', '--style', 'size=red if value > "1G"'], input).out, /\[31m2G(?![\s\S]*\[31m)/);
  t.match(JSON.parse(ttable(['--summary', '-c', 'size', '-t', 'ndjson'], input).out), {
    type: 'size',
    nulls: 1,
    min: '512M',
    max: '2G',
    mean: 1342177280,
  });
  t.match(
    ttable(['--explain'], 'a;b;c;d\n5%;1,5;01/02/2031;x\n').out,
    /meanings: +a: percent\n +b: number, with a decimal comma\n +c: time, with the month first \(.*\)\n +d: text\n/,
  );
});

t.test('movies.json sorts by its release dates', async (t) => {
  const { out, err } = ttable([`${VEGA}/movies.json`, '-s', 'Release Date', '-c', 'Release Date', '-t', 'ndjson']);
  const times = linesOf(out).map((line) => Date.parse(`${JSON.parse(line)['Release Date']} UTC`));
  t.strictSame([times.length, times, err], [3201, times.toSorted((a, b) => a - b), '']);
});

t.test('a literal key wins under --flatten and --path', async (t) => {
  for (const input of ['{"a":{"b":[1]},"a.b":[2]}', '{"a.b":[2],"a":{"b":[1]}}']) {
    t.equal(ttable(['--flatten', '-c', 'a.b', '-t', 'ndjson'], input).out, '{"a.b":[2]}\n');
    t.strictSame(JSON.parse(ttable(['--flatten', '-t', 'ndjson'], input).out), { 'a.b': [2], 'a["b"]': [1] });
    t.equal(ttable(['--path', 'a.b', '-t', 'ndjson'], input).out, '{"value":2}\n');
  }
});

t.test("a condition leaves a program's own jsep as it was, and is not swayed by it", async (t) => {
  const { out, err } = program(`
    import { createRequire } from 'node:module';
    import { renderTable } from 'ttable';
    const jsep = createRequire(process.cwd() + '/')('jsep');
    jsep.addBinaryOp('and', 9);
    jsep.addLiteral('a', 5);
    const state = () => JSON.stringify([{ ...jsep.Jsep }, [...jsep.Jsep.additional_identifier_chars]]);
    const before = state();
    console.log(renderTable([{ a: 1 }, { a: 2 }], { where: 'a > 1 and a < 3', to: 'csv' }), state() === before);`);
  t.strictSame([out, err], ['a\n2\n true\n', '']);
});
