import t from 'tap';
import { cellsOf, linesOf, ndjson, picture, ttable } from '../support/run.js';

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
