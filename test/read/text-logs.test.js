import t from 'tap';
import { read } from '../support/engine.js';
import { ndjson, range, shell, tpick, ttable } from '../support/run.js';

const csv = (input, ...args) => ttable(['-t', 'csv', '--sample', 'all', '--no-formula-guard', ...args], input).out;
const TIME = '[04/Mar/2031:09:00:00 +0000]';

t.test('access logs', async (t) => {
  const log = String.raw`::1 - ann lee ${TIME} "GET /a\"b HTTP/1.1" 200 5 "-" "say \x22caf\xC3\xA9\x22"
192.0.2.1 - - ${TIME} "-" 408 -
192.0.2.1 - - ${TIME} "\x16\x03\xFC" 400 0 "-" "-" 0.003 up
a.example:80 192.0.2.1, 192.0.2.2 - - ${TIME} "GET / HTTP/2.0" 200 1 "-" "-"
`;
  t.equal(
    csv(log, '-c', 'vhost,client,user,method,path,status,agent,extra'),
    String.raw`vhost,client,user,method,path,status,agent,extra
,::1,ann lee,GET,"/a""b",200,"say ""café""",
,192.0.2.1,-,,-,408,,
,192.0.2.1,-,,\x16\x03\xFC,400,-,0.003 up
a.example:80,"192.0.2.1, 192.0.2.2",-,GET,/,200,-,
`,
  );
  t.equal(
    csv(log, '-c', 'time,_time', '--where', 'status == 408'),
    `time,_time\n${TIME.slice(1, -1)},2031-03-04T09:00:00Z\n`,
  );
  t.match(csv(log, '-c', 'value'), /^value\n"::1 - ann/);
});

t.test('#Fields lines may repeat and change', async (t) => {
  t.equal(csv('#Fields: a b\n1 "x y"\n#Fields: a b\n2 -\n#Fields: b c\nz z\t3\n'), 'a,b,c\n1,x y,\n2,-,\n,z z,3\n');
});

t.test('times and URLs are not LTSV', async (t) => {
  t.match(csv('http://a\thttps://b\nhttp://c\thttps://d\n'), /http:\/\/c,https:\/\/d/);
});

t.test('OTLP rows keep their resource, wherever it is written', async (t) => {
  const group = (name, ...lists) => ({
    scopeLogs: lists.map((list) => ({ logRecords: list.map((n) => ({ n })) })),
    resource: { name },
  });
  const input = ndjson([
    { resourceLogs: [group('a', [1], [2]), group('b', [], [3])] },
    { resourceLogs: [group('c', [4])] },
  ]);
  t.equal(csv(input, '--unwrap', '-c', 'n,resource.name'), 'n,resource.name\n1,a\n2,a\n3,b\n4,c\n');
});

t.test('--pattern', async (t) => {
  const pattern = ['--pattern', String.raw`^(?P<n>\d+)(?: (?<word>\w+))?$`];
  t.match(ttable([...pattern, '-t', 'csv'], '1 a\nno\n2\n'), {
    out: 'n,word\n1,a\n2,\n',
    err: /:2: .*does not match/,
    status: 1,
  });
  t.match(ttable(['--pattern', '(a)'], 'a\n'), { err: /no named group/, status: 2 });
  t.match(ttable(['--pattern', '^(?<a>(a+)+)$'], `${'a'.repeat(50)}!\n`).err, /takes too long/);
  t.match(tpick([...pattern, '--where', 'n > 1', '--filter', ''], '1 a\n2 b\n').out, /^[^a]*b/);
});

t.test('no line of a stack trace is a record, however the input is cut', async (t) => {
  const input = '{"n":1}\nError: no\n  5432\n"text"\n  {"n":0}\n  [\n    {"n":0}\n  ]\n7\n{"n":2}\n';
  t.equal(csv(input), 'n\n1\n2\n');
  for (const size of [1, 5]) t.same(read(input, {}, size), read(input));
  t.equal(csv('  {"n":1}\ntext\n  {"n":2}\n'), 'n\n1\n2\n');
});

t.test('a few records are found behind the prefix of a collector, but not in other text', async (t) => {
  const among = (plain, line) => `${range(8, () => plain).join('\n')}\n${line} {"level":"info","msg":"up"}\n`;
  t.match(csv(among('db-1 | ready', 'web-1 |')), /^prefix,level,msg\n/);
  t.match(csv(among('2031-03-04 09:00:00 INFO ready', '2031-03-04 09:00:00 INFO sent')), /^value\n/);
  t.match(csv(among('import os', 'entry1 =')), /^value\n/);
});

t.test('_file follows banners', async (t) => {
  const input = '{"n":0}\n==> a b <==\n{"n":1}\n\n==> empty <==\n\n==> c <==\nn=2 m=1\n\n==> a b <==\n{"n":3}\n';
  t.has(ttable(['-c', '_file,n', '-t', 'csv'], input), {
    out: '_file,n\nstdin,0\na b,1\nc,2\na b,3\n',
    err: '',
    status: 0,
  });
  const { out: output } = shell(
    `(printf '==> a <==\\nup\\n\\n='; printf '=> b <==\\ndown\\n') | ttable -c _file,value -t csv`,
  );
  t.equal(output, '_file,value\na,up\nb,down\n');
});
