import assert from 'node:assert/strict';
import fc from 'fast-check';
import stringWidth from 'string-width';
import t from 'tap';
import { BORDER_NAMES, BOXES } from '#lib/layout/borders';
import { TEXT_WRAPS } from '#lib/layout/nodes';
import { THEME_NAMES } from '#lib/table/style/themes';
import { ALIGNMENTS, VERTICAL_ALIGNMENTS } from '#lib/table/table-options';
import { anyText, ndjsonText, safeText } from '../support/arbitraries.js';
import { holds, render } from '../support/engine.js';
import { cellsOf, linesOf, ndjson } from '../support/run.js';

const limit = fc.oneof(fc.integer({ min: 4, max: 120 }), fc.constant('none'));

t.test('every line of a table has one width, within the limit', (t) =>
  holds(
    t,
    500,
    ndjsonText,
    limit,
    fc.constantFrom(undefined, 1, 'all'),
    anyText,
    (input, maxWidth, sample, nullText) => {
      const { out } = render(input, { maxWidth, sample, nullText }, 30);
      assert.doesNotMatch(out.replaceAll('\n', ''), /[\p{Cc}\u202e]/u);
      assert(linesOf(out).every((line) => maxWidth === 'none' || stringWidth(line) <= maxWidth));
      const tables = out.match(/^┌[\s\S]*?┘\n/gm);
      for (const table of tables) assert.equal(new Set(linesOf(table).map((line) => stringWidth(line))).size, 1);
      if (sample === 'all') assert.equal(tables.length, 1);
    },
  ),
);

const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const some = (shape) => fc.record(shape, { requiredKeys: [] });
const length = fc.oneof(fc.integer({ min: 1, max: 30 }), fc.constant('30%'));
const style = fc.constantFrom('bold red', 'on blue', 'inverse', '#ff8800 if n > 0');
const column = some({
  header: anyText,
  alignment: fc.constantFrom(...ALIGNMENTS),
  verticalAlignment: fc.constantFrom(...VERTICAL_ALIGNMENTS),
  overflow: fc.constantFrom(...TEXT_WRAPS),
  padding: some({ left: fc.nat(3), right: fc.nat(3) }),
  width: maybe(length),
  minWidth: maybe(length),
  maxWidth: maybe(length),
  flexGrow: fc.nat(3),
  format: maybe(fc.constantFrom('%,.2f €', 'bytes', '<%12s>')),
  bar: fc.boolean(),
  style,
});
const options = some({
  maxWidth: limit,
  fill: fc.boolean(),
  fit: fc.constantFrom('auto', 'hide', 'records'),
  to: maybe(fc.constant('records')),
  border: fc.constantFrom(...BORDER_NAMES),
  box: fc.constantFrom(...Object.keys(BOXES)),
  theme: fc.constantFrom(...THEME_NAMES),
  color: fc.constant('always'),
  ansi: fc.boolean(),
  alternatingRows: fc.boolean(),
  rowStyle: style,
  hideHeader: fc.boolean(),
  index: fc.boolean(),
  trim: fc.boolean(),
  truncationChar: fc.constantFrom('', '...', '漢'),
  footer: anyText,
  pageSize: fc.constant(2),
  allColumns: maybe(column),
  columns: some({ s: column, n: column }),
});
const row = fc.record({ s: anyText, n: fc.option(fc.integer()), u: fc.oneof(safeText, fc.integer()) });

t.test('it stays aligned under any combination of options', (t) =>
  holds(t, 450, fc.array(row, { minLength: 1, maxLength: 5 }), options, (rows, config) => {
    const { out } = render(ndjson(rows), { ...config, sample: 'all' });
    const lines = linesOf(out.replace(/\x1b\[[\d;]*m/g, ''));
    assert(
      lines.every(
        (line) =>
          !/\p{Cc}/u.test(line) && (typeof config.maxWidth !== 'number' || stringWidth(line) <= config.maxWidth),
      ),
    );
    // The note that names hidden columns starts with their count, and no line of a table starts with a digit.
    const note = lines.findIndex((line) => /^\d/.test(line));
    const widths = new Set(lines.slice(0, note < 0 ? undefined : note).map((line) => stringWidth(line)));
    assert.equal(widths.size, 1);
    if (config.fill && typeof config.maxWidth === 'number') assert(widths.has(config.maxWidth));
  }),
);

t.test('the byte painter agrees with padding strings', (t) =>
  holds(
    t,
    300,
    fc.array(fc.record({ s: fc.oneof({ arbitrary: fc.string(), weight: 9 }, safeText), n: fc.integer() }), {
      minLength: 1,
    }),
    (rows) => {
      const lines = [{ s: 's', n: 'n' }, ...rows];
      const spare = (key, line) =>
        ' '.repeat(Math.max(...lines.map((row) => stringWidth(`${row[key]}`))) - stringWidth(`${line[key]}`));
      const expected = lines.map((line) => `│ ${line.s}${spare('s', line)} │ ${spare('n', line)}${line.n} │`);
      assert.deepEqual(
        linesOf(render(ndjson(rows)).out).filter((line) => line.startsWith('│')),
        expected,
      );
    },
  ),
);

t.test('a number is never cut, however narrow the table', (t) =>
  holds(t, 300, fc.array(fc.bigInt(), { minLength: 1 }), limit, (numbers, maxWidth) => {
    const { out } = render(numbers.map((number) => `{"n":${number}}\n`).join(''), { maxWidth, sample: 1 });
    assert.equal(cellsOf(out).flat().join('').replaceAll('n', ''), numbers.join(''));
  }),
);
