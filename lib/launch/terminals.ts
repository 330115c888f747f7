import { shellWord } from '../text/shell-word.js';

export interface Emulator {
  name: string;
  platform: 'linux' | 'darwin' | 'win32' | 'wsl' | 'any';
  /** The executable, where that is not the name. */
  program?: string;
  /** Arguments that make a window, and a process, of its own. */
  opens?: readonly string[];
  /** Arguments that keep the window after the command has ended. Without any, the command must do that itself. */
  holds?: readonly string[];
  /** The arguments that the command follows. */
  runs: readonly string[];
  /** How it takes the command: as arguments (the default), as one string for a POSIX shell, or as one for cmd. */
  takes?: 'string' | 'cmd';
  /** A `;` in an argument separates its own commands: anywhere, or only at the end. */
  splits?: RegExp;
  /** It runs as long as its window does, so that an early exit is a failure even with status 0. */
  stays?: boolean;
}

function appleScript(statement: string, application: string): string[] {
  const tell = `tell application "${application}" to`;
  return ['on run argv', `${tell} ${statement} (item 1 of argv)`, `${tell} activate`, 'end run'].flatMap((line) => [
    '-e',
    line,
  ]);
}

/** In the order in which they are tried. */
// biome-ignore format: a table
export const EMULATORS = [
  { name: 'wt.exe',              platform: 'wsl',   opens: ['-w', '-1'], runs: ['nt', 'wsl.exe', '--exec'], splits: /;/g },
  { name: 'xdg-terminal-exec',   platform: 'linux', holds: ['--hold'], runs: [] },
  { name: 'xterm',               platform: 'linux', holds: ['-hold'], runs: ['-e'], stays: true },
  { name: 'guake',               platform: 'linux', opens: ['--show', '-n', '.'], holds: [], runs: ['-e'], takes: 'string' },
  { name: 'konsole',             platform: 'linux', opens: ['--separate'], holds: ['--hold'], runs: ['-e'], stays: true },
  { name: 'xfce4-terminal',      platform: 'linux', opens: ['--disable-server'], holds: ['--hold'], runs: ['-x'], stays: true },
  { name: 'gnome-terminal',      platform: 'linux', runs: ['--'] },
  { name: 'kitty',               platform: 'linux', holds: ['--hold'], runs: [], stays: true },
  { name: 'alacritty',           platform: 'linux', holds: ['--hold'], runs: ['-e'], stays: true },
  { name: 'wezterm',             platform: 'linux', runs: ['start', '--'] },
  { name: 'foot',                platform: 'linux', holds: ['--hold'], runs: [], stays: true },
  { name: 'ghostty',             platform: 'linux', runs: ['-e'], stays: true },
  { name: 'x-terminal-emulator', platform: 'linux', runs: ['-e'] },
  { name: 'Terminal',            platform: 'darwin', program: 'osascript', holds: [], runs: appleScript('do script', 'Terminal'), takes: 'string' },
  { name: 'iTerm',               platform: 'darwin', program: 'osascript', runs: appleScript('create window with default profile command', 'iTerm'), takes: 'string' },
  { name: 'wt',                  platform: 'win32', opens: ['-w', '-1'], holds: [], runs: ['nt'], splits: /;/g },
  { name: 'cmd',                 platform: 'win32', holds: [], runs: ['/d', '/c', 'start', '"ttable"'], takes: 'cmd' },
  { name: 'tmux',                platform: 'any', runs: ['new-window'], splits: /;$/ },
] as const satisfies readonly Emulator[];

/** With every character that cmd would act on escaped. */
export function pastCmd(text: string): string {
  return text.replace(/[()%!^"<>&|]/g, '^$&');
}

/** Quoted as programs split their command line, which cmd itself does not. */
function cmdWord(word: string): string {
  if (/^[\w./\\:-]+$/.test(word)) return word;
  return pastCmd(
    `"${word.replace(/(\\*)("|$)/g, (_, slashes: string, quote: string) => slashes + slashes + (quote && '\\"'))}"`,
  );
}

/** The arguments that pass `argv` to the emulator, word for word. */
function commandArguments({ takes, splits }: Emulator, argv: readonly string[]): string[] {
  if (takes === 'string') return [argv.map(shellWord).join(' ')];
  return argv.map((word) => (takes === 'cmd' ? cmdWord(word) : splits ? word.replace(splits, '\\;') : word));
}

export interface CommandLine {
  program: string;
  args: string[];
  /** The arguments are quoted already, as Windows wants them. */
  verbatim: boolean;
}

export function commandLine(
  emulator: Emulator,
  argv: readonly string[],
  before = [...(emulator.opens ?? []), ...emulator.runs],
): CommandLine {
  return {
    program: emulator.program ?? emulator.name,
    args: [...before, ...commandArguments(emulator, argv)],
    verbatim: emulator.takes === 'cmd',
  };
}
