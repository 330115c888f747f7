import { accessSync, constants, statSync } from 'node:fs';
import { basename, delimiter, join } from 'node:path';
import type { Environment } from '../text/color.js';
import { shellWords } from '../text/shell-word.js';
import { EMULATORS, type Emulator } from './terminals.js';

export interface Preferences {
  /** Only these, in this order. */
  only?: readonly string[];
  except?: readonly string[];
}

/** The flags with which terminals take a command. */
const RUNS_COMMAND = ['-e', '-x', '--', '--command', '--execute'];

/** A known emulator by its name or path. Any other is taken to run a command with `-e`. */
export function emulatorNamed(program: string): Emulator {
  const name = program === 'xfce' ? 'xfce4-terminal' : basename(program);
  const known: Emulator = EMULATORS.find((emulator) => emulator.name.toLowerCase() === name.toLowerCase()) ?? {
    name,
    platform: 'any',
    runs: ['-e'],
  };
  return { ...known, program: program.includes('/') ? program : known.program };
}

/** The emulator of `$TERMINAL`, whose arguments may already say what ours would. */
function ownEmulator([program, ...given]: readonly string[]): Emulator {
  const emulator = emulatorNamed(program);
  if (given.length === 0) return emulator;
  const ownRuns = RUNS_COMMAND.includes(given[given.length - 1]) ? given.slice(-1) : [];
  const own = given.slice(0, given.length - ownRuns.length);
  const isKnown = EMULATORS.some(({ name }) => name === emulator.name);
  const { opens = [], runs } = emulator;
  return {
    ...emulator,
    opens: [...own, ...(own.includes(opens[0]) ? [] : opens)],
    runs: isKnown || ownRuns.length === 0 ? runs.filter((word) => !own.includes(word)) : ownRuns,
    // An argument such as kitty's -1 may hand the window to another process.
    stays: false,
  };
}

function wordsOf(line = ''): string[] {
  try {
    // A backslash in a Windows path is no escape.
    return shellWords(process.platform === 'win32' ? line.replaceAll('\\', '/') : line);
  } catch {
    return line.split(' ').filter(Boolean);
  }
}

/** Windows Terminal, told to come back into this very distribution, as this user. */
export function wslEmulators({ WSL_DISTRO_NAME: distribution, USER: user, SSH_CONNECTION }: Environment): Emulator[] {
  if (!distribution || SSH_CONNECTION) return [];
  const runs = ['nt', 'wsl.exe', '-d', distribution, ...(user ? ['-u', user] : []), '--exec'];
  return [{ ...emulatorNamed('wt.exe'), runs }];
}

export function isInstalled({ name, program = name }: Emulator, env: Environment): boolean {
  // Windows keeps `wt` as an alias that only starting it can find.
  if (process.platform === 'win32') return true;
  const paths = program.includes('/')
    ? [program]
    : (env.PATH ?? '')
        .split(delimiter)
        .filter(Boolean)
        .map((folder) => join(folder, program));
  return paths.some((path) => {
    try {
      accessSync(path, constants.X_OK);
      return statSync(path).isFile();
    } catch {
      return false;
    }
  });
}

function hasDisplay(env: Environment, platform: string): boolean {
  return (
    Boolean(env.DISPLAY || env.WAYLAND_DISPLAY) ||
    ((platform === 'darwin' || platform === 'win32') && !env.SSH_CONNECTION)
  );
}

/** The emulators to try, in order. */
export function candidates(
  { only, except = [] }: Preferences,
  env: Environment,
  platform: string = process.platform,
): Emulator[] {
  const own = wordsOf(env.TERMINAL);
  const usesX = Boolean(env.DISPLAY || env.WAYLAND_DISPLAY);
  const native = EMULATORS.filter((emulator) =>
    emulator.platform === 'linux' ? usesX : emulator.platform === platform,
  );
  const wsl = wslEmulators(env);
  const canOpen = hasDisplay(env, platform) || wsl.length > 0;
  const windows = canOpen ? [...(own.length > 0 ? [ownEmulator(own)] : []), ...wsl, ...native] : [];
  const named = (name: string): Emulator => wsl.find((emulator) => emulator.name === name) ?? emulatorNamed(name);
  const all = only?.map(named) ?? [...windows, ...(env.TMUX ? [emulatorNamed('tmux')] : [])];
  const excluded = except.map((name) => emulatorNamed(name).name);
  return all.filter(
    ({ name }, at) =>
      !excluded.includes(name) && (only !== undefined || all.findIndex((other) => other.name === name) === at),
  );
}
