import { gzipSync } from 'node:zlib';
import t from 'tap';
import { readBriefly } from '../support/engine.js';
import { cellsOf, picture, shell, startTtable, tpick, ttable, until } from '../support/run.js';

const csv = (input, ...flags) => ttable(['-t', 'csv', ...flags], input);

t.test('a flag outranks the name, which outranks a guess, but not a record that parses', async (t) => {
  const cwd = t.testdir({
    'a.csv': 'NAME   AGE\nann     31\n',
    'b.tsv': 'name\nLee, Ann\n',
    'c.csv': '{"a":1}\n',
    'd.csv': 'a,b;c\n1,2;3\n',
  });
  const run = (...args) => ttable(['-t', 'ndjson', ...args], '', { cwd });
  t.equal(run('a.csv').out, '{"NAME   AGE":"ann     31"}\n');
  t.equal(run('a.csv', '--from', 'text').out, '{"NAME":"ann","AGE":"31"}\n');
  t.equal(run('b.tsv').out, '{"name":"Lee, Ann"}\n');
  t.match(run('c.csv'), { out: '{"a":1}', err: 'despite its name' });
  t.equal(run('d.csv').out, '{"a":"1","b;c":"2;3"}\n');
});

t.test('a guess ends with its file', async (t) => {
  const cwd = t.testdir({ de: 'k;n\na;1.200\nb;0,5\n', en: 'k,n\nc,1.200\nd,0.25\n' });
  for (const files of [
    ['de', 'en'],
    ['en', 'de'],
  ])
    t.equal(ttable([...files, '-s', 'n', '-c', 'k', '-t', 'csv'], '', { cwd }).out, 'k\nd\nb\nc\na\n');
});

t.test('a line that is passed over is above the table, under it, or in a note', async (t) => {
  const input = 'Stock\nitem,n\n# checked\nrake,1\n';
  t.has(ttable([], input), {
    err: '',
    out: picture`
Stock
┌──────┬───┐
│ item │ n │
├──────┼───┤
│ rake │ 1 │
└──────┴───┘
# checked
`,
  });
  t.has(csv(input), {
    status: 0,
    out: 'item,n\nrake,1\n',
    err: 'ttable: stdin:1: passed over: Stock\nttable: stdin:3: passed over: # checked\n',
  });
  t.match(ttable(['--title', 'Mine'], input).err, 'passed over: Stock');
  for (const flags of [['-t', 'markdown'], ['--screen-reader']])
    t.match(ttable(flags, input).out, /Stock[\s\S]*rake[\s\S]*# checked/);
  t.match(ttable([], `a,b\n1,2\n${'# \x1b[2J\n'.repeat(25)}`).out, /(# ␛\[2J\n){20}… and 5 more lines passed over\n$/);
});

t.test('a close call gets a note', async (t) => {
  t.match(csv('a,b;c;d\nx,y;z;w\n'), { status: 0, err: /both ";" and "," could be the delimiter/ });
  t.match(csv('ID   DATA\n1    {"a":1}\n2    {"a":2}\n'), {
    out: /^ID,DATA\n/,
    err: /read as text, but could be prefixed/,
  });
});

t.test('--explain', async (t) => {
  const input = gzipSync(Buffer.from('\ufeffStock\n\nitem;n\n# checked\nrake;1\n', 'utf16le'));
  t.has(ttable(['--explain'], input), {
    err: '',
    status: 0,
    out: picture`
input:       stdin
compression: gzip
encoding:    utf-16le
format:      csv, by its content
delimiter:   ;
header:      yes
passed over: Stock
             # checked
meanings:    item: text
             n: number
flags:       --from csv --encoding utf-16le --delimiter ';' --skip 2 --input-header
`,
  });
  const endless = startTtable(t, ['--explain']);
  endless.write('{"a":1}\n');
  t.strictSame([await endless.status, /format: +json/.test(endless.out)], [0, true]);
});

t.test('the flags that --explain gives read the same rows', async (t) => {
  const inputs = [
    '1;2,5\n3;4,5\n',
    'sep=:\na:b\n1:2\n',
    'Found\nA    B\nx    1\n',
    'total 2\n  1 a\n 22 b\n',
    'a=1 b=2\n',
    'w | {"a":1}\n',
    'data: {"a":1}\n\n',
    '|a|\n|-|\n|1|\n',
    ' a | b\n---+---\n 1 | 2\n',
    'a = 1\nb = 2\n\na = 3\nb = 4\n',
    'prose\n',
  ];
  for (const input of inputs) {
    const flags = /^flags: +(.*)/m.exec(ttable(['--explain'], input).out)[1];
    t.equal(shell(`ttable -t csv ${flags}`, input).out, csv(input).out, flags);
  }
});

t.test('naming "value" keeps lines, unless there is such a column or a plain header', async (t) => {
  for (const input of ['a=1 b=2\n', 'w | {"a":1}\n', '| a |\n|---|\n| 1 |\n', '  1 a\n 22 b\n'])
    t.has(ttable(['-c', 'value', '--hide-header', '-t', 'tsv'], input), { out: input, err: '' }, input);
  t.equal(csv('key=a value=2\n', '-c', 'value').out, 'value\n2\n');
  t.match(csv('Key,Value\na,1\n', '-c', 'value'), { status: 2, err: 'did you mean "Value"' });
});

t.test('tpick takes text for lines unless it is named', async (t) => {
  for (const [from, line, record] of [
    ['logfmt', 'a=1 b=2\n', '{"a":"1","b":"2"}\n'],
    ['ndjson', 'w | {"a":1}\n', '{"prefix":"w","a":1}\n'],
  ])
    t.strictSame([tpick(['-f', ''], line).out, tpick(['-f', '', '--from', from], line).out], [line, record]);
});

t.test('the header of CSV', async (t) => {
  const header = (input, options) => readBriefly(input, options).table[0];
  const named = [
    '0,1,2\n5,7,9\n',
    'n,2030-01-01\nx,5\n',
    'a,b\nc,d\n',
    ',0\n0,5\n1,7\n',
    'id,10\nx,y\n',
    'n,25,50,75\nx,1,9,4\n',
  ];
  for (const input of named)
    t.equal(header(input), input.split('\n')[0].replaceAll(',', '|').replace(/^\|/, '1|'), input);
  const bare = [
    '2029,north\n2030,south\n',
    'ann,2031-03-04\nbo,2031-03-05\n',
    '1,5;2,5\n3,5;4,5\n',
    '# x y\n1.5,2\n3,4\n',
    '7,3\n',
  ];
  for (const input of bare) t.equal(header(input), '1|2', input);
  t.equal(header('1.5,2\n3,4\n', { inputHeader: true }), '1.5|2');
});

t.test('rows of CSV that only look like comments or titles', async (t) => {
  t.strictSame(readBriefly('code,name\n#fff,white\n# 1,first\n').table, ['code|name', '#fff|white', '# 1|first']);
  t.strictSame(readBriefly('# x,y\n1,2\n').table, ['# x|y', '1|2']);
  t.equal(readBriefly(`${'Note: long\n'.repeat(300)}a,b,c\nx,1,2\n`).table.join(), 'a|b|c,x|1|2');
  t.has(readBriefly('Sure, here:\n```\na,b\n1,2\n```\nEnjoy, friend.\n'), {
    table: ['a|b', '1|2'],
    below: ['```', 'Enjoy, friend.'],
  });
  t.has(readBriefly('```json\n[{"a":1}]\n```\n'), { table: ['a', '1'], messages: { length: 0 } });
});

t.test('logfmt', async (t) => {
  t.strictSame(
    readBriefly('10:00 app[web]: at=info cached path=/a?b=c dir="C:\\dir" msg=two more words n=\n', { from: 'logfmt' })
      .table,
    ['prefix|at|cached|path|dir|msg|n', '10:00 app[web]|info|true|/a?b=c|C:\\dir|two more words|'],
  );
  t.strictSame(readBriefly('a=1, b=x, c=y\n').table, ['a|b|c', '1|x|y']);
  t.match(readBriefly('a=1 b=2\npanic: oh\na=3 b="cut\na=5 b=6\na=7 b=8\n'), {
    table: ['a|b', '1|2', '5|6', '7|8'],
    messages: [/warn: input:2: .*panic/, /warn: input:3: .*never closed/],
  });
});

t.test('a record after a prefix is whole, or reported', async (t) => {
  t.match(readBriefly('Attaching to a, b\n[0] {"a":1,"b":2}\n[1] {"x":{"a":9}\n[pod/b] 10:00 {"a":3} \nb | \n'), {
    table: ['prefix|a|b', '[0]|1|2', '[pod/b] 10:00|3|'],
    messages: { length: 2, 0: /input:1: .*no JSON record/, 1: /input:3: broken JSON/ },
  });
  t.strictSame(readBriefly('id\tdata\n1\t{"a":1}\n').table, ['id|data', '1|{"a":1}']);
});

t.test('server-sent events', async (t) => {
  t.match(
    readBriefly(
      ': ping\n\nevent: add\nid: 7\ndata: {"id":\ndata: 1}\n\ndata: {"id":2}\ndata: text\n\ndata: {"id":\n\n',
    ),
    {
      table: ['event|event_id|id|value', 'add|7|1|', '||2|', '|||text', '|||{"id":'],
      messages: { length: 0 },
    },
  );
});

t.test('each kind of log shows its rows while the input is open, after a slow banner too', async (t) => {
  for (const [banner, record] of [
    ['', 'data: {"port":80}\n'],
    ['starting\n', 'web | {"port":80}\n'],
    ['starting\n', 'at=up port=80\n'],
    ['', '| port |\n|---|\n| 80 |\n'],
    ['', 'HOST   port\na        80\n'],
  ]) {
    const run = startTtable(t);
    run.write(banner);
    await until(() => run.out.includes(banner.trim()));
    run.write(record);
    await until(
      () => / 80 │/.test(run.out),
      () => run.out,
    );
    t.equal(cellsOf(run.out).at(-2).at(-1), 'port', record);
  }
});

t.test('a banner that was shown before the records came leaves no column behind', async (t) => {
  const run = startTtable(t);
  run.write('listening on port 3000\n');
  await until(() => run.out.includes('listening'));
  run.child.stdin.end('{"a":1}\n');
  await run.status;
  t.strictSame(cellsOf(run.out), [['value'], ['listening on port 3000'], ['a'], ['1']]);
});

t.test('a banner that looks like columns does not defeat the records after it', async (t) => {
  for (const banner of ['INFO  starting\nINFO  ready\n', 'Starting,please wait\nListening,ready\n']) {
    const run = startTtable(t, ['-c', '*,a']);
    run.write(banner);
    await until(() => run.out.includes('ready'));
    run.child.stdin.end('{"a":1,"b":2}\n');
    t.strictSame([await run.status, run.err, cellsOf(run.out).at(-1).slice(-2)], [0, '', ['2', '1']]);
  }
});

t.test('text is taken for CSV only as a person would take it', async (t) => {
  const header = (...args) => cellsOf(ttable(...args).out)[0];
  t.strictSame(header([], 'proc on /proc (rw,relatime)\nsys on /sys (rw,nodev)\n'), ['value']);
  t.strictSame(header([], 'GET / 200 (X11; Linux) (KHTML, like Gecko)\n'.repeat(3)), ['value']);
  t.strictSame(header([], 'name,,\nAl,30,x\nBo,4,x\n'), ['name', '2', '3']);
  t.strictSame(header([], 'Sales,,\nRegion,2030,2031\nNorth,4,5\n'), ['Region', '2030', '2031']);
  t.strictSame(header(['ids.csv'], '', { cwd: t.testdir({ 'ids.csv': 'id\n1\n20\n' }) }), ['id']);
});

t.test('an event whose blank line was filtered out does not wait for the next', async (t) => {
  const run = startTtable(t, ['-f', 'sse', '-t', 'csv']);
  run.write('data: {"a":1}\n');
  t.ok(await until(() => run.out === 'a\n1\n'));
});
