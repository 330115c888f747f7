import { appendFileSync, mkdirSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import t from 'tap';
import { cellsOf, shell, ttable, until } from '../../support/run.js';
import { gate, KEY, play, session } from '../../support/terminal.js';

const LOG = [
  '{"id":9007199254740993,"level":"info","took ms":5,"http":{"status":200,"path":"/a"},"msg":"cache warm"}',
  '{"id":2,"level":"error","took ms":900,"http":{"status":500,"path":"/b"},"msg":"disk, \\"full\\""}',
  '{"id":3,"level":"info","took ms":40,"http":{"status":200,"path":"/c"},"msg":"cache cold"}',
  '{"id":4,"level":"warn","took ms":70,"http":{"status":404,"path":"/d"}}',
].join('\n');

async function opened(t, flags = '', input = LOG, options = {}) {
  const line = `printf '%s\\n' "$INPUT" > log; ttable -i ${flags} log`;
  const viewer = session(t, line, { captures: false, columns: 110, rows: 12, env: { INPUT: input }, ...options });
  await viewer.shows(/^ row 1\//m);
  return viewer;
}

const copied = (viewer) =>
  [...viewer.raw.matchAll(/\]52;c;([\w+/=]*)/g)].map(([, text]) => Buffer.from(text, 'base64').toString());

t.test('w writes the view, or its marked rows, and asks before it overwrites', async (t) => {
  const viewer = await opened(t);
  await play(t, viewer, [
    ['&level != "warn"\rlls', 'sort took ms'],
    ['s', '↓'],
    ['l-wout.csv\r', 'wrote 3 rows to out.csv'],
  ]);
  const whole =
    'id,level,took ms,msg\n2,error,900,"disk, ""full"""\n3,info,40,cache cold\n9007199254740993,info,5,cache warm\n';
  t.equal(viewer.file('out.csv'), whole);
  await play(t, viewer, [
    ['jm', '1 marked'],
    ['wout.csv\r', 'overwrite it?'],
    ['n', 'out.csv was not written'],
  ]);
  t.equal(viewer.file('out.csv'), whole);
  await play(t, viewer, [
    ['wout.csv\ry', 'wrote 1 marked row'],
    ['Mwout.ndjson\r', 'wrote 3 rows to out.ndjson'],
  ]);
  t.equal(viewer.file('out.csv'), 'id,level,took ms,msg\n3,info,40,cache cold\n');
  t.match(viewer.file('out.ndjson'), '{"id":9007199254740993,"level":"info","took ms":5,"msg":"cache warm"}\n');
});

t.test('w writes Arrow, with types that fit every row', async (t) => {
  const input = '{"n":1}\n{"n":2.5}\n{"n":"many"}';
  const viewer = await opened(t, '', input);
  await play(t, viewer, [['wout.arrow\r', 'wrote 3 rows to out.arrow']]);
  t.equal(ttable(['-t', 'ndjson', `${viewer.cwd}/out.arrow`]).out, `${input}\n`);
});

t.test('a failed write says why, and leaves the old file', async (t) => {
  const rows = `seq -f '{"n":%.0f}' 5000`;
  const viewer = session(t, `echo old > big.csv; ${rows} | (ulimit -f 4; trap '' XFSZ; ttable -i)`, {
    captures: false,
    columns: 100,
  });
  await viewer.shows('row 1/5000 ');
  mkdirSync(`${viewer.cwd}/folder.csv`);
  await play(t, viewer, [
    ['wbig.csv\ry', /cannot write big.csv: the file size limit/],
    ['wno/such.csv\r', /cannot write no\/such.csv: no such/i],
    ['wfolder.csv\r', 'it is a directory'],
    ['wout.xls\r', 'end the name in .csv'],
    [`w${KEY.up}`, /out.xls$/],
  ]);
  t.strictSame([viewer.file('big.csv'), readdirSync(viewer.cwd).sort()], ['old\n', ['big.csv', 'folder.csv', 'mode']]);
});

t.test('y copies the cell, and Y the record', async (t) => {
  const viewer = await opened(t);
  await play(t, viewer, [
    ['y', 'copied the cell'],
    ['jY', 'copied the record'],
  ]);
  const [cell, record] = copied(viewer);
  t.strictSame([cell, JSON.parse(record)], ['9007199254740993', JSON.parse(LOG.split('\n')[1])]);
});

t.test('the command line that Q prints gives the same table', async (t) => {
  for (const [flags, keys, input] of [
    ['', '&cache\rllssl-'],
    ['--where "id != 3" -s msg', 'l!s'],
    ['-n 3', 'chttp\re=s'],
    ['', 'jl=', `{"items":[{"a":1,"b c":"it's"},{"a":2,"b c":"$(x) \\"y\\""}]}`],
    ['--tail 2', 'ss', 'a,b\n007,x\n1.50,y\n3,z'],
  ]) {
    const viewer = await opened(t, flags, input, { columns: 200 });
    viewer.type(`${keys}y`);
    const cellsIn = (text) => cellsOf(text.replace(/ [↑↓]|[↑↓] /g, ''));
    const cells = cellsIn(await viewer.shows('copied'));
    viewer.type('Q');
    const command = /^ttable .*/m.exec((await viewer.ended()).screen)[0];
    t.strictSame(cellsIn(shell(command, '', { cwd: viewer.cwd }).out), cells, command);
  }
});

t.test('filters of words, completion, and the value of a cell', async (t) => {
  const viewer = await opened(t);
  await play(t, viewer, [
    ['&cache COLD\r', 'row 0/0 of 4'],
    ['&cold cache\r', /cache cold.*\n└[\s\S]*row 1\/1 of 4/],
    ['&to\t', 'filter: col("took ms")'],
    [' > 50\r', 'row 1/2 of 4'],
    ['&\rl=', /row 1\/2 of 4.*level == "info"/],
    ['&\r!', /row 1\/2 of 4.*level != "info"/],
    ['&\rG$=', /404.*\n└[\s\S]*row 1\/1 of 4/],
  ]);
});

t.test('frequencies and the summary', async (t) => {
  const viewer = await opened(t);
  await play(t, viewer, [
    ['lf', /│ info +│ 2 █{16} │\n│ error +│ 1 █{8} +│[\s\S]*frequencies/],
    ['j\r', /row 1\/1 of 4.*level == "error"/],
    ['&\rS', /│ took ms .* 900 [\s\S]*summary/],
    [KEY.esc, 'col 2/5'],
  ]);
});

t.test('each frequency filters to as many rows as it counts', async (t) => {
  const values = [
    '1',
    '1.0',
    '"1"',
    '""',
    'null',
    '"null"',
    'true',
    '"a\\"b\\\\"',
    '"x\\ny"',
    '[1]',
    '9007199254740993',
    '9007199254740992',
    '"É"',
    '"é"',
  ];
  const input = `${values.flatMap((value, at) => Array((at % 3) + 1).fill(`{"v":${value}}`)).join('\n')}\n{"w":1}`;
  const viewer = await opened(t, '', input, { rows: 24 });
  viewer.type('f');
  const counts = cellsOf(await viewer.shows('frequencies'))
    .slice(1)
    .map((cells) => Number.parseInt(cells[1], 10));
  t.equal(
    counts.reduce((sum, count) => sum + count, 0),
    input.split('\n').length,
  );
  for (const [at, count] of counts.entries())
    await play(t, viewer, [
      [`${at + 1}G\r`, `row 1/${count} of `],
      ['&\rf', 'frequencies'],
    ]);
});

t.test('a number is not the same with a zero before it', async (t) => {
  await play(t, await opened(t, '', 'z,n\n2134,a\n02134,b\n02134,c'), [
    ['=', 'row 1/1 of 3'],
    ['&\r!', 'row 1/2 of 3'],
    ['&\rf', 'frequencies'],
    ['j\r', 'row 1/1 of 3'],
  ]);
});

t.test('Q prints no line that would give another table', async (t) => {
  await play(t, await opened(t, '', 'id,a,a\n1,x,p'), [['l-Q', 'no flag can tell the columns named a apart']]);
});

t.test('e expands a nested column, and folds it', async (t) => {
  const viewer = await opened(t, '-c level,http,msg');
  await play(t, viewer, [
    ['e', 'level is not nested'],
    ['chttp\re', /level │ http.status │ http.path │ msg/],
    ['ss', /├.*\n.* 500 │ \/b/],
    ['e', /level │ http +│ msg/],
  ]);
});

t.test('going to a row or a column, paging, and clicking', async (t) => {
  const input = Array.from({ length: 500 }, (_, at) => `{"n":${at + 1},"alpha":"a","beta":"b"}`).join('\n');
  await play(t, await opened(t, '', input), [
    ['100G', 'row 100/'],
    [':250\r', 'row 250/'],
    ['\x04', 'row 254/'],
    ['\x06', 'row 261/'],
    ['\x15', 'row 257/'],
    ['\x02', 'row 250/'],
    [':x\r', 'expected the number of a row'],
    ['cET\r', 'col 3/3'],
    ['calhpa\r', 'did you mean "alpha"'],
    ['g\x1b[<0;10;6M\x1b[<0;10;6m', /row 3\/500 +col 2\/3/],
  ]);
});

t.test('search: a pattern, a hit in a cut cell, and in the record', async (t) => {
  const input = `{"n":1,"t":"plain ("}\n{"n":2,"t":"${'filler '.repeat(60)}needle-42 end"}\n{"n":3,"t":"needle-7"}\n{"n":4,"t":"${'a'.repeat(60)}!"}`;
  const viewer = await opened(t, '', input, { columns: 50, rows: 9 });
  await play(t, viewer, [['/needle-\\d+\r', /needle-42[\s\S]*row 2\//]]);
  const lines = viewer.screen().split('\n');
  const lookOf = (row) => {
    const cell = viewer.cell(lines[row].indexOf('needle'), row);
    return [cell.getBgColor(), cell.isBold(), cell.isInverse(), cell.isUnderline()].join();
  };
  t.not(lookOf(4), lookOf(5), 'the current hit stands out');
  await play(t, viewer, [
    ['\r', /^n +2[\s\S]*more below/],
    ['/42 end\r', '42 end'],
    ['q/(\r', 'row 1/'],
    ['/(a+)+$\r', /too (long|slow)/],
  ]);
});

t.test('F follows a file as it grows, is truncated and is replaced', async (t) => {
  const viewer = await opened(t, '', '{"n":"one"}');
  const log = `${viewer.cwd}/log`;
  await play(t, viewer, [['F', 'following']]);
  appendFileSync(log, '{"n":"two"}\n{"n":"thr');
  await viewer.shows('row 2/2');
  appendFileSync(log, 'ee"}\n');
  await viewer.shows('row 3/3');
  writeFileSync(log, '{"n":"four"}\n');
  await viewer.shows('row 4/4');
  renameSync(log, `${log}.1`);
  appendFileSync(`${log}.1`, '{"n":"five"}\n');
  writeFileSync(log, '{"n":"six"}\n');
  t.strictSame(cellsOf(await viewer.shows('row 6/6')).flat(), ['n', 'one', 'two', 'three', 'four', 'five', 'six']);
  viewer.type('q');
  t.has(await viewer.ended(), { status: 0 });
});

t.test('-i takes --key', async (t) => {
  const events = `echo '{"k":"a","v":1}'; echo '{"k":"b","v":2}'; ${gate('go')}; echo '{"k":"a","v":3}'`;
  const viewer = session(t, `(${events}) | ttable -i --key k`, { captures: false });
  await viewer.shows('row 1/2');
  await play(t, viewer, [['ls', /│ a .* 1 │\n│ b /]]);
  viewer.open('go');
  t.ok(await viewer.shows(/│ b .* 2 │\n│ a .* 3 │\n└/));
});

t.test('the viewer filters by the value under the cursor, and writes rows in their own order', async (t) => {
  const run = session(t, `printf 'k,n\\na,1\\nb,2\\na,3\\n' | ttable -i`, { captures: false });
  await run.shows('│ b');
  run.type('=');
  await run.shows((screen) => !screen.includes('│ b') && screen.includes('3'));
  run.type('wkept.csv\r');
  t.equal(await until(() => run.file('kept.csv')), 'k,n\na,1\na,3\n');
});

t.test("the viewer's sort and filter go by meaning", async (t) => {
  const viewer = session(t, `printf 'size,k\\n1.5G,a\\n12K,b\\n900M,c\\n' | ttable -i`, { captures: false });
  await viewer.shows('900M');
  viewer.type('s');
  await viewer.shows(/12K[\s\S]*900M[\s\S]*1.5G/);
  viewer.type('&size > "1M"\r');
  await viewer.shows((screen) => !screen.includes('12K') && screen.includes('900M'));
  viewer.type('q');
  t.equal((await viewer.ended()).status, 0);
});
