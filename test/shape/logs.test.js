import t from 'tap';
import { render } from '../support/engine.js';
import { linesOf, ndjson, program, startTtable, tpick, ttable, until } from '../support/run.js';

const rowsOf = (input, config) => {
  const { out, messages } = render(input, { to: 'tsv', ...config });
  return { rows: linesOf(out).slice(1), notes: messages.join('\n') };
};
const ROLES = ['_time', '_level', '_msg'];
const ISO = '2031-03-04T09:00:01Z';
const inner = JSON.stringify({ level: 40, time: 1930381201, msg: 'slow' });

// biome-ignore format: a table
const LOGGERS = {
  pino: { level: 40, time: 1930381201, pid: 7, msg: 'slow' },
  bunyan: { name: 'app', level: 40, msg: 'slow', time: ISO, v: 0 },
  winston: { level: 'warn', message: 'slow', timestamp: ISO },
  zap: { level: 'warn', ts: 1930381201, caller: 'a.go:1', msg: 'slow' },
  zerolog: { level: 'warn', time: '2031-03-04T10:00:01+01:00', message: 'slow' },
  slog: { time: ISO, level: 'WARN+1', msg: 'slow' },
  logrus: { level: 'warning', msg: 'slow', time: ISO },
  logging: { created: 1930381201, levelno: 30, message: 'slow' },
  structlog: { event: 'slow', level: 'warning', timestamp: ISO },
  Serilog: { '@t': ISO, '@mt': 'slow', '@l': 'Warning' },
  tracing: { timestamp: ISO, level: 'WARN', fields: { message: 'slow', time: 3 }, target: 'app' },
  ECS: { '@timestamp': ISO, log: { level: 'warn' }, message: 'slow' },
  'flat ECS': { '@timestamp': ISO, 'log.level': 'warn', message: 'slow' },
  'Google Cloud': { timestamp: ISO, severity: 'WARNING', jsonPayload: { message: 'slow' } },
  journald: { __REALTIME_TIMESTAMP: '1930381201', PRIORITY: '4', MESSAGE: 'slow' },
  MongoDB: { t: { $date: ISO }, s: 'W', c: 'NETWORK', msg: 'slow' },
  Caddy: { level: 'warn', ts: 1.930381201e9, logger: 'http', msg: 'slow' },
  OTLP: { timeUnixNano: '0', observedTimeUnixNano: '1930381201', severityNumber: 13, body: { stringValue: 'slow' } },
  Docker: { log: `${inner}\n`, stream: 'stdout', time: '2031-03-04T09:00:09Z' },
  Monolog: { message: 'slow', level: 300, datetime: ISO },
  'a duration named time': { time: 12.5, ts: ISO, level: 'warn', msg: 'slow' },
};

t.test('the roles of each logger are found', async (t) => {
  for (const [name, record] of Object.entries(LOGGERS))
    t.strictSame(rowsOf(ndjson([record]), { select: ROLES }), { rows: [`${ISO}\twarn\tslow`], notes: '' }, name);
  t.strictSame(rowsOf(ndjson([{ '@t': ISO, '@m': 'up' }]), { select: ['_level'] }).rows, ['info']);
  t.match(ttable(['--explain'], ndjson([LOGGERS.MongoDB])).out, /roles: +time: t.\$date\n +level: s\n +msg: msg\n/);
});

t.test('a line of a plain text log has roles, and a stack trace has those of its entry', async (t) => {
  const inZone = (line) =>
    ttable(['-f', 'lines', '-c', ROLES.join(), '-t', 'tsv', '--hide-header'], line, { env: { TZ: 'Asia/Tokyo' } }).out;
  t.equal(inZone('2031-03-04 18:00:01,250 - app - WARNING - slow\n'), '2031-03-04T09:00:01.250Z\twarn\tslow\n');
  for (const line of [
    `${ISO} [main] WARN slow`,
    `[${ISO}] [core:warn] slow`,
    `WARN ${ISO} slow`,
    `<12>1 ${ISO} slow`,
    `${ISO} host app[7]: warning: slow`,
  ])
    t.strictSame(rowsOf(`${line}\n`, { from: 'lines', select: ROLES }).rows, [`${ISO}\twarn\tslow`], line);
  for (const delimiter of ['\t', ' | ']) {
    const lines = [
      ['INFO', 'up'],
      ['WARN', 'slow'],
    ].map((parts) => `${[ISO, ...parts].join(delimiter)}\n`);
    t.strictSame(rowsOf(lines.join(''), { level: 'warn', select: ROLES }).rows, [`${ISO}\twarn\tslow`]);
  }
  const log = `${ISO} INFO no ERROR so far\n${ISO} ERROR boom\nTraceback:\n  at f\nValueError: x\n${ISO} INFO up\n`;
  t.strictSame(rowsOf(log, { level: 'error' }).rows, [`${ISO} ERROR boom`, 'Traceback:', '  at f', 'ValueError: x']);
  t.strictSame(rowsOf(log, { group: '_level' }).rows, ['info\t2', 'error\t1']);
});

t.test('epoch times keep their digits', async (t) => {
  const input = '{"ts":1930381201000000005}\n{"ts":"1930381201000000004"}\n{"ts":1930381200.5}\n';
  t.strictSame(rowsOf(input, { select: ['_time'], sort: '_time' }).rows, [
    '2031-03-04T09:00:00.5Z',
    '2031-03-04T09:00:01.000000004Z',
    '2031-03-04T09:00:01.000000005Z',
  ]);
  const bound = '2031-03-04T09:00:01.000000005Z';
  for (const config of [{ since: bound }, { where: `ts >= "${bound}"` }])
    t.strictSame(rowsOf(input, config).rows, ['1930381201000000005']);
  t.equal(rowsOf(input, { until: bound }).rows.length, 2);
  t.strictSame(
    rowsOf('{"at":1930381202}\n{"at":1930381201000}\n', { sort: 'at', columns: { at: { type: 'time' } } }).rows,
    ['1930381201000', '1930381202'],
  );
});

t.test('levels go by severity, except under -s level', async (t) => {
  const input = ndjson(['WARNING', 'error', 'info', 'odd'].map((level) => ({ level })));
  t.strictSame(rowsOf(input, { sort: '_level' }).rows, ['info', 'WARNING', 'error', 'odd']);
  t.strictSame(rowsOf(input, { sort: 'level' }).rows, ['error', 'info', 'odd', 'WARNING']);
  t.strictSame(rowsOf(input, { agg: 'min(_level),max(_level)' }).rows, ['info\terror']);
  t.strictSame(rowsOf(input, { where: 'level == "warn"' }).rows, ['WARNING']);
  t.match(rowsOf(input, { where: '"warn" > level' }), { rows: ['info'], notes: 'such as "odd"' });
  t.strictSame(rowsOf(input, { level: 'warn' }), {
    rows: ['WARNING', 'error'],
    notes: 'note: --level leaves out 1 row with no level',
  });
  t.strictSame(rowsOf('{"PRIORITY":"3"}\n{"PRIORITY":"6"}\n', { where: 'PRIORITY >= "warn"' }).rows, ['3']);
});

t.test("a logger's own word equals only itself", async (t) => {
  const input = ndjson(['verbose', 'debug', 20].map((level) => ({ level })));
  t.strictSame(rowsOf(input, { where: 'level == "verbose"' }).rows, ['verbose', '20']);
});

t.test('an open stream that lacks the role says why it shows nothing', async (t) => {
  const run = startTtable(t, ['--level', 'warn']);
  run.write('{"a":1}\n');
  t.ok(await until(() => run.err.includes('--role level=PATH')));
});

t.test('a virtual column appears only when selected, and a real one wins', async (t) => {
  const record = ndjson([LOGGERS.pino]);
  t.equal(render(record, { to: 'ndjson', where: '_level == "warn"', sort: '_time', exclude: ['_msg'] }).out, record);
  t.strictSame(rowsOf(record, { select: ['_level', '*'] }).rows, ['warn\t40\t1930381201\t7\tslow']);
  t.strictSame(rowsOf('{"_level":"mine","level":40}\n', { select: ['_level'] }).rows, ['mine']);
  t.match(ttable(['-c', '_time'], '{"a":1}\n'), { status: 1, err: '--role time=PATH' });
});

t.test('--since is local unless it has a zone', async (t) => {
  const input = ndjson([{ ts: '2031-03-03T14:59:59Z' }, { ts: '2031-03-03T15:00:00Z' }]);
  const count = (flags, rows = input) =>
    linesOf(ttable([...flags, '-t', 'ndjson'], rows, { env: { TZ: 'Asia/Tokyo' } }).out).length;
  t.strictSame([count(['--since', '2031-03-04']), count(['--since', '2031-03-04T00:00Z'])], [1, 0]);
  const recent = ndjson([3 * 86_400, 0].map((age) => ({ ts: Date.now() - 1000 * age })));
  t.strictSame([count(['--since', 'yesterday'], recent), count(['--until', '1h'], recent)], [1, 1]);
  t.match(ttable(['--since', 'soon'], input), { status: 2, err: 'or an age such as 10m' });
});

t.test('--grep searches values at any depth, through escapes', async (t) => {
  const input = String.raw`{"n":1,"a":[{"b":"caf\u00e9 \"X\""}]}
{"n":2,"café":{"null":null},"b":"x1.5"}
{"n":3,"a":"CAFÉ","b":105,"c":"\u0078"}
`;
  const found = (grep) => rowsOf(input, { grep, select: ['n'] }).rows.join();
  t.strictSame(['café', 'CAFÉ', '"x"', 'null', '1.5', 'x', ['café', '105']].map(found), [
    '1,3',
    '3',
    '1',
    '',
    '2',
    '1,2,3',
    '3',
  ]);
});

t.test('the library and tpick have the same options', async (t) => {
  const rows = [
    { how: 'info', at: ISO },
    { how: 'error', at: ISO },
  ];
  const options = `{ role: { level: 'how', time: 'at' }, level: 'warn', since: new Date(0), select: ['_level'], to: 'csv' }`;
  t.equal(
    program(`import { renderTable } from 'ttable'; console.log(renderTable(${JSON.stringify(rows)}, ${options}))`).out,
    '_level\nerror\n\n',
  );
  t.equal(tpick(['--role', 'level=how', '--level', 'warn', '-f', ''], ndjson(rows)).out, ndjson(rows.slice(1)));
});
