import t from 'tap';
import { cellsOf, ndjson, picture, ttable, VEGA } from '../../support/run.js';
import { session } from '../../support/terminal.js';

const HEADER = ['column', 'type', 'count', 'nulls', 'min', 'max', 'histogram'];

const screenOf = async (t, line, columns = 80) =>
  (await session(t, line, { captures: false, columns, rows: 70 }).ended()).screen.replace(/^before\n|after$/g, '');

t.test('80 columns show all but the mean and the distinct count', async (t) => {
  t.equal(
    await screenOf(t, `ttable --summary "${VEGA}/football.json"`),
    picture`
┌────────────┬────────┬───────┬───────┬─────────────┬─────────────┬────────────┐
│ column     │ type   │ count │ nulls │ min         │ max         │ histogram  │
├────────────┼────────┼───────┼───────┼─────────────┼─────────────┼────────────┤
│ date       │ time   │  6508 │     0 │ 2013-07-20  │ 2017-05-28  │ ▆▇▃▇▆▅▇▃▆▇ │
│ division   │ text   │  6508 │     0 │ Deutsche B… │ Serie A     │            │
│ home_team  │ text   │  6508 │     0 │ 1. FC Koln  │ Wolfsberge… │            │
│ away_team  │ text   │  6508 │     0 │ 1. FC Koln  │ Wolfsberge… │            │
│ home_score │ number │  6504 │     4 │ 0           │ 10          │ ▆▇▆▃▂▁▁▁▁▁ │
│ away_score │ number │  6504 │     4 │ 0           │ 9           │ ▇▇▄▂▁▁▁▁▁▁ │
└────────────┴────────┴───────┴───────┴─────────────┴─────────────┴────────────┘
2 more columns: mean, distinct (-i shows all, -c chooses)
`,
  );
  const movies = cellsOf(await screenOf(t, `ttable --summary "${VEGA}/movies.json"`));
  t.strictSame(movies[0], HEADER);
  t.match(
    movies.find(([name]) => name === 'US Gross'),
    ['US Gross', 'number', '3194', '7', '0', '760M'],
  );
  t.match(ttable(['--summary', '--fit', 'auto', '-w', '80', `${VEGA}/movies.json`]).out, '760167650');
  t.match(await screenOf(t, `ttable --summary "${VEGA}/movies.json"`, 200), '760167650');
  t.match(await screenOf(t, `ttable --summary "${VEGA}/movies.json"`, 60), /column +│ type +│ min +│ max +│ histogram/);
});

t.test('shortened values do not mislead', async (t) => {
  // For each column: its two values, and how they are shown, with `/` for a line break.
  const cases = {
    year: [1999, 2031, '1999', '2031'],
    day: [19990101, 20311231, '19990101', '20311231'],
    user_id: [1, 760167650, '1', '760167650'],
    debt: [-2767891499, 999999999, '-2.77G', '1G'],
    ratio: [1.2345678901e-7, 0.30000000000000004, '~1.2346e-7', '~0.3'],
    near: [1.00000000001, 1.00000000002, '1.00000000/001', '1.00000000/002'],
    created: [1517363399, 1517966773, '2018-01-31/01:49:59Z', '2018-02-07/01:26:13Z'],
    seen: [
      '2031-03-04T09:00:00+02:00',
      '2031-03-04T09:05:00+02:00',
      '2031-03-04/09:00:00/+02:00',
      '2031-03-04/09:05:00/+02:00',
    ],
    'a name that is too long for its column': ['a'.repeat(40), '語'.repeat(40), 'aaaaaaaaa…', '語語語語…'],
  };
  const rows = [0, 1].map((at) => Object.fromEntries(Object.entries(cases).map(([name, own]) => [name, own[at]])));
  const folder = t.testdir({ 'a.ndjson': ndjson(rows) });
  const [header, ...lines] = cellsOf(await screenOf(t, `ttable --summary "${folder}/a.ndjson"`));
  const shown = [];
  for (const [, , count, , ...range] of lines) {
    if (count) shown.push([[], []]);
    for (const at of [0, 1]) if (range[at]) shown.at(-1)[at].push(range[at]);
  }
  t.strictSame(header, HEADER);
  t.strictSame(
    shown.map((range) => range.map((parts) => parts.join('/'))),
    Object.values(cases).map((own) => own.slice(2)),
  );
});
