import t from 'tap';
import { candidates, emulatorNamed } from '#lib/launch/choose';
import { heldCommandLine } from '#lib/launch/held-command';
import { commandLine, EMULATORS } from '#lib/launch/terminals';
import { runProgram } from '../support/run.js';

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

t.test('the arguments of $TERMINAL are kept, and none is doubled', async (t) => {
  const first = (TERMINAL) => candidates({}, { DISPLAY: ':0', TERMINAL }, 'linux')[0];
  const LINES = {
    'wezterm start --': 'wezterm start --',
    'wezterm start --class x': 'wezterm start --class x --',
    'wezterm -e': 'wezterm start --',
    'konsole --separate -e': 'konsole --separate -e',
    'konsole -e': 'konsole --separate -e',
    'xfce4-terminal -e': 'xfce4-terminal --disable-server -x',
    'gnome-terminal --': 'gnome-terminal --',
    'alacritty --command': 'alacritty -e',
    'kitty -1': 'kitty -1',
    'flatpak run some.Terminal --': 'flatpak run some.Terminal --',
    'st -f "Some Font"': 'st -f Some Font -e',
  };
  for (const [given, expected] of Object.entries(LINES)) {
    const { program, args } = commandLine(first(given), []);
    t.equal([program, ...args].join(' '), expected);
  }
  t.strictSame(
    [first('kitty').staysRunning, first('kitty -1').staysRunning],
    [true, false],
    'kitty -1 may hand over and exit',
  );
});

t.test('WSL opens Windows Terminal, with or without a display', async (t) => {
  const [emulator, ...others] = candidates({}, { WSL_DISTRO_NAME: 'Debian', USER: 'me' }, 'linux');
  const { program, args } = commandLine(emulator, ['node', 'a;b']);
  t.strictSame(
    [[program, ...args].join(' '), others],
    ['wt.exe -w -1 nt wsl.exe -d Debian -u me --exec node a\\;b', []],
  );
});

t.test('cmd gets a held command with no backslashes', async (t) => {
  t.strictSame(heldCommandLine(emulatorNamed('cmd'), 'echo "a b" & dir').args.slice(4), [
    'cmd',
    '/k',
    '^"echo ^"a b^" ^& dir^"',
  ]);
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
