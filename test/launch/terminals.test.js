import t from 'tap';
import { candidates, emulatorNamed } from '#lib/launch/choose';
import { commandLine, EMULATORS } from '#lib/launch/terminals';
import { runProgram } from '../helpers/run.js';

const lineFor = (name, argv = ['node', 'a b;']) => {
  const { program, args } = commandLine(emulatorNamed(name), argv);
  return [program, ...args];
};

t.test('the command line of each terminal', async (t) => {
  const lines = [
    'xdg-terminal-exec',
    'xterm -e',
    'konsole --separate -e',
    'xfce4-terminal --disable-server -x',
    'gnome-terminal --',
    'kitty',
    'alacritty -e',
    'wezterm start --',
    'foot',
    'ghostty -e',
    'x-terminal-emulator -e',
    '/opt/unknown -e',
    '/opt/bin/kitty',
  ].map((line) => line.split(' '));
  for (const line of lines) t.strictSame(lineFor(line[0]), [...line, 'node', 'a b;']);
  t.strictSame(lineFor('guake'), ['guake', '--show', '-n', '.', '-e', "node 'a b;'"]);
  t.strictSame(lineFor('tmux'), ['tmux', 'new-window', 'node', 'a b\\;']);
  t.strictSame(lineFor('wt'), ['wt', '-w', '-1', 'nt', 'node', 'a b\\;']);
  t.strictSame(lineFor('cmd', ['C:\\a b\\node.exe', '%X%&']), [
    'cmd',
    '/d',
    '/c',
    'start',
    '"ttable"',
    '^"C:\\a b\\node.exe^"',
    '^"^%X^%^&^"',
  ]);
  t.match(lineFor('Terminal').join(' '), /^osascript -e on run argv .*do script \(item 1 of argv\).* node 'a b;'$/);
});

t.test('a string for a shell gives back its words unchanged', async (t) => {
  const word = `it's "$(echo no)" \\ *`;
  t.equal(runProgram('sh', ['-c', lineFor('guake', ['printf', '%s', word]).at(-1)]).out, word);
});

t.test('the search order', async (t) => {
  const order = (env, preferences = {}, platform = 'linux') =>
    candidates(preferences, env, platform).map(({ name }) => name);
  const linux = EMULATORS.filter(({ platform }) => platform === 'linux').map(({ name }) => name);
  t.strictSame(order({ DISPLAY: ':0', TERMINAL: 'st', TMUX: 'x' }), ['st', ...linux, 'tmux']);
  t.strictSame(order({ WAYLAND_DISPLAY: 'w', TERMINAL: 'foot' }, { except: ['xdg-terminal-exec'] }).slice(0, 4), [
    'foot',
    'xterm',
    'guake',
    'konsole',
  ]);
  t.strictSame(order({ TMUX: 'x', TERMINAL: 'st' }), ['tmux']);
  t.strictSame(order({ DISPLAY: ':0' }, { only: ['kitty', 'xterm'] }), ['kitty', 'xterm']);
  t.strictSame(
    [order({}, {}, 'darwin'), order({}, {}, 'win32'), order({})],
    [['Terminal', 'iTerm'], ['wt', 'cmd'], []],
  );
});
