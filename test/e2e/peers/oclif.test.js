import { stripVTControlCharacters } from 'node:util';
import * as oclif from '@oclif/table';
import fc from 'fast-check';
import t from 'tap';
import { makeTable } from 'ttable';
import { BORDER_NAMES } from '#lib/layout/borders';
import { holds } from '../../support/engine.js';
import { linesOf, picture, program, range } from '../../support/run.js';
import { painted } from '../../support/terminal.js';

process.env.OCLIF_TABLE_COLUMN_OVERRIDE = '80';

const data = [
  { id: 1, name: 'Mint', plantNote: 'a fairly long note about things', ok: true },
  { id: 22, name: 'Shiso 紫蘇', plantNote: 'short', ok: false },
  { id: 333, name: null, plantNote: undefined },
];
const lines = (table) =>
  stripVTControlCharacters(table)
    .split('\n')
    .map((line) => line.trimEnd())
    .filter(Boolean);
const note = (props) => ({ columns: [{ key: 'plantNote', width: 14, ...props }, 'id'] });

class Herb {
  constructor(name) {
    this.name = name;
  }

  get letters() {
    return this.name.length;
  }
}

const SAME = [
  {},
  { columns: ['name', { key: 'id', name: 'ID', horizontalAlignment: 'right' }] },
  {
    columns: [
      { key: 'id', width: 12 },
      { key: 'name', padding: 3 },
    ],
  },
  {
    columns: [
      { key: 'plantNote', width: 14, overflow: 'wrap' },
      { key: 'id', verticalAlignment: 'bottom' },
    ],
  },
  ...['truncate', 'truncate-start', 'truncate-middle', 'wrap'].map((overflow) => note({ overflow })),
  note({ width: '25%' }),
  ...[0, 2].map((padding) => ({ padding })),
  ...['center', 'right'].map((horizontalAlignment) => ({ horizontalAlignment })),
  ...[45, 'none'].map((maxWidth) => ({ maxWidth })),
  { maxWidth: '60%', overflow: 'wrap', verticalAlignment: 'center' },
  ...[45, 70, 73, '100%'].map((width) => ({ width })),
  { title: 'Herbs' },
  { noStyle: true },
  ...['capitalCase', 'constantCase', 'kebabCase', (key) => `${key}!`].map((formatter) => ({
    headerOptions: { formatter },
  })),
  ...[{ id: 'desc' }, { ok: 'asc', id: 'desc' }, { name: 'asc' }, { id: (a, b) => b - a }].map((sort) => ({ sort })),
  { filter: (row) => row.id > 1 },
  { filter: () => false },
  ...BORDER_NAMES.map((borderStyle) => ({ data: [], columns: ['a', 'b'], borderStyle })),
  { data: [{ a: 'x\ny', b: 1 }], overflow: 'wrap' },
  { data: [{ a: '  x  y   zzz www ' }], overflow: 'wrap', columns: [{ key: 'a', width: 8 }], trimWhitespace: false },
  { data: [{ a: 1 }, { b: 2 }] },
  { data: ['b', 'B', 'a10', 'a9'].map((a) => ({ a })), sort: { a: 'asc' } },
  { columns: ['name', 'plantNote'].map((key) => ({ key, width: '50%' })) },
  { columns: ['id', 'name', 'plantNote'].map((key) => ({ key, width: 40 })), overflow: 'wrap' },
  {
    data: [{ a: 'one two three four', b: 'five six seven', c: 'eight nine ten eleven' }],
    overflow: 'wrap',
    maxWidth: 26,
  },
  { data: [{ a: 'one two three four', b: 'five six seven', c: 'eight nine ten eleven' }], maxWidth: 26 },
  { maxWidth: 45.5 },
  { maxWidth: 0, width: 0, title: null, unheardOf: true, borderColor: 'reset' },
  { noStyle: true, headerOptions: { formatter: 'constantCase' } },
  { data: [{ a: '   lead and trail   \n  second  line ' }], overflow: 'wrap', columns: [{ key: 'a', width: 12 }] },
  {
    data: [new Herb('mint'), new Herb('rue')],
    columns: ['name', 'letters'],
    filter: (herb) => herb.letters > 1,
  },
  { data: [{ 'a.b': 1, 'c*': 2, cd: 3 }], columns: ['c*', 'a.b'] },
];

t.test('each option gives the table that @oclif/table gives', async (t) => {
  for (const options of SAME) {
    const all = { data, ...options };
    t.strictSame(lines(makeTable(all)), lines(oclif.makeTable(all)), JSON.stringify(options));
  }
  t.equal(lines(makeTable({ data: [], title: 'None' }))[0], lines(oclif.makeTable({ data: [], title: 'None' }))[0]);
  t.equal(makeTable({ data }), stripVTControlCharacters(oclif.makeTable({ data })), 'to the last byte');
});

t.test('random tables that fit', (t) => {
  const value = fc.oneof(
    fc.integer({ min: -999, max: 99999 }),
    fc.boolean(),
    fc.constantFrom('a', 'two words', '日本語', 'é'),
  );
  const options = fc.record(
    {
      data: fc.array(fc.record({ one: value, secondKey: value, c: value }, { noNullPrototype: true }), {
        minLength: 1,
        maxLength: 4,
      }),
      borderStyle: fc.constantFrom(...BORDER_NAMES),
      padding: fc.nat(3),
      horizontalAlignment: fc.constantFrom('left', 'center', 'right'),
      columns: fc.shuffledSubarray(['one', 'secondKey', 'c'], { minLength: 1 }),
      width: fc.integer({ min: 60, max: 80 }),
    },
    { requiredKeys: ['data'] },
  );
  holds(t, 60, options, (all) => {
    const [ours, theirs] = [makeTable, oclif.makeTable].map((make) => lines(make(all)).join('\n'));
    if (ours !== theirs) throw new Error(`${ours}\nis not\n${theirs}`);
  });
});

t.test('colours: a bold blue header, styles, and the codes that a cell brings', async (t) => {
  const run = (options) =>
    program(`import { printTable } from 'ttable'; printTable(${JSON.stringify(options)})`, { FORCE_COLOR: '1' }).out;
  const options = {
    data: [{ key: '\x1b[31mred\x1b[39m' }],
    title: 'Top',
    titleOptions: { italic: true },
    borderColor: 'green',
  };
  const cellAt = await painted(run(options));
  t.same([cellAt('key').getFgColor(), !!cellAt('key').isBold()], [4, true]);
  t.same([cellAt('red').getFgColor(), cellAt('┌').getFgColor(), !!cellAt('Top').isItalic()], [1, 2, true]);
  t.equal(run({ ...options, noStyle: true }), 'Top\n  key\n  red\n\n');
});

t.test('printTables sets tables side by side, or one under another', async (t) => {
  const run = (container, columns = '40') =>
    program(
      `import { printTables } from 'ttable';
       printTables([{ data: [{ a: 1 }, { a: 2 }] }, { data: [{ b: 'x' }] }], ${JSON.stringify(container)})`,
      { OCLIF_TABLE_COLUMN_OVERRIDE: columns, CI: 'true' },
    ).out;
  t.equal(
    run({ columnGap: 2, alignItems: 'flex-end', marginLeft: 1 }),
    picture`
 ┌───┐
 │ a │
 ├───┤  ┌───┐
 │ 1 │  │ b │
 ├───┤  ├───┤
 │ 2 │  │ x │
 └───┘  └───┘

`,
  );
  t.match(run({ direction: 'column', rowGap: 1 }), '└───┘\n\n┌───┐\n│ b │');
  t.match(run({}, ''), '┌───┐┌───┐', 'with no width limit');
  t.match(run({}, '8'), '└───┘\n┌───┐\n│ b │', 'a full line goes on below');
});

t.test('a long table looks like a short one', async (t) => {
  const table = linesOf(makeTable({ data: range(50_000, (id) => ({ id })) }));
  t.equal(table.length, 100_003);
  t.strictSame(table.slice(-4), ['│ 49998 │', '├───────┤', '│ 49999 │', '└───────┘']);
});

t.test('a wrong option, or a callback that throws, is named', async (t) => {
  const fails = () => {
    throw new Error('boom');
  };
  t.throws(() => makeTable({}), /option data is required/);
  t.throws(() => makeTable({ data, borderStyle: 'dotted' }), /option borderStyle: expected one of/);
  t.throws(() => makeTable({ data, columns: [{ key: 'id', widht: 3 }] }), /columns\[0\]\.widht; did you mean width/);
  t.throws(() => makeTable({ data, filter: fails }), /filter, at row 1, threw: boom/);
  t.throws(() => makeTable({ data, sort: { id: fails } }), /"id".*threw: boom/);
  t.throws(() => makeTable({ data, headerOptions: { formatter: fails } }), /"id".*threw: boom/);
});
