import t from 'tap';
import { cellsOf, ORDERS, picture, ttable } from '../../support/run.js';
import { gate, KEY, play, session } from '../../support/terminal.js';

const view = (t, line, options) => session(t, line, { captures: false, rows: 10, ...options });
const numbers = (from, to) => `seq -f '{"n":%.0f,"s":"row"}' ${from} ${to}`;

t.test('the screen, and leaving it', async (t) => {
  const viewer = view(t, `ttable -i ${ORDERS}`, { columns: 50 });
  await viewer.shows(picture`
┌──────┬──────────────────────┬─────────┬───────›
│   id │ item                 │   price │ stock ›
├──────┼──────────────────────┼─────────┼───────›
│ 1001 │ Garden hose          │ 1299.99 │    15 │
│ 1002 │ 剪定ばさみ           │   74.50 │   122 │
│ 1003 │ Crème pour les mains │    8.25 │     0 │
│ 1004 │ Семена укропа        │    2.10 │   640 │
│ 1005 │ Watering can         │   19.00 │    37 │
└──────┴──────────────────────┴─────────┴───────›
 row 1/5  col 1/6 ›                ? help  q quit`);
  t.strictSame(
    [viewer.cell(2, 3), viewer.cell(9, 3)].map((cell) => Boolean(cell.isInverse())),
    [true, false],
  );
  viewer.type('q');
  t.has(await viewer.ended(), { status: 0, screen: 'before\nafter' });
});

t.test('moving through rows, under a header that stays', async (t) => {
  const viewer = view(t, `${numbers(1, 300_000)} | ttable -i`);
  await viewer.shows(' row 1/300000 ');
  const rows = [
    [KEY.down, 2],
    ['j', 3],
    [KEY.up, 2],
    ['k', 1],
    [KEY.pageDown, 6],
    [' ', 11],
    [KEY.pageUp, 6],
    [KEY.wheelDown, 9],
    ['G', 300_000],
    ['g', 1],
  ];
  await play(
    t,
    viewer,
    rows.map(([key, row]) => [key, new RegExp(`n │ s[^]* ${row} │[^]*row ${row}/`)]),
  );
  viewer.type('\x03');
  t.has(await viewer.ended(), { status: 130 });
});

t.test('columns: scrolling past a frozen one, resizing and hiding', async (t) => {
  const viewer = view(t, `ttable -i ${ORDERS}`, { columns: 44 });
  await viewer.shows('col 1/6');
  await play(t, viewer, [
    [`l${KEY.right}lll`, /│ {3}id │ shipped │ +trace │[\s\S]*9007199254740993[\s\S]*‹ col 6\/6/],
    [`h${KEY.left}hh`, /│ {3}id │ item .*[\s\S]*col 2\/6/],
    ['<<<<<', '│ Garden ho… │'],
    ['>', '│ Garden hose  │'],
    ['-', /│ {3}id │ {3}price[\s\S]*col 2\/5.*1 hidden/],
    ['<<<', '│ 1299.99 │'],
    ['+', /item[\s\S]*col 2\/6/],
  ]);
  const unfrozen = view(t, `ttable -i --freeze 0 ${ORDERS}`, { columns: 44 });
  await unfrozen.shows('col 1/6');
  unfrozen.type('$');
  t.notMatch(await unfrozen.shows('col 6/6'), '│ 1001');
});

t.test('search, filter and sort', async (t) => {
  const viewer = view(t, `${numbers(1, 5000)} | ttable -i`, { columns: 90 });
  await viewer.shows(' row 1/5000');
  await play(t, viewer, [
    ['/999\r', 'row 999/'],
    ['n', 'row 1999/'],
    ['NN', /row 4999\/.*wrapped/],
  ]);
  const line = viewer
    .screen()
    .split('\n')
    .findIndex((text) => text.includes('4999'));
  t.strictSame(
    [2, 3].map((column) => viewer.cell(column, line).getBgColor()),
    [-1, 3],
    'the match is highlighted',
  );
  await play(t, viewer, [
    ['/nope\r', 'not found: nope'],
    ['&n % 1000 == 0\r', /│ 1000 │[\s\S]*row 1\/5 of 5000.*filter n % 1000 == 0/],
    ['&n === 1\r', /row 1\/5 .*but == is/],
    ['&nn\r', 'did you mean "n"'],
    [`&${KEY.up}`, /nn$/],
    ['\x07', /filter n % 1000 == 0/],
    ['s', 'sort n ↑'],
    ['s', /│ 5000 │ row │\n│ 4000 │[\s\S]*sort n ↓/],
    ['&\r', /│ 5000 │ row │\n│ 4999 │/],
    ['s', /│ {4}1 │[\s\S]*col 1\/2 {5}/],
  ]);
});

t.test('a long sort can be cancelled', async (t) => {
  const viewer = view(t, `${numbers(1, 1_500_000)} | ttable -i`);
  await viewer.shows(' row 1/1500000 ');
  await play(t, viewer, [
    ['ss', /sorting \d+%/],
    [KEY.esc, /│ +1 │[\s\S]*col 1\/2 +cancelled/],
  ]);
});

t.test('the whole record, and the help', async (t) => {
  const viewer = view(t, String.raw`printf '%s' '{"id":1,"o":{"l":[1.50]},"t":"one\ntwo \u001b"}' | ttable -i -c id`, {
    rows: 12,
  });
  await viewer.shows('row 1/1');
  await play(t, viewer, [
    [KEY.enter, 'id  1\no   {\n      "l": [\n        1.50\n      ]\n    }\nt   one\n    two ␛\n'],
    ['q?', /Move the cursor[\s\S]*more below/],
    ['G', 'Show the help; quit'],
    [KEY.esc, '│ id │'],
  ]);
});

t.test('keys work while data arrives; following; a damaged record', async (t) => {
  const viewer = view(
    t,
    `{ ${numbers(1, 3)}; ${gate('a')}; ${numbers(4, 50)}; ${gate('b')}; echo oops; ${numbers(51, 60)}; } | ttable -i`,
    { columns: 100 },
  );
  await viewer.shows('row 1/3');
  await play(t, viewer, [['F', /row 3\/3.*following/]]);
  viewer.open('a');
  await viewer.shows('row 50/50');
  await play(t, viewer, [['&n > 45\r', 'row 5/5 of 50']]);
  viewer.open('b');
  await viewer.shows(/row 15\/15.*stdin:51: broken JSON/);
  viewer.type('q');
  t.match(await viewer.ended(), { status: 1, screen: /ttable: stdin:51/ });
});

t.test('a full disk shows in the status bar, and what was read stays', async (t) => {
  const viewer = view(t, `${numbers(1, 2_000_000)} | TMPDIR=/nonexistent ttable -i`, { columns: 140 });
  await viewer.shows('cannot write a temporary file');
  await play(t, viewer, [['G', /row (\d{6})\/\1 /]]);
  viewer.type('q');
  t.has(await viewer.ended(), { status: 2 });
});

t.test('resizing, down to one row', async (t) => {
  const viewer = view(t, `ttable -i ${ORDERS}`);
  await viewer.shows('row 1/5');
  viewer.resize(20, 1);
  await viewer.shows((screen) => screen === '│ 1001 │ Garden h… │');
  viewer.resize(90, 12);
  t.ok(await viewer.shows(/9007199254741007 │\n└.*\n\n\n row 1\/5/));
});

t.test('with no terminal, -i prints the plain table', async (t) => {
  t.equal(ttable(['-i', ORDERS]).out, ttable([ORDERS]).out);
});

const EVENTS = String.raw`printf '{"job":"b","state":"run"}\n{"job":"a","state":"run"}\n'`;

t.test('a live table replaces rows by key, under its warnings, and stays', async (t) => {
  const live = view(
    t,
    `{ ${EVENTS}; ${gate('go')}; echo oops; echo '{"job":"b","state":"done"}'; } | ttable --live --key job -s job`,
    { columns: 90, rows: 14 },
  );
  await live.shows('│ a   │ run   │\n│ b   │ run   │\n└');
  live.open('go');
  const { screen, status } = await live.ended();
  t.match(
    screen,
    /^before\nttable: stdin:3: .*oops\n┌.*\n│ job │ state │\n.*\n│ a {3}│ run {3}│\n│ b {3}│ done {2}│\n└.*\nafter$/,
  );
  t.equal(status, 1);
});

t.test('a live table shows the newest rows that fit, and Ctrl-C leaves it whole', async (t) => {
  const live = view(t, `{ ${numbers(1, 30_000)}; cat; } | ttable --live`);
  await live.shows('30000');
  live.type('\x03');
  t.match(await live.ended(), {
    status: 130,
    screen: /┌─+┬─+┐\n.*\n.*\n│ 29997 │[\s\S]*│ 30000 │ row │\n└.*\n… 29996 earlier rows\nafter$/,
  });
});

t.test('in CI or a pipe only the final table is printed', async (t) => {
  const input = '{"k":1,"v":"old"}\n{"k":2,"v":"x"}\n{"k":3,"v":"x"}\n{"k":1,"v":"new"}\n{"k":3,"v":"gone"}\n';
  t.strictSame(cellsOf(ttable(['--live', '--key', 'k', '-c', 'v', '--where', 'v != "gone"'], input).out).flat(), [
    'v',
    'new',
    'x',
  ]);
  const ci = view(t, `${EVENTS} | CI=true NO_COLOR=1 ttable --live`);
  t.match((await ci.ended()).screen, '│ a   │ run   │');
  t.notMatch(ci.raw, '\x1b');
});

t.test('a search or filter that backtracks without end is stopped, and the viewer goes on', async (t) => {
  const viewer = session(t, `echo '{"m":"${'a'.repeat(60)}!"}' > log; ttable -i log`, {
    captures: false,
    columns: 160,
  });
  await play(t, viewer, [
    ['', 'row 1/1'],
    ['&m =~ "^(a+)+$"\r', /pattern "\^\(a\+\)\+\$" takes too long/],
    ['&\r/^(a*)*$\r', /pattern \^\(a\*\)\*\$ takes too long/],
  ]);
});
