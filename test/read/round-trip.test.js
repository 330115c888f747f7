// Random tables are written in each text form, and read back with no flags in chunks of any size.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { BORDER_NAMES, BOXES } from '#lib/layout/borders';
import { areOrdinals } from '#lib/read/detect/header';
import { displayWidth } from '#lib/text/width';
import { anyText } from '../support/arbitraries.js';
import { holds, read, render } from '../support/engine.js';
import { ndjson } from '../support/run.js';

const word = fc.constantFrom('ann', 'Oslo', 'pod/web-1', '漢字', 'é', 'x', 'ready', '/var/log', 'жук', 'a_longer_word');
const phrase = fc.array(word, { minLength: 1, maxLength: 3 }).map((words) => words.join(' '));
const number = fc
  .oneof(
    fc.nat(99_999),
    fc.nat(9),
    fc.nat(9999).map((n) => n / 100),
  )
  .map(String);
const NAMES = ['NAME', 'ID', 'STATUS', 'Size', 'owner', 'AGE', 'RESTARTS'];

/** A word, a number, and then more of either or of `text`. */
const tables = (text, leastRows = 1) =>
  fc
    .tuple(
      fc.array(fc.constantFrom(word, number, text), { maxLength: 3 }),
      fc.shuffledSubarray(NAMES, { minLength: 5 }),
    )
    .chain(([more, names]) =>
      fc.record({
        names: fc.constant(names.slice(0, 2 + more.length)),
        rows: fc.array(fc.tuple(word, number, ...more), { minLength: leastRows, maxLength: 8 }),
      }),
    );

const objects = ({ names, rows }) => rows.map((row) => Object.fromEntries(row.map((cell, at) => [names[at], cell])));
const lines = (list) => `${list.join('\n')}\n`;

/** The header and rows with their cells padded, numbers to the right; and the widths. */
function padded({ names, rows }) {
  const all = [names, ...rows];
  const widths = names.map((_, at) => Math.max(...all.map((row) => displayWidth(row[at]))));
  const pad = (cell, at) => {
    const blanks = ' '.repeat(widths[at] - displayWidth(cell));
    return /^\d/.test(rows[0][at]) && rows.every((row) => /^[\d.]+$/.test(row[at])) ? blanks + cell : cell + blanks;
  };
  return { widths, cells: all.map((row) => row.map(pad)) };
}

function aligned(table, { underline, gap = '   ' } = {}) {
  const { widths, cells } = padded(table);
  const [header, ...rows] = cells.map((row) => row.join(gap).trimEnd());
  return [header, ...(underline ? [widths.map((width) => '-'.repeat(width)).join(gap)] : []), ...rows];
}

function psql(table) {
  const { widths, cells } = padded(table);
  const [header, ...rows] = cells.map((row) => ` ${row.join(' | ')}`);
  return lines([header, widths.map((width) => '-'.repeat(width + 2)).join('+'), ...rows, `(${rows.length} rows)`, '']);
}

const own = (table, config) => render(ndjson(objects(table)), config).out;
const logfmtValue = (cell) => (/^[^\s"\\\p{Cc}]+$/u.test(cell) ? cell : JSON.stringify(cell));
const withBars = fc.oneof(phrase, fc.constantFrom('a | b', 'x|y', ''));

const FORMS = {
  'aligned text': [tables(phrase), (table) => lines(aligned(table))],
  'aligned text, between a title and a summary': [
    tables(phrase, 2),
    (table) => lines(['Things that were found (all)', ...aligned(table), '', 'That is all of them, for now.']),
  ],
  'aligned text, underlined': [tables(withBars), (table) => lines(aligned(table, { underline: true, gap: ' ' }))],
  'aligned text, with its header repeated': [
    tables(word, 2),
    (table) => lines(aligned(table).toSpliced(2, 0, aligned(table)[0])),
  ],
  psql: [tables(withBars), psql],
  mysql: [tables(withBars), (table) => `${own(table, { box: 'classic' })}${table.rows.length} rows in set\n`],
  Markdown: [
    tables(fc.oneof(withBars, fc.constantFrom('*a*\n`b` \\ <br>'))),
    (table) => own(table, { to: 'markdown' }),
  ],
  records: [tables(phrase, 2), (table) => own(table, { to: 'records' })],
  "sqlite's lines": [
    tables(phrase, 2),
    (table) =>
      table.rows.map((row) => lines(row.map((cell, at) => `${table.names[at].padStart(8)} = ${cell}`))).join('\n'),
  ],
  logfmt: [
    tables(anyText),
    (table) =>
      lines(table.rows.map((row) => row.map((cell, at) => `${table.names[at]}=${logfmtValue(cell)}`).join(' '))),
  ],
  'server-sent events': [
    tables(anyText),
    (table) =>
      objects(table)
        .map((row) => `data: ${JSON.stringify(row)}\n\n`)
        .join(''),
  ],
  'CSV under a preamble': [
    tables(phrase),
    (table) => lines(['Account:,1234', 'Made by:,nobody', '', table.names, '# checked', ...table.rows]),
  ],
};

const chunkSize = fc.integer({ min: 1, max: 200 });
const lineEnd = fc.constantFrom('\n', '\n', '\r\n');
const withoutEmpty = (records) => records.map((record) => Object.entries(record).filter(([, cell]) => cell !== ''));

function readsBack(text, records, size, end = '\n') {
  const result = read(text.replaceAll('\n', end), {}, size);
  assert.deepEqual([withoutEmpty(result.records), result.messages], [withoutEmpty(records), []], text);
}

for (const [name, [arbitrary, write]] of Object.entries(FORMS)) {
  t.test(name, (t) =>
    holds(t, 150, arbitrary, chunkSize, lineEnd, (table, size, end) =>
      readsBack(write(table), objects(table), size, end),
    ),
  );
}

t.test("ttable's own tables, in every border and box", (t) =>
  holds(
    t,
    600,
    tables(phrase),
    fc.constantFrom(...BORDER_NAMES),
    fc.constantFrom(...Object.keys(BOXES)),
    fc.option(fc.constant('A title'), { nil: undefined }),
    chunkSize,
    (table, border, box, title, size) => readsBack(own(table, { border, box, title }), objects(table), size),
  ),
);

t.test('JSON after a prefix', (t) =>
  holds(
    t,
    150,
    tables(anyText),
    fc.constantFrom('web-1  | ', '\x1b[36mweb-1 |\x1b[0m ', 'web-1: ', 'web-1\t'),
    chunkSize,
    lineEnd,
    (table, prefix, size, end) => {
      const text = lines(objects(table).map((row) => prefix + JSON.stringify(row)));
      readsBack(
        text,
        objects(table).map((row) => ({ prefix: 'web-1', ...row })),
        size,
        end,
      );
    },
  ),
);

t.test('aligned text and CSV with no header', (t) =>
  holds(t, 200, tables(word, 3), fc.boolean(), chunkSize, (table, isCsv, size) => {
    fc.pre(!areOrdinals(table.rows[0].filter((cell) => /^\d/.test(cell))));
    const text = lines(isCsv ? table.rows : aligned(table).slice(1));
    const { records, messages } = read(text, {}, size);
    assert.deepEqual(
      [records.map(Object.values), messages.map((message) => /--input-header/.test(message))],
      [table.rows, [true]],
      text,
    );
  }),
);
