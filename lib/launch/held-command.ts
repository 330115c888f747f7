import { type CommandLine, commandLine, type Emulator, pastCmd } from './terminals.js';

/** For an emulator that cannot keep its window: the command, which is `$1`, and then a wait for Enter. */
const WAITING_SCRIPT = String.raw`sh -c "$1"; printf '\n[Press Enter to close]'; read -r _`;

/**
 * The command line that runs a shell command in a window which stays open. `own` replaces the default arguments; the one
 * that runs the command is added unless it is there, and the command follows it unless `own` has given one.
 */
export function heldCommandLine(emulator: Emulator, command: string, own?: readonly string[]): CommandLine {
  const { opens = [], holds, runs, platform } = emulator;
  const runsAt = own && runs.length > 0 ? own.indexOf(runs[runs.length - 1]) : -1;
  const before = own ? [...own, ...(runsAt < 0 ? runs : [])] : [...opens, ...(holds ?? []), ...runs];
  const line = (argv: readonly string[]): CommandLine => commandLine(emulator, argv, before);
  if (own && runsAt >= 0 && runsAt < own.length - 1) return { ...line([]), args: before };

  if (emulator.takes === 'cmd') {
    // cmd takes off the first and the last quote, and runs what is between them as it stands.
    const start = line(['cmd', '/k']);
    return { ...start, args: [...start.args, pastCmd(`"${command}"`)] };
  }
  if (platform === 'win32') return line(['cmd', '/k', command]);
  return line(holds || own ? ['sh', '-c', command] : ['sh', '-c', WAITING_SCRIPT, 'sh', command]);
}
