import t from 'tap';
import { cellsOf, linesOf, ndjson, picture, startTtable, ttable, until } from '../support/run.js';

const tablesIn = (out) => out.match(/┌/g).length;

t.test('on a live stream the text columns take the spare room at once', async (t) => {
  const run = startTtable(t, ['--width', '40']);
  run.write('{"n":1,"s":"a"}\n');
  await until(() => run.out.includes('│ a'));
  run.child.stdin.end('{"n":2,"s":"a much longer text"}\n');
  await run.status;
  t.equal(tablesIn(run.out), 1);
  t.equal(linesOf(run.out)[0].length, 40);
});

t.test('a row that outgrows the table opens a new one, with headroom', async (t) => {
  const grown = (rows, ...args) => ttable(['--sample', '1', ...args], ndjson(rows)).out;
  t.strictSame(cellsOf(grown([{ a: 1 }, { a: 2 }, { a: 3, b: 4 }])), [['a'], ['1'], ['2'], ['a', 'b'], ['3', '4']]);
  t.match(grown([{ a: 1 }, { a: 10 }]), '│   10 │');
  t.equal(tablesIn(grown([{ a: 'x' }, { a: 'longer' }])), 2);
  t.equal(tablesIn(grown([{ a: 'x'.repeat(30) }, { a: 'y'.repeat(50) }], '-w', '20')), 1, 'text with no room is cut');
});

const INPUT = ndjson([{ id: 12345, text: 'the quick brown fox', k: 'x' }]);

const widths = (...args) =>
  linesOf(ttable(args, INPUT).out)[0]
    .slice(1, -1)
    .split('┬')
    .map((rule) => rule.length - 2);

t.test('column widths', async (t) => {
  t.strictSame(widths('--col-width', 'text=8', '--col-width', 'k=4..'), [5, 8, 4]);
  t.strictSame(widths('-w', '100', '--col-width', 'text=30%', '--col-width', '..3'), [5, 30, 1]);
  t.strictSame(widths('-w', '65', '--grow', 'text=1', '--grow', 'k=2'), [5, 29, 21]);
  t.strictSame(widths('-w', '50', '--fill'), [5, 33, 2]);
  t.equal(linesOf(ttable(['-w', '50%', '--fill'], INPUT, { env: { COLUMNS: '90' } }).out)[0].length, 45);
});

t.test('the three truncations', async (t) => {
  const cut = (...args) => cellsOf(ttable(['--col-width', 'text=9', ...args], INPUT).out)[1][1];
  t.equal(cut(), 'the quic…');
  t.equal(cut('--overflow', 'truncate-start'), '…rown fox');
  t.equal(cut('--overflow', 'text=truncate-middle', '--ellipsis', '..'), 'the ..fox');
});

t.test('wrapping, alignment, padding, title and footer', async (t) => {
  const args =
    '--overflow wrap --col-width text=9 --align text=center --valign id=bottom --padding k=0,3 --title T --footer F --hide-header'.split(
      ' ',
    );
  t.equal(
    ttable(args, ndjson([{ id: 1, text: 'the quick brown\nfox', k: 'x' }])).out,
    picture`
T
┌───┬───────────┬────┐
│   │ the quick │x   │
│   │   brown   │    │
│ 1 │    fox    │    │
├───┴───────────┴────┤
│ F                  │
└────────────────────┘
`,
  );
});

t.test('records, on request or when columns do not fit', async (t) => {
  const records = picture`
┌──────┬─────────────┐
│ id   │ 12345       │
│ text │ the quick   │
│      │ brown fox   │
│ k    │ x           │
├──────┼─────────────┤
│ id   │ 2           │
└──────┴─────────────┘
`;
  t.equal(ttable(['-w', '22', '-t', 'records'], `${INPUT}{"id":2}`).out, records);
  t.equal(ttable(['-w', '22', '--fit', 'records'], `${INPUT}{"id":2}`).out, records);
  t.equal(ttable(['-w', '60', '--fit', 'records'], INPUT).out, ttable([], INPUT).out);
});

t.test('tiles', async (t) => {
  const cwd = t.testdir({ a: '{"x":1}\n{"x":2}', b: '{"y":"z"}' });
  t.strictSame(
    linesOf(ttable(['--tile', 'row', '--gap', '1', 'a', 'b'], '', { cwd }).out).map((line) => line.trimEnd()),
    ['a     b', '┌───┐ ┌───┐', '│ x │ │ y │', '├───┤ ├───┤', '│ 1 │ │ z │', '│ 2 │ └───┘', '└───┘'],
  );
  t.match(ttable(['--tile', 'column', 'a', 'b'], '', { cwd }).out, /^a\n┌[\s\S]*┘\n\nb\n┌/);
});

t.test('bars grow from zero, both ways', async (t) => {
  t.equal(
    ttable(['--bar', 'n', '--col-width', 'n=11'], ndjson([{ n: 6 }, { n: 1.5 }, { n: -2 }])).out,
    picture`
┌─────────────┐
│ n           │
├─────────────┤
│   6   █████ │
│ 1.5   █▎    │
│  -2 ▐█      │
└─────────────┘
`,
  );
});

const cells = (input, args = []) => cellsOf(ttable(args, input).out);

t.test('the widest text shrinks first, then columns are hidden and named', async (t) => {
  const input = ndjson([
    { id: 4071, ok: true, path: '/srv/orchard/north/rows/seventeen/pruning-notes.txt', n: 123456 },
  ]);
  t.strictSame(cells(input, ['--width', '45'])[1], ['4071', 'true', '/srv/orchard/nort…', '123456']);
  t.equal(
    ttable([], input, { env: { COLUMNS: '26' } }).out,
    picture`
┌──────┬──────┬───┐
│   id │ ok   │ … │
├──────┼──────┼───┤
│ 4071 │ true │ … │
└──────┴──────┴───┘
2 more columns: path, n
`,
  );
});

t.test('with no limit nothing is cut, and only a cell wider than 1,000 wraps', async (t) => {
  t.strictSame(
    cells(ndjson([{ t: 'x'.repeat(2500) }])).map(([cell]) => cell.length),
    [1, 1000, 1000, 500],
  );
  t.equal(
    linesOf(ttable(['--width', 'none'], ndjson([{ t: 'x'.repeat(300) }]), { env: { COLUMNS: '40' } }).out)[0].length,
    304,
  );
});

t.test('tiles that do not fit side by side are narrowed', async (t) => {
  const cwd = t.testdir({ one: `{"a":"${'x'.repeat(40)}"}`, two: '{"b":1}' });
  const lines = linesOf(ttable(['--tile', 'row', '-w', '30', 'one', 'two'], '', { cwd }).out);
  t.equal(Math.max(...lines.map((line) => line.length)), 30);
  t.match(lines.join('\n'), /│ 1 │/);
});
