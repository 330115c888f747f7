import t from 'tap';
import { shell } from '../../support/run.js';
import { gate, KEY, play, programSession, session } from '../../support/terminal.js';

const LEVELS = ['info', 'error', 'debug', 'warn', 'fatal', 'info'];
const LOG = LEVELS.map((level, at) =>
  JSON.stringify({
    time: `2031-03-04T09:0${at}:00Z`,
    level,
    msg: `m${at}`,
    ms: [5, 900, 49, 50, 100, 0][at],
    http: { code: 200 + at, path: '/' },
  }),
).join('\n');
const TEXT_LOG = [
  '2031-03-04 09:00:00 INFO started',
  '2031-03-04 09:10:00 ERROR failed',
  '  at main',
  '2031-03-04 09:20:00 INFO again',
  '2031-03-04 09:30:00 ERROR stopped',
].join('\n');

async function opened(t, input = LOG, flags = '') {
  const line = `printf '%s\\n' "$INPUT" > log; ttable -i ${flags} log`;
  const viewer = session(t, line, { columns: 200, rows: 40, captures: false, env: { INPUT: input, TZ: 'UTC' } });
  await viewer.shows(/^ row 1\//m);
  return viewer;
}

/** Quits with Q, checks that the command gives the rows and columns that `w` writes, and returns the command. */
async function quitAndCompare(t, viewer) {
  viewer.type('wview.csv\r');
  await viewer.shows('wrote');
  viewer.type('Q');
  const [command] = /^ttable .*/m.exec((await viewer.ended()).screen);
  t.equal(shell(`export TZ=UTC; ${command} --to csv`, '', { cwd: viewer.cwd }).out, viewer.file('view.csv'), command);
  return command;
}

t.test('L sets the minimum level, which outlasts the filter', async (t) => {
  const viewer = await opened(t);
  await play(t, viewer, [
    ['Lloud\r', 'expected one of trace'],
    ['Lw\t\r', /row 1\/3 of 6.*filter warn and above/],
    ['&ms > 60\r', 'row 1/2 of 6'],
    ['L\r', /row 1\/2 of 6.*filter ms/],
    ['&\rLfatal\r', 'row 1/1 of 6'],
  ]);
  t.equal(await quitAndCompare(t, viewer), 'ttable --level fatal log');
});

t.test('] and [ go to errors, and t to a time, in any order of rows', async (t) => {
  await play(t, await opened(t), [
    [']', 'row 2/6'],
    [']', 'row 5/6'],
    [']', /row 2\/6.*wrapped to the top/],
    ['[', /row 5\/6.*wrapped to the bottom/],
    ['t09:02:30\r', 'row 4/6'],
    ['sst2031-03-04T09:01:00Z\r', /row 5\/6.*sort time ↓/],
    ['[', 'row 2/6'],
    ['t2032\r', 'no row in view is at or after 2032'],
    ['tsoon\r', 'expected a date or time'],
    ['&level == "info"\r]', 'no errors in view'],
  ]);
});

t.test('in a text log, a stack trace goes with its entry', async (t) => {
  const viewer = await opened(t, TEXT_LOG);
  await play(t, viewer, [
    [']]', 'row 5/5'],
    ['Lerror\r', 'row 1/3 of 5'],
    ['H', 'histogram'],
    ['\r', /row 1\/2 of 5.*since/],
    ['an = len(value)\r', /failed +│ +32 /],
  ]);
  await quitAndCompare(t, viewer);
});

t.test('a missing role or a bad expression is explained, and is no step to undo', async (t) => {
  await play(t, await opened(t, 'name,n\nx,1\ny,2'), [
    ['Lwarn\r', /row 1\/2 {2}col.*no row has a level.*--role level=PATH/],
    ['t09:00\r', 'no row has a time'],
    [']', 'no row has a level'],
    ['H', '"name" has no numbers'],
    ['an + 1\r', 'expected a name, = and an expression'],
    ['ax = nmae\r', /"nmae".*"name"/],
    ['an = 1\r', 'there is a column "n" already'],
    ['ax = lowr(name)\r', 'there is no function "lowr"'],
    ['u', 'nothing to undo'],
    ['ax = name * 2\r', 'could not be used in arithmetic'],
  ]);
});

t.test("Enter on a bin keeps exactly the bin's rows", async (t) => {
  for (const [values, keys, count] of [
    ['0 49.99 50 -0.5 900 N/A', 'j', 2],
    ['9007199254740992 9007199254740993 9007199254740993', 'G', 2],
    ['1K 1.5K 64K 1M', '', 2],
    ['0 250ms 1.5s 1m30s', '', 3],
    ['1:30 1:31 45:00', '', 2],
    ['00:10:00 23:30:00 23:59:59', 'G', 2],
    ['13/01/2031 31/01/2031 01/02/2031 25/12/2032', '', 2],
    ['2031-03-04T01:00:00+02:00 2031-03-04T01:59:00+02:00 2031-03-05T01:00:00+02:00', '', 2],
    ['1930381201012 1930381201999 1930391201012', '', 2],
  ]) {
    const viewer = await opened(t, `ts,b\n${values.replace(/ |$/g, ',x\n')}`.trim());
    await play(t, viewer, [
      ['H', 'histogram'],
      [`${keys}\r`, `row 1/${count} of`],
    ]);
    await quitAndCompare(t, viewer);
  }
});

t.test('Q combines the changes with the flags that were given', async (t) => {
  for (const [flags, keys, input] of [
    ['', 'as = ms / 1000\raslow = s > 0.05\r&slow\rhss'],
    ['-c msg,level', 'atwice = ms * 2\rLwarn\r'],
    ['', '&1800\rax = ms * 2\r'],
    ["-x 'h*'", 'ahalf = ms / 2\r'],
    ["--level error --add 'a = ms + 1'", 'Ldebug\rab = a + http.code\r'],
    ['-n 3', 'Linfo\raq = upper(msg)\r0-'],
    ['--role level=k --tail 2', 'Lwarn\r', 'k,n\nerror,1\ninfo,2\nwarn,3'],
    ['', 'akb = size / 1024\rat = took * 2\rs', 'size,took\n2K,1m30s\n1M,250ms'],
  ]) {
    const viewer = await opened(t, input, flags);
    viewer.type(keys);
    await quitAndCompare(t, viewer);
  }
});

t.test('u undoes each change in turn', async (t) => {
  const viewer = await opened(t);
  const table = async () => {
    viewer.type('0y');
    const screen = await viewer.shows('copied');
    viewer.type('0');
    await viewer.shows('q quit');
    return screen.replace(/ *copied.*/, '');
  };
  const changes = [
    'Lwarn\r',
    'ax = ms * 2\r',
    '&x > 100\r',
    '$s',
    'chttp\re',
    'cpath\r-',
    'ccode\rs',
    'ccode\re',
    '>',
    'cms\rH\r',
  ];
  const before = [];
  for (const keys of changes) {
    before.push(await table());
    viewer.type(keys);
  }
  for (const keys of changes.toReversed()) {
    viewer.type('u');
    t.equal(await table(), before.pop(), keys);
  }
  await play(t, viewer, [['u', 'nothing to undo']]);
  t.equal(await quitAndCompare(t, viewer), 'ttable log');
});

t.test('the level and an added column cover rows that arrive later', async (t) => {
  const line = `{ echo '{"level":"warn","n":1}'; ${gate('more')}; echo '{"level":"info","n":2}'; echo '{"level":"error","n":30}'; } | ttable -i`;
  const viewer = session(t, line, { captures: false, columns: 100 });
  await viewer.shows('row 1/1');
  await play(t, viewer, [['Lwarn\rax = n * 1111\r', '1111 │']]);
  viewer.open('more');
  await viewer.shows(/33330 │[\s\S]*row 1\/2 of 3/);
  await play(t, viewer, [
    ['/33330\r', 'row 2/2'],
    [KEY.enter, /x +33330/],
  ]);
});

t.test("the keys work on a program's rows", async (t) => {
  const rows = "[{ level: 'warn', n: 2 }, { level: 'info', n: 3 }]";
  const viewer = programSession(t, `import { viewTable } from 'ttable'; await viewTable(${rows});`);
  await viewer.shows('row 1/2');
  await play(t, viewer, [['Lwarn\rax = n * 4\r', /2 │ +8 │[\s\S]*row 1\/1 of 2/]]);
});
