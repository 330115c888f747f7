import { type CommandLine, commandLine, type Emulator, escapeForCmd } from './terminals.js';

/** A script for emulators that cannot keep their window open: it runs the command in `$1`, and then waits for Enter. */
const WAITING_SCRIPT = String.raw`sh -c "$1"; printf '\n[Press Enter to close]'; read -r _`;

/**
 * Returns the command line that runs a shell command in a window that stays open afterwards.
 *
 * `userArgs`, if given, replaces the emulator's default arguments. The flag that introduces the command (such as `-e`)
 * is appended unless `userArgs` contains it. If `userArgs` already has a command after that flag, `command` is ignored.
 */
export function heldCommandLine(emulator: Emulator, command: string, userArgs?: readonly string[]): CommandLine {
  const { newWindowArgs = [], holdArgs, execArgs, platform } = emulator;
  const execFlagAt = userArgs && execArgs.length > 0 ? userArgs.indexOf(execArgs[execArgs.length - 1]) : -1;
  const before = userArgs
    ? [...userArgs, ...(execFlagAt < 0 ? execArgs : [])]
    : [...newWindowArgs, ...(holdArgs ?? []), ...execArgs];
  const line = (argv: readonly string[]): CommandLine => commandLine(emulator, argv, before);
  if (userArgs && execFlagAt >= 0 && execFlagAt < userArgs.length - 1) return { ...line([]), args: before };

  if (emulator.quoting === 'cmd') {
    // `cmd /k` strips the first and last quote, and runs the text between them unchanged.
    const start = line(['cmd', '/k']);
    return { ...start, args: [...start.args, escapeForCmd(`"${command}"`)] };
  }
  if (platform === 'win32') return line(['cmd', '/k', command]);
  return line(holdArgs || userArgs ? ['sh', '-c', command] : ['sh', '-c', WAITING_SCRIPT, 'sh', command]);
}
