import { tableFromArrays } from 'apache-arrow';
import t from 'tap';
import { ArrowDataSource, DOUBLE_LINE_BORDER, JSONDataSource, SINGLE_LINE_BORDER, TableFormatter } from 'ttable';
import { cellsOf, picture, range } from '../support/run.js';
import { painted } from '../support/terminal.js';

const rows = [
  { id: 1, name: 'Mint', price: 2.5 },
  { id: 20, name: 'Lemon verbena', price: null },
];
const render = (config, data = rows) => `${new TableFormatter(new JSONDataSource(data), config).render()}\n`;

t.test('cells are left-aligned, null is blank, and there is no final newline', async (t) => {
  t.equal(
    render(),
    picture`
┌────┬───────────────┬───────┐
│ id │ name          │ price │
├────┼───────────────┼───────┤
│ 1  │ Mint          │ 2.5   │
│ 20 │ Lemon verbena │       │
└────┴───────────────┴───────┘
`,
  );
  const arrow = new ArrowDataSource(
    tableFromArrays({ id: Int32Array.of(1, 20), name: ['Mint', 'Lemon verbena'], price: [2.5, null] }),
  );
  t.equal(`${new TableFormatter(arrow).render()}\n`, render());
  t.equal(render({ border: SINGLE_LINE_BORDER }), render());
});

t.test('columns, border, padding and footer', async (t) => {
  const infos = [];
  const config = {
    border: DOUBLE_LINE_BORDER,
    padding: { left: 0, right: 2 },
    truncationChar: '..',
    rowOffset: 1,
    rowLimit: 1,
    columns: {
      id: { header: 'No.', alignment: 'right', minWidth: 5, maxWidth: 2 },
      name: { maxWidth: 7, padding: { left: 1, right: 1 } },
      price: { formatter: (value, rowIndex) => `${value} at ${rowIndex}` },
    },
    footer: (info) => infos.push(info) && 'the end',
  };
  t.equal(
    render(config, [...rows, rows[0]]),
    picture`
╔═══════╦═════════╦═══════════╗
║  No.  ║ name    ║price      ║
╠═══════╬═════════╬═══════════╣
║   20  ║ Lemon.. ║null at 1  ║
╠═══════╩═════════╩═══════════╣
║ the end                     ║
╚═════════════════════════════╝
`,
  );
  t.strictSame(infos, [{ totalRows: 3, displayedRows: 1, startRow: 1, endRow: 2, isTruncated: true }]);
});

t.test('the width is 80 outside a terminal, and flexGrow takes what is spare', async (t) => {
  const widthOf = (table) => table.indexOf('\n');
  t.equal(widthOf(render({}, [{ long: 'x'.repeat(200) }])), 80);
  t.match(render({ maxWidth: 40, columns: { name: { flexGrow: 1 } } }), `│ 1  │ Mint${' '.repeat(20)}│ 2.5   │`);
  t.equal(
    cellsOf(
      render(
        {},
        range(3000, (n) => ({ n: 'x'.repeat(n / 100) })),
      ),
    ).length,
    3001,
    'one table, however long',
  );
});

t.test('cellStyle over style over rowStyle over theme', async (t) => {
  const data = range(3, (n) => ({ a: `a${n}`, b: `b${n}` }));
  const config = {
    color: 'always',
    theme: { header: { underline: true }, cell: { color: 'red', italic: true }, alternatingCell: { color: 'cyan' } },
    alternatingRows: true,
    rowStyle: (row) => (row.a === 'a2' ? { color: 'green' } : undefined),
    columns: {
      b: { style: { color: 'yellow' }, cellStyle: (value) => (value === 'b2' ? { color: 'blue' } : undefined) },
    },
  };
  const cellAt = await painted(render(config, data));
  t.strictSame(
    ['a0', 'a1', 'a2', 'b0', 'b2'].map((text) => cellAt(text).getFgColor()),
    [1, 6, 2, 3, 4],
  );
  t.ok(cellAt('b2').isItalic() && cellAt('a ').isUnderline());
});

t.test('a wrong source is named', async (t) => {
  t.throws(() => new TableFormatter(rows), /source: expected a JSONDataSource or an ArrowDataSource/);
});

t.test('glyphs may be empty, and no column is hidden', async (t) => {
  const border = Object.fromEntries(Object.keys(SINGLE_LINE_BORDER).map((role) => [role, '']));
  const pixels = range(2, (row) =>
    Object.fromEntries(range(100, (column) => [`c${column}`, (row + column) % 2 ? '#' : '.'])),
  );
  const columns = Object.fromEntries(
    range(100, (column) => [`c${column}`, { header: '', padding: { left: 0, right: 0 } }]),
  );
  t.strictSame(render({ border, columns }, pixels).split('\n').slice(3, 5), ['.#'.repeat(50), '#.'.repeat(50)]);
  t.strictSame(cellsOf(render({ maxWidth: 22 }, [{ a: 'long enough', b: 'long enough', c: 'long enough' }]))[1], [
    'lon…',
    'lon…',
    'lon…',
  ]);
});

t.test('the columns are the keys of all the objects', async (t) => {
  const data = [
    { a: 1, b: 2 },
    { c: 3, a: 4 },
  ];
  const source = new JSONDataSource(data);
  t.strictSame(
    [source.getColumnNames(), source.getRowCount(), source.getArrayRow(1)],
    [['a', 'b', 'c'], 2, [4, null, 3]],
  );
  t.equal(source.getObjectRow(1), data[1]);
  t.throws(() => source.getArrayRow(2), /Row index out of bounds: 2/);
  t.strictSame(cellsOf(render({ columns: { b: { formatter: String } } }, data)), [
    ['a', 'b', 'c'],
    ['1', '2', ''],
    ['4', 'null', '3'],
  ]);
  t.strictSame(cellsOf(render({}, [{}, { a: 1 }])).flat(), ['a', '', '1']);
  data.push({ d: 5 });
  t.strictSame(source.getArrayRow(2), [null, null, null, 5]);
  t.strictSame([render({}, []), render(null, null), render({}, [{}])], Array(3).fill('(No data)\n'));
});

t.test('the cells of an Arrow source', async (t) => {
  const source = new ArrowDataSource(
    tableFromArrays({ id: [1n, 9007199254740993n], at: [new Date(0), null], ok: [true, false] }),
  );
  t.strictSame([source.getColumnNames(), source.getRowCount()], [['id', 'at', 'ok'], 2]);
  t.strictSame(
    [0, 1].map((row) => source.getArrayRow(row)),
    [
      ['1', '1970-01-01T00:00:00.000Z', true],
      ['9007199254740993', null, false],
    ],
  );
  t.equal(source.getObjectRow(1).id, 9007199254740993n);
});

t.test("a program's own source is asked only for the rows that are shown", async (t) => {
  const styled = [];
  const source = {
    getColumnNames: () => ['square', '2'],
    getRowCount: () => 1e9,
    getArrayRow: (row) => [row * row, 'x'],
    getObjectRow: (row) => ({ row }),
  };
  const config = {
    color: 'always',
    theme: 'plain',
    rowOffset: 10,
    rowLimit: 2,
    rowStyle: ({ row }) => void styled.push(row),
    columns: { 2: { formatter: (value, rowIndex) => value + rowIndex } },
    footer: ({ startRow, endRow, totalRows }) => `${startRow}-${endRow}/${totalRows}`,
  };
  t.strictSame(cellsOf(new TableFormatter(source, config).render()), [
    ['square', '2'],
    ['100', 'x10'],
    ['121', 'x11'],
    ['10-12/1000000000'],
  ]);
  t.strictSame(styled, [10, 11]);
  t.match(new TableFormatter({ ...source, getRowCount: () => 0 }).render(), '│ square │ 2 │');
});

t.test("a partial theme merges over the default, and chalk's names are colours", async (t) => {
  const theme = {
    header: { color: 'red' },
    alternatingCell: { backgroundColor: 'bgYellow' },
    cell: { color: 'no such' },
  };
  const cellAt = await painted(render({ color: 'always', alternatingRows: true, theme, footer: () => 'end' }));
  t.strictSame([cellAt('name').getFgColor(), !!cellAt('name').isBold()], [1, true]);
  t.strictSame([cellAt('Lemon').getFgColor(), cellAt('Lemon').getBgColor(), cellAt('end').getFgColor()], [8, 3, 8]);
});
