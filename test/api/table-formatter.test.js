import { tableFromArrays } from 'apache-arrow';
import t from 'tap';
import { ArrowDataSource, DOUBLE_LINE_BORDER, JSONDataSource, SINGLE_LINE_BORDER, TableFormatter } from 'ttable';
import { cellsOf, picture, range } from '../helpers/run.js';
import { painted } from '../helpers/terminal.js';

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
