import t from 'tap';
import { until } from '../../support/run.js';
import { gate, KEY, session } from '../../support/terminal.js';

const shown = (t, line, options) => session(t, line, { captures: false, ...options });
const ASK = `read -rsp 'Password: ' p </dev/tty`;
const SILENCE = 'exec tail -f /dev/null';
const onLinux = { skip: process.platform !== 'linux' && 'only Linux tells who reads the terminal' };

t.test('a producer asks for a password before its first line', async (t) => {
  const menu = session(t, `(${ASK}; echo "got $p") | tpick`);
  await menu.shows('Password:');
  menu.type('secret\r');
  t.notMatch(await menu.shows('❯ got secret'), 'waiting');
  menu.type('\r');
  t.has(await menu.ended(), { out: 'got secret\n', status: 0 });

  const viewer = shown(t, `(${ASK}; echo "{\\"p\\":\\"$p\\"}") | ttable -i`);
  await viewer.shows('Password:');
  viewer.type('secret\r');
  await viewer.shows('│ secret │');
  viewer.type('q');
  t.has(await viewer.ended(), { status: 0 });
});

t.test('a producer asks once the menu is open', onLinux, async (t) => {
  const menu = session(t, `(echo first; ${gate('go')}; ${ASK}; echo "got $p") | tpick`);
  await menu.shows('❯ first');
  menu.open('go');
  await menu.shows('waiting for an answer');
  menu.type('secret\r');
  await menu.shows('got secret');
  menu.type('got\r');
  t.has(await menu.ended(), { out: 'got secret\n', status: 0 });
});

t.test('a slow producer gets a sign of life, and Ctrl-C ends the wait', async (t) => {
  for (const command of ['tpick', 'ttable -i']) {
    const waiting = shown(t, `(${SILENCE}) | ${command}`);
    await waiting.shows('waiting for input');
    waiting.type('\x03');
    const { status, screen } = await waiting.ended();
    t.strictSame([status, screen.includes('waiting')], [130, false], command);
  }
});

t.test('the keys are taken back from a process that changes the mode', async (t) => {
  const menu = session(
    t,
    `(seq 3; ${gate('go')}; stty sane </dev/tty; until stty -a </dev/tty | grep -q -- -icanon; do sleep 0.02; done; echo 44) | tpick`,
  );
  await menu.shows('3/3');
  menu.open('go');
  await menu.shows('4/4');
  menu.type('44');
  await menu.shows('1/4');
  menu.type('\r');
  t.has(await menu.ended(), { out: '44\n' });
});

t.test("a producer's standard error is healed at the next frame, or by Ctrl-L", async (t) => {
  const menu = session(t, `(echo a; echo b; ${gate('go')}; printf 'one\\ntwo\\n' >&2; ${gate('end')}) | tpick`);
  await menu.shows('❯ a');
  menu.open('go');
  await menu.shows('two');
  menu.type(KEY.down);
  const screen = await menu.shows(/> .*2\/2.*\n {2}a\n❯ b$/);
  t.equal(screen.split('❯').length, 2, 'one item is current');
  menu.type('\r');
  menu.open('end');
  t.has(await menu.ended(), { out: 'b\n' });

  const viewer = shown(t, `(echo '{"a":1}'; ${gate('go')}; exec >&-; ${gate('then')}; seq 100 130 >&2) | ttable -i`);
  viewer.open('go');
  const whole = await viewer.shows(/^ row 1\/1/m);
  viewer.open('then');
  await viewer.shows('130');
  viewer.type('\x0c');
  t.ok(await viewer.shows((now) => now === whole));
});

t.test('narrowing and widening leaves no fragment', async (t) => {
  const long = 'a line of text that is long enough to wrap';
  for (const [line, narrow] of [
    [`seq -f '%g ${long}' 30 | tpick --height 4`, /…│$/],
    [`(seq -f '{"n":%g,"s":"${long}"}' 2; ${SILENCE}) | ttable --live`, /… │\n└─+┴─+┘$/],
  ]) {
    const terminal = shown(t, line);
    const wide = await terminal.shows(/> +30\/30\n(.*\n){2}.*│$|│ 2 .*\n└─+┴─+┘$/);
    terminal.resize(40, 20);
    t.equal((await terminal.shows(narrow)).split('\n').length, wide.split('\n').length);
    terminal.resize(60, 20);
    t.ok(await terminal.shows((screen) => screen === wide));
  }
});

t.test('an input that never opens, or never ends, holds nothing up', async (t) => {
  for (const [keys, status] of [
    ['q', 0],
    ['\x03', 130],
  ]) {
    const viewer = shown(t, 'mkfifo f; ttable -i f');
    await viewer.shows('row 0/0');
    viewer.type(keys);
    t.has(await viewer.ended(), { status });
  }
  const killed = shown(t, `mkfifo f; (${gate('go')}; kill $(pgrep -s 0 -f 'ttable[.]cjs -i f$')) & ttable -i f`);
  await killed.shows('row 0/0');
  killed.open('go');
  t.has(await killed.ended(), { status: 143 });

  const device = session(t, 'ttable -n 2 --to ndjson /dev/tty');
  device.type('{"a":1}\r{"a":2}\r');
  t.has(await device.ended(), { out: '{"a":1}\n{"a":2}\n', status: 0 });
});

t.test('Esc ends the wait for a second item', async (t) => {
  const menu = session(t, `tpick -1 < <(echo only; ${SILENCE})`);
  await until(() => menu.raw.includes('\x1b[?2004h'));
  menu.type(KEY.esc);
  t.has(await menu.ended(), { out: '', status: 130 });
});

t.test("the console's and rxvt's keys type nothing", async (t) => {
  const menu = session(t, 'seq 3 | tpick --print-query');
  await menu.shows('3/3');
  menu.type('\x1b[[A\x1b[3$2');
  await menu.shows('1/3');
  menu.type('\r');
  t.has(await menu.ended(), { out: '2\n2\n' });
});

const job = (name, state) => `echo '{"job":"${name}","state":"${state}"}'`;

t.test('a live table takes the keys, and q ends it', async (t) => {
  const live = shown(t, `ttable --live < <(${job('a', 'run')}; ${gate('go')}; ${job('b', 'run')}; ${SILENCE})`);
  await live.shows('│ a ');
  live.type('\r\rtyped\r');
  live.open('go');
  await live.shows('│ b ');
  live.type('q');
  t.match(await live.ended(), { status: 0, screen: /^before\n┌.*\n│ job.*\n├.*\n│ a .*\n│ b .*\n└.*┘\nafter$/ });
});

t.test('a change to an early key comes into view, and is marked for a moment', async (t) => {
  const jobs = `seq -f '{"job":"j%g","state":"run"}' 40`;
  const live = shown(t, `(${jobs}; ${gate('go')}; ${job('j1', 'done')}; ${SILENCE}) | ttable --live --key job`, {
    rows: 10,
  });
  await live.shows('j40');
  live.open('go');
  const row = (await live.shows('│ j1  │ done')).split('\n').findIndex((line) => line.includes('done'));
  const marks = () => [2, 8].map((column) => Boolean(live.cell(column, row).isInverse()));
  t.strictSame(marks(), [false, true]);
  await until(() => !marks()[1]);
});

t.test('Ctrl-C still reports a mistyped column', async (t) => {
  for (const flags of ['--live', '--live --key job', '--key job > /dev/null']) {
    const live = shown(
      t,
      `(${job('a', 'run')}; head -c 300000 /dev/zero | tr '\\0' '\\n'; echo fed >&2; ${SILENCE}) | ttable -c job,staet ${flags}`,
    );
    await live.shows(flags.includes('--live') ? '│ a ' : 'fed');
    live.type('\x03');
    t.match(await live.ended(), { status: 130, screen: /staet[\s\S]*state/ }, flags);
  }
});
