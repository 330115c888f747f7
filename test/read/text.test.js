import t from 'tap';
import { read } from '../helpers/engine.js';
import { cellsOf, linesOf, needs, picture, shell, startTtable, until } from '../helpers/run.js';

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

t.test('banners do not defeat detection, and broken JSON is never plain lines', async (t) => {
  t.match(read('> app@1.0 start, wait\n[INFO] up\n{"a":1}\n'), {
    records: [{ a: '1' }],
    messages: [/input:1: /, /input:2: /],
  });
  t.match(read('HTTP/1.1 200 OK\r\n\r\n[\n  {"a": 1}\n]'), { records: [{ a: '1' }], messages: [/input:1: /] });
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
