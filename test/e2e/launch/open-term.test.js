import { readdirSync, readFileSync } from 'node:fs';
import t from 'tap';
import { VT } from 'ttable';
import { display } from '../../support/display.js';
import { HOSTILE, hostileFolders } from '../../support/hostile.js';
import { needs, runProgram, startTtable, ttable, until } from '../../support/run.js';

const WITH_XTERM = needs('Xvfb', 'xterm');

const COMMAND = `echo "it's" $((1 + 1))`;

t.test('in a real xterm', WITH_XTERM, async (t) => {
  const cwd = t.testdir({ said: '' });
  const child = VT.linux.xterm(`${COMMAND} > said`, { cwd, env: { ...process.env, DISPLAY: (await display(t)).name } });
  t.teardown(() => child.kill());
  t.equal(await until(() => readFileSync(`${cwd}/said`, 'utf8')), "it's 2\n");
  t.equal(child.exitCode, null, 'the window stays');
});

t.test('in tmux', needs('tmux'), async (t) => {
  const { cwd, TMPDIR } = hostileFolders(t);
  const socket = `ttable-test-${process.pid}`;
  const tmux = (...args) => runProgram('tmux', ['-L', socket, '-f', '/dev/null', '-u', ...args]).out;
  tmux('new-session', '-d', '-x', '100', '-y', '20', 'cat');
  t.teardown(() => tmux('kill-server'));
  const env = { TMPDIR, TMUX: tmux('display', '-p', '#{socket_path},#{pid},0').trim() };
  const shows = (text) =>
    until(
      () => tmux('capture-pane', '-p').includes(text),
      () => tmux('capture-pane', '-p'),
    );
  const windows = () => tmux('list-windows').trim().split('\n').length;

  const args = ['--open-term', '--terminal', 'false,tmux', '--title', HOSTILE, `${HOSTILE}.json`];
  t.has(ttable(args, '', { cwd, env: { ...env, TTABLE_OPTS: '--box double' } }), { status: 0, err: '' });
  await shows('║ 1.50 ║ 漢 ║');
  t.match(tmux('capture-pane', '-p'), `${HOSTILE}\n╔`);
  tmux('send-keys', 'q');
  await until(() => windows() === 1);

  const dashboard = ttable(['--open-term', '--key', 'k'], '{"k":"a","n":1}\n{"k":"a","n":2}\n', { env });
  t.equal(dashboard.status, 0);
  await until(() => /─┤\n│ a +│ +2 │\n└/.test(tmux('capture-pane', '-p')));
  tmux('send-keys', 'q');
  await until(() => windows() === 1);

  const endless = startTtable(t, ['--open-term'], env);
  endless.write('{"n":1}\n');
  await shows('row 1/1');
  endless.write('{"n":2}\n');
  await shows('row 1/2');
  tmux('kill-window');
  t.equal(await endless.status, 0, 'closing the window ends the command, though its input is still open');
  t.strictSame([readdirSync(TMPDIR), readdirSync(cwd).includes('hacked')], [[], false]);
});

t.test('in xterm', needs('Xvfb', 'xterm', 'xwininfo'), async (t) => {
  const { cwd, TMPDIR } = hostileFolders(t);
  const { server, name } = await display(t);
  const env = { TMPDIR, DISPLAY: name };
  t.has(
    ttable(['--open-term', '--exclude-terminal', 'xdg-terminal-exec', '--title', HOSTILE, `${HOSTILE}.json`], '', {
      cwd,
      env,
    }),
    { status: 0, err: '' },
  );
  await until(() => runProgram('xwininfo', ['-root', '-tree'], '', { env }).out.includes(`"${HOSTILE}": ("xterm"`));

  // The viewer outlives the command, and goes with its window.
  const viewers = () =>
    readdirSync('/proc').filter((pid) => {
      try {
        return readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes(Buffer.from(TMPDIR).toString('hex'));
      } catch {
        return false;
      }
    });
  t.equal(viewers().length, 2);
  server.kill();
  await until(() => viewers().length === 0);
  t.strictSame(readdirSync(TMPDIR), []);
});
