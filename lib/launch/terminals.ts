// The known terminal emulators, and how to build the command line that makes each run a command.
import { shellWord } from '../text/shell-word.js';

export interface Emulator {
  name: string;
  platform: 'linux' | 'darwin' | 'win32' | 'wsl' | 'any';
  /** The executable to run, if it differs from `name`. */
  program?: string;
  /** Arguments that force a new window in a separate process, such as konsole's `--separate`. */
  newWindowArgs?: readonly string[];
  /**
   * Arguments that keep the window open after the command ends, such as `--hold`. An empty list means that none are
   * needed. If undefined, the command itself must keep the window open.
   */
  holdArgs?: readonly string[];
  /** The arguments that come directly before the command, such as `-e`. */
  execArgs: readonly string[];
  /**
   * How the command is passed: as separate arguments (the default), as one string quoted for a POSIX shell ('string'),
   * or quoted for cmd.exe ('cmd').
   */
  quoting?: 'string' | 'cmd';
  /**
   * Matches the semicolons in an argument that the emulator would treat as command separators, and that must be
   * escaped. Windows Terminal splits at any `;`, and tmux only at a trailing one.
   */
  separators?: RegExp;
  /**
   * True if the process runs for as long as its window is open, so that an early exit is a failure even with status 0.
   */
  staysRunning?: boolean;
}

function appleScript(statement: string, application: string): string[] {
  const tell = `tell application "${application}" to`;
  const lines = ['on run argv', `${tell} ${statement} (item 1 of argv)`, `${tell} activate`, 'end run'];
  return lines.flatMap((line) => ['-e', line]);
}

/** The known emulators, in the order in which they are tried. */
// biome-ignore format: a table
export const EMULATORS = [
  { name: 'wt.exe',              platform: 'wsl',   newWindowArgs: ['-w', '-1'], execArgs: ['nt', 'wsl.exe', '--exec'], separators: /;/g },
  { name: 'xdg-terminal-exec',   platform: 'linux', holdArgs: ['--hold'], execArgs: [] },
  { name: 'xterm',               platform: 'linux', holdArgs: ['-hold'], execArgs: ['-e'], staysRunning: true },
  { name: 'guake',               platform: 'linux', newWindowArgs: ['--show', '-n', '.'], holdArgs: [], execArgs: ['-e'], quoting: 'string' },
  { name: 'konsole',             platform: 'linux', newWindowArgs: ['--separate'], holdArgs: ['--hold'], execArgs: ['-e'], staysRunning: true },
  { name: 'xfce4-terminal',      platform: 'linux', newWindowArgs: ['--disable-server'], holdArgs: ['--hold'], execArgs: ['-x'], staysRunning: true },
  { name: 'gnome-terminal',      platform: 'linux', execArgs: ['--'] },
  { name: 'kitty',               platform: 'linux', holdArgs: ['--hold'], execArgs: [], staysRunning: true },
  { name: 'alacritty',           platform: 'linux', holdArgs: ['--hold'], execArgs: ['-e'], staysRunning: true },
  { name: 'wezterm',             platform: 'linux', execArgs: ['start', '--'] },
  { name: 'foot',                platform: 'linux', holdArgs: ['--hold'], execArgs: [], staysRunning: true },
  { name: 'ghostty',             platform: 'linux', execArgs: ['-e'], staysRunning: true },
  { name: 'x-terminal-emulator', platform: 'linux', execArgs: ['-e'] },
  { name: 'Terminal',            platform: 'darwin', program: 'osascript', holdArgs: [], execArgs: appleScript('do script', 'Terminal'), quoting: 'string' },
  { name: 'iTerm',               platform: 'darwin', program: 'osascript', execArgs: appleScript('create window with default profile command', 'iTerm'), quoting: 'string' },
  { name: 'wt',                  platform: 'win32', newWindowArgs: ['-w', '-1'], holdArgs: [], execArgs: ['nt'], separators: /;/g },
  { name: 'cmd',                 platform: 'win32', holdArgs: [], execArgs: ['/d', '/c', 'start', '"ttable"'], quoting: 'cmd' },
  { name: 'tmux',                platform: 'any', execArgs: ['new-window'], separators: /;$/ },
] as const satisfies readonly Emulator[];

/** Escapes each cmd.exe metacharacter with `^`. */
export function escapeForCmd(text: string): string {
  return text.replace(/[()%!^"<>&|]/g, '^$&');
}

/**
 * Quotes one argument by the rules that Windows programs use to split their command line. cmd.exe does not follow those
 * rules, so the result is then escaped for it too.
 */
function cmdWord(word: string): string {
  if (/^[\w./\\:-]+$/.test(word)) return word;
  return escapeForCmd(
    `"${word.replace(/(\\*)("|$)/g, (_, slashes: string, quote: string) => slashes + slashes + (quote && '\\"'))}"`,
  );
}

/** Quotes or escapes `argv` as the emulator requires, so that the command receives every word unchanged. */
function commandArguments({ quoting, separators }: Emulator, argv: readonly string[]): string[] {
  if (quoting === 'string') return [argv.map(shellWord).join(' ')];
  return argv.map((word) => (quoting === 'cmd' ? cmdWord(word) : separators ? word.replace(separators, '\\;') : word));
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
  before = [...(emulator.newWindowArgs ?? []), ...emulator.execArgs],
): CommandLine {
  return {
    program: emulator.program ?? emulator.name,
    args: [...before, ...commandArguments(emulator, argv)],
    verbatim: emulator.quoting === 'cmd',
  };
}
