import t from 'tap';
import { read, readBriefly } from '../support/engine.js';
import { cellsOf, linesOf, needs, picture, shell, startTtable, ttable, until } from '../support/run.js';

const table = (input, options) => {
  const { rows, records } = read(input, options, 7);
  return [
    [...new Set(rows.flat().map(([name]) => name))].join('|'),
    ...records.map((record) => Object.values(record).join('|')),
  ];
};

t.test('ps, with a row that overflows', async (t) => {
  t.strictSame(
    table(picture`
USER         PID %CPU %MEM    VSZ   RSS TTY      STAT START   TIME COMMAND
root           1  0.0  0.1 167744 11220 ?        Ss   06:27   0:01 /sbin/init splash
ann         4242 12.5  3.0 1234567890 5123456 pts/0 Sl+ 07:00 10:22 node  --flag a,b
root           2  0.0  0.0      0     0 ?        S    06:27   0:00 [kthreadd]
`),
    [
      'USER|PID|%CPU|%MEM|VSZ|RSS|TTY|STAT|START|TIME|COMMAND',
      'root|1|0.0|0.1|167744|11220|?|Ss|06:27|0:01|/sbin/init splash',
      'ann|4242|12.5|3.0|1234567890|5123456|pts/0|Sl+|07:00|10:22|node  --flag a,b',
      'root|2|0.0|0.0|0|0|?|S|06:27|0:00|[kthreadd]',
    ],
  );
});

t.test('df, docker and free', async (t) => {
  t.strictSame(
    table(picture`
Filesystem      Size  Used Avail Use% Mounted on
/dev/vda        252G   22G   80G  22% /
map auto_home   1.0K     0  1.0K   0% /Volumes/My Disk
`),
    [
      'Filesystem|Size|Used|Avail|Use%|Mounted on',
      '/dev/vda|252G|22G|80G|22%|/',
      'map auto_home|1.0K|0|1.0K|0%|/Volumes/My Disk',
    ],
  );
  t.strictSame(
    table(picture`
CONTAINER ID   IMAGE   CREATED        PORTS            NAMES
4c01db0b339c   nginx   17 hours ago   80/tcp, 81/tcp   web
d7886598dbe2   redis   2 days ago                      cache
`),
    [
      'CONTAINER ID|IMAGE|CREATED|PORTS|NAMES',
      '4c01db0b339c|nginx|17 hours ago|80/tcp, 81/tcp|web',
      'd7886598dbe2|redis|2 days ago|cache',
    ],
  );
  t.strictSame(
    table(picture`
               total        used   available
Mem:              23           0          23
Swap:              0           0
`).slice(0, 2),
    ['1|total|used|available', 'Mem:|23|0|23'],
  );
});

t.test('what is no table stays lines', async (t) => {
  const inputs = [
    ['My Documents', 'a, b.txt', 'notes.txt', 'x.md'],
    ['[2031] photo.jpg', '{id}.txt', '7'],
    ['{a,b}.txt', 'c.txt', 'd.txt'],
    ['total 8', '-rw-r--r-- 1 ann ann    5 Dec 20 06:27 a'],
    ['2031-01-01 10:00:00,123 INFO up', '2031-01-01 10:00:01,456 WARN slow'],
    ['0042', '0043'],
    ['It was late, and we left at once.', 'The road was dark, but it was dry.'],
    ['Mar  4 09:00:01 host cron[12]: job has started', 'Mar  4 09:00:02 host cron[12]: job is done'],
    ['2031-01-01 10:00:00 INFO  server is up', '2031-01-01 10:00:01 ERROR disk is full'],
    ['a1b2c3d Mend the reader', 'e4f5a6b Add a test', '0c1d2e3 Start'],
    ['HOME=/root', 'SHELL=/bin/sh', 'LANG=C'],
    ['Usage: x [options]', '  -a, --all    show all of them', '  -b, --brief  say less'],
    ['Dear team, thanks for coming.', 'As you know, we shipped late.'],
    ['func a() {}', 'func b() {}'],
    ['a(1);', 'b(2);'],
    ['A heading', '---------', 'Some words under it.'],
  ];
  for (const lines of inputs) t.strictSame(table(`${lines.join('\n')}\n`), ['value', ...lines]);
  t.strictSame(table('{"a":1}\r\n\r\nb', { from: 'lines' }), ['value', '{"a":1}', 'b']);
  t.strictSame(table('a b c d\ne f g\n', { from: 'text', inputHeader: false }), ['1|2|3', 'a|b|c d', 'e|f|g']);
});

t.test('the real commands', needs('ps', 'df'), async (t) => {
  const processes = linesOf(shell('ps aux | ttable -t ndjson').out).map((line) => JSON.parse(line));
  t.ok(processes.length > 1 && processes.every((row) => Object.keys(row).length === 11 && /^\d+:\d\d$/.test(row.TIME)));
  t.equal(cellsOf(shell('df -h | ttable').out)[0].at(-1), 'Mounted on');
});

t.test('what stands around aligned text', async (t) => {
  t.strictSame(
    readBriefly(picture`
procs ---memory--- -cpu-
 r  b   free  buff us id
 1  0 22824312 120 43 39
procs ---memory--- -cpu-
 r  b   free  buff us id
 0  0    512    16  0 100
`),
    {
      table: ['r|b|free|buff|us|id', '1|0|22824312|120|43|39', '0|0|512|16|0|100'],
      above: ['procs ---memory--- -cpu-'],
      below: [],
      messages: [],
    },
  );
  t.strictSame(
    readBriefly(picture`
  UNIT          ACTIVE  DESCRIPTION
  a.service     active  The first one
  b.socket      failed  Another

ACTIVE = Whether the unit is running.
2 loaded units listed.
`),
    {
      table: ['UNIT|ACTIVE|DESCRIPTION', 'a.service|active|The first one', 'b.socket|failed|Another'],
      above: [],
      below: ['ACTIVE = Whether the unit is running.', '2 loaded units listed.'],
      messages: [],
    },
  );
  t.strictSame(
    readBriefly(picture`
Internet sockets
Proto Queue Local Address  State
tcp       0 0.0.0.0:22     LISTEN
Local sockets (all of them)
Proto RefCnt Type       Path
unix  3      STREAM     /run/a b
`),
    {
      table: [
        'Proto|Queue|Local Address|State|RefCnt|Type|Path',
        'tcp|0|0.0.0.0:22|LISTEN|||',
        'unix||||3|STREAM|/run/a b',
      ],
      above: ['Internet sockets'],
      below: ['Local sockets (all of them)'],
      messages: [],
    },
  );
});

t.test('values that do not stand under their names', async (t) => {
  t.strictSame(
    table(picture`
  PID                  STARTED CMD
    1 Mon Dec  1 01:24:05 2031 init splash
   22 Tue Dec 12 01:24:05 2031 sh
`),
    ['PID|STARTED|CMD', '1|Mon Dec  1 01:24:05 2031|init splash', '22|Tue Dec 12 01:24:05 2031|sh'],
  );
  t.strictSame(
    table(picture`
State  Send-Q Local Address:Port Peer Address:PortProcess
LISTEN 511        127.0.0.1:8123      0.0.0.0:*    users:(("node"))
LISTEN 128          0.0.0.0:22        0.0.0.0:*
`),
    [
      'State|Send-Q|Local Address:Port|Peer Address:Port|Process',
      'LISTEN|511|127.0.0.1:8123|0.0.0.0:*|users:(("node"))',
      'LISTEN|128|0.0.0.0:22|0.0.0.0:*',
    ],
  );
});

t.test('names with signs in them, a long legend, and a count', async (t) => {
  t.strictSame(
    table(picture`
NAME   CPU %     MEM USAGE / LIMIT
web    0.00%     3.5MiB / 7.667GiB
db     1.20%     35.5MiB / 7.667GiB
(2 rows affected)

CPU    = The share of the processors that it has used.
`),
    ['NAME|CPU %|MEM USAGE / LIMIT', 'web|0.00%|3.5MiB / 7.667GiB', 'db|1.20%|35.5MiB / 7.667GiB'],
  );
});

t.test('a box with a title in it, or a footer, or a rule to close it', async (t) => {
  const inputs = [
    '+--------+\n| Users  |\n+----+---+\n| id | n |\n+----+---+\n| 1  | a |\n| 2  |   |\n+----+---+\n',
    ttable(['--title', 'Users', '--footer', 'two'], 'id,n\n1,a\n2,\n').out,
    '----|---\n id | n\n----|---\n 1  | a\n 2  | \n----|---\n',
  ];
  for (const input of inputs) t.strictSame(readBriefly(input).table, ['id|n', '1|a', '2|'], input);
});

t.test('a listing has no header', async (t) => {
  t.has(
    readBriefly(picture`
total 8
-rw-r--r--  1 ann ann    5 Dec 20 06:27 my notes
drwxr-xr-x 12 ann ann 4096 May  9  2031 src
`),
    {
      table: [
        '1|2|3|4|5|6|7|8|9',
        '-rw-r--r--|1|ann|ann|5|Dec|20|06:27|my notes',
        'drwxr-xr-x|12|ann|ann|4096|May|9|2031|src',
      ],
      above: ['total 8'],
    },
  );
});

t.test('drawn cells of several lines, lone columns, and records written downwards', async (t) => {
  const forms = {
    psql: ' id | note | n \n----+------+---\n  1 | a   +| 2\n    | b   +| \n    | c    | \n(1 row)\n',
    'psql, expanded': '-[ RECORD 1 ]\nid   | 1\nnote | a   +\n     | b   +\n     | c\nn    | 2\n',
    mysql: '+----+-------+---+\n| id | note  | n |\n+----+-------+---+\n|  1 | a\nb\nc | 2 |\n+----+-------+---+\n',
    'mysql, vertical': '******* 1. row *******\n  id: 1\nnote: a\nb\nc\n   n: 2\n1 row in set (0.00 sec)\n',
  };
  for (const [name, input] of Object.entries(forms)) t.strictSame(table(input), ['id|note|n', '1|a\nb\nc|2'], name);
  t.strictSame(table(' count \n-------\n    12\n(1 row)\n'), ['count', '12']);
  t.strictSame(table("'id','it''s'\n1,'a,b'\n"), ["id|it's", '1|a,b']);
  t.has(
    readBriefly(
      '┌───────┬─────────┐\n│  id   │  name   │\n│ int32 │ varchar │\n├───────┼─────────┤\n│     1 │ a       │\n├───────┴─────────┤\n│ 1 rows          │\n└─────────────────┘\n',
    ),
    { table: ['id|name', '1|a'], below: ['int32, varchar', '1 rows'] },
  );
});

t.test('more real commands', needs('free', 'vmstat', 'dpkg'), async (t) => {
  const rows = (command) => linesOf(shell(`${command} | ttable -t ndjson`).out).map((line) => JSON.parse(line));
  t.ok(rows('ls -l /usr').some((row) => row[9] === 'bin'));
  t.ok(rows('du -s /usr/games /etc').some((row) => row[2] === '/etc'));
  t.match(rows('vmstat'), [{ r: /^\d+$/, id: /^\d+$/ }]);
  t.match(rows('dpkg -l dpkg'), [{ Name: 'dpkg', Description: 'package management' }]);
});

t.test('banners do not defeat detection, and broken JSON is never plain lines', async (t) => {
  t.match(read('> app@1.0 start, wait\n[INFO] up\n{"a":1}\n'), {
    records: [{ a: '1' }],
    messages: [/input:1: /, /input:2: /],
  });
  t.match(read('Fetched it all\r\n\r\n[\n  {"a": 1}\n]'), { records: [{ a: '1' }], messages: [/input:1: /] });
  for (const input of ["{'a': 1, 'b': 2}\n", '{a: 1}\n', '{"a":1,"b"\n', '[{"a":1,]']) {
    const { records, messages } = read(input);
    t.match([records.length, messages[0]], [0, /broken JSON|cut off/], input);
  }
});

t.test('live text shows as it comes, and a slow banner still gives way to JSON', async (t) => {
  const server = startTtable(t);
  server.write('starting\n');
  await until(() => server.out.includes('starting'));
  server.write('{"port":80}\n');
  t.ok(await until(() => /port │\n.*\n.* 80 │/.test(server.out)));
  const csv = startTtable(t);
  csv.write('a,b\r\n1,2\r\n');
  await until(() => csv.out.includes('│ 1 │ 2 │'));
  csv.write('3,4\r\n');
  t.ok(await until(() => csv.out.includes('│ 3 │ 4 │')));
});
