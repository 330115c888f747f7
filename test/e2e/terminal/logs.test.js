import { readFileSync } from 'node:fs';
import t from 'tap';
import { ROOT } from '../../support/run.js';
import { KEY, play, session } from '../../support/terminal.js';

const LOGS = `${ROOT}test/fixtures/logs`;
const env = { TZ: 'Europe/Berlin', LOGS };
const start = (t, line, columns = 80) => session(t, line, { captures: false, columns, rows: 40, env });
const screenOf = async (...args) => `${(await start(...args).ended()).screen.replace(/^before\n|\nafter$/g, '')}\n`;

t.jobs = 2;

for (const name of ['pino', 'bunyan', 'zap', 'mongodb', 'tracing', 'docker', 'python']) {
  t.test(`the screens of ${name}`, async (t) => {
    const screens = await Promise.all([80, 120].map((width) => screenOf(t, `ttable "$LOGS/${name}.log"`, width)));
    t.equal(screens.join(''), readFileSync(`${LOGS}/${name}.screens`, 'utf8'));
  });
}

t.test('plain lines go with the record above, and are not rows', async (t) => {
  const screen = await screenOf(
    t,
    'ttable "$LOGS/pino.log" --where "level == 40" -c level,time,hostname,port; echo; ttable "$LOGS/pino.log" --tail 1',
  );
  const [filtered, tail] = screen.split('\n\n');
  t.match(filtered, /23:59:59\.500.*\n│ Warning: a plain line +│\n│ {5}at connect.*\n└/);
  t.match(tail, /payment failed[\s\S]*the last words/);
  t.notMatch(tail, 'Warning');
});

t.test('a plain line is shown as soon as it comes, and broken JSON is reported', async (t) => {
  const terminal = start(
    t,
    `{ head -2 "$LOGS/pino.log"; read </dev/tty; printf 'late\\n{"level":}\\n{}\\n'; read </dev/tty; } | ttable`,
  );
  await play(t, terminal, [
    ['', 'slow query'],
    [KEY.enter, /│ late +│/],
    ['', 'broken JSON'],
  ]);
});

t.test('--verbatim and --format show what was asked for', async (t) => {
  t.match(await screenOf(t, 'ttable "$LOGS/zap.log" --verbatim'), /dpanic │ +1930377602\.5 /);
  t.match(await screenOf(t, 'ttable "$LOGS/zap.log" --format ts=%.1f'), /1930377602\.5 │ fatal/);
});

t.test('a level alone does not make a log', async (t) => {
  const screen = await screenOf(t, `printf 'message,level,time\\nhi,3,2031-03-04T08:00:00Z\\n' | ttable -f csv`);
  t.match(screen, /hi +│ +3 │ 2031-03-04T08:00:00Z/);
});

t.test('a cut cell shows the text of --grep', async (t) => {
  t.match(await screenOf(t, 'ttable "$LOGS/zap.log" "$LOGS/zap.log" --grep request'), /│ ….* request +│/);
});

t.test('the viewer shows a stack line by line, and saves the values as written', async (t) => {
  const terminal = start(t, 'grep ^{ "$LOGS/pino.log" | ttable -i');
  await play(t, terminal, [
    ['', /23:59:58\.012 +│ info[\s\S]*2031-03-04 UTC\+01:00/],
    [`G${KEY.enter}`, /Error: refused\n +at pay/],
    ['q', 'row 3/3'],
    [`wout.csv${KEY.enter}`, '3 rows'],
  ]);
  t.match(terminal.file('out.csv'), /^level,time,pid,.*\n30,1930431598012,71,/);
});
