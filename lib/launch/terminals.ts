// The known terminal emulators, and how to build the command line that makes each run a command.
import { shellWord } from '../text/shell-word.js';

export interface Emulator {
  name: string;
  platform: 'linux' | 'darwin' | 'win32' | 'wsl' | 'any';
  /** The executable to run, if it differs from `name`. */
  program?: string;
  /** Arguments that force a new window in a separate process, such as konsole's `--separate`. */
  opens?: readonly string[];
  /**
   * Arguments that keep the window open after the command ends, such as `--hold`. An empty list means that none are
   * needed. If undefined, the command itself must keep the window open.
   */
  holds?: readonly string[];
  /** The arguments that come directly before the command, such as `-e`. */
  runs: readonly string[];
  /**
   * How the command is passed: as separate arguments (the default), as one string quoted for a POSIX shell ('string'),
   * or quoted for cmd.exe ('cmd').
   */
  takes?: 'string' | 'cmd';
  /**
   * Matches the semicolons in an argument that the emulator would treat as command separators, and that must be
   * escaped. Windows Terminal splits at any `;`, and tmux only at a trailing one.
   */
  splits?: RegExp;
  /**
   * True if the process runs for as long as its window is open, so that an early exit is a failure even with status 0.
   */
  stays?: boolean;
}

function appleScript(statement: string, application: string): string[] {
  const tell = `tell application "${application}" to`;
  return ['on run argv', `${tell} ${statement} (item 1 of argv)`, `${tell} activate`, 'end run'].flatMap((line) => [
    '-e',
    line,
  ]);
}

/** The known emulators, in the order in which they are tried. */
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

/** Escapes each cmd.exe metacharacter with `^`. */
export function pastCmd(text: string): string {
  return text.replace(/[()%!^"<>&|]/g, '^$&');
}

/**
 * Quotes one argument by the rules that Windows programs use to split their command line. cmd.exe does not follow those
 * rules, so the result is then escaped for it too.
 */
function cmdWord(word: string): string {
  if (/^[\w./\\:-]+$/.test(word)) return word;
  return pastCmd(
    `"${word.replace(/(\\*)("|$)/g, (_, slashes: string, quote: string) => slashes + slashes + (quote && '\\"'))}"`,
  );
}

/** Quotes or escapes `argv` as the emulator requires, so that the command receives every word unchanged. */
function commandArguments({ takes, splits }: Emulator, argv: readonly string[]): string[] {
  if (takes === 'string') return [argv.map(shellWord).join(' ')];
  return argv.map((word) => (takes === 'cmd' ? cmdWord(word) : splits ? word.replace(splits, '\\;') : word));
}

export interface CommandLine {
  program: string;
  args: string[];
  /** True if `args` are already quoted for Windows, so that `spawn` must not quote them again. */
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
