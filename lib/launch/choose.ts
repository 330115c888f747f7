// Decides which terminal emulators to try, from the user's options and the environment.
import { accessSync, constants, statSync } from 'node:fs';
import { basename, delimiter, join } from 'node:path';
import type { Environment } from '../text/color.js';
import { shellWords } from '../text/shell-word.js';
import { EMULATORS, type Emulator } from './terminals.js';

export interface Preferences {
  /** The names of the only emulators to try, in order. */
  only?: readonly string[];
  except?: readonly string[];
}

/** Flags that terminal emulators commonly use to introduce the command to run. */
const EXEC_FLAGS = ['-e', '-x', '--', '--command', '--execute'];

/** Looks up an emulator by name or path. An unknown program is assumed to run a command with `-e`. */
export function emulatorNamed(program: string): Emulator {
  const name = program === 'xfce' ? 'xfce4-terminal' : basename(program);
  const unknown: Emulator = { name, platform: 'any', execArgs: ['-e'] };
  const known: Emulator = EMULATORS.find((emulator) => emulator.name.toLowerCase() === name.toLowerCase()) ?? unknown;
  return { ...known, program: program.includes('/') ? program : known.program };
}

/**
 * Returns the emulator for the words of `$TERMINAL`, such as `alacritty -e`. The user's arguments are kept, and default
 * arguments that the user already gave are not repeated.
 */
function userEmulator([program, ...given]: readonly string[]): Emulator {
  const emulator = emulatorNamed(program);
  if (given.length === 0) return emulator;
  const userExecArgs = EXEC_FLAGS.includes(given[given.length - 1]) ? given.slice(-1) : [];
  const userArgs = given.slice(0, given.length - userExecArgs.length);
  const isKnown = EMULATORS.some(({ name }) => name === emulator.name);
  const { newWindowArgs = [], execArgs } = emulator;
  return {
    ...emulator,
    newWindowArgs: [...userArgs, ...(userArgs.includes(newWindowArgs[0]) ? [] : newWindowArgs)],
    execArgs: isKnown || userExecArgs.length === 0 ? execArgs.filter((word) => !userArgs.includes(word)) : userExecArgs,
    // A user's argument, such as kitty's -1, may pass the window to another process and let this one exit at once.
    staysRunning: false,
  };
}

function wordsOf(line = ''): string[] {
  try {
    // On Windows a backslash is a path separator, so stop it from being parsed as an escape.
    return shellWords(process.platform === 'win32' ? line.replaceAll('\\', '/') : line);
  } catch {
    return line.split(' ').filter(Boolean);
  }
}

/**
 * Under WSL, returns Windows Terminal, set up to run the command in the current distribution as the current user.
 * Returns nothing outside WSL or over SSH.
 */
export function wslEmulators({ WSL_DISTRO_NAME: distribution, USER: user, SSH_CONNECTION }: Environment): Emulator[] {
  if (!distribution || SSH_CONNECTION) return [];
  const runs = ['nt', 'wsl.exe', '-d', distribution, ...(user ? ['-u', user] : []), '--exec'];
  return [{ ...emulatorNamed('wt.exe'), execArgs: runs }];
}

export function isInstalled({ name, program = name }: Emulator, env: Environment): boolean {
  // On Windows, `wt` is an app execution alias, which can only be detected by running it. Assume that it is installed.
  if (process.platform === 'win32') return true;
  const folders = (env.PATH ?? '').split(delimiter).filter(Boolean);
  const paths = program.includes('/') ? [program] : folders.map((folder) => join(folder, program));
  return paths.some((path) => {
    try {
      accessSync(path, constants.X_OK);
      return statSync(path).isFile();
    } catch {
      return false;
    }
  });
}

/**
 * Returns the emulators to try, in order. By default these are `$TERMINAL`, Windows Terminal under WSL, the platform's
 * known emulators, and finally tmux when running inside it.
 */
export function candidates(
  { only, except = [] }: Preferences,
  env: Environment,
  platform: string = process.platform,
): Emulator[] {
  const terminalWords = wordsOf(env.TERMINAL);
  const usesX = Boolean(env.DISPLAY || env.WAYLAND_DISPLAY);
  const native = EMULATORS.filter((emulator) =>
    emulator.platform === 'linux' ? usesX : emulator.platform === platform,
  );
  const wsl = wslEmulators(env);
  const hasDisplay = usesX || ((platform === 'darwin' || platform === 'win32') && !env.SSH_CONNECTION);
  const canOpen = hasDisplay || wsl.length > 0;
  const windows = canOpen
    ? [...(terminalWords.length > 0 ? [userEmulator(terminalWords)] : []), ...wsl, ...native]
    : [];
  const named = (name: string): Emulator => wsl.find((emulator) => emulator.name === name) ?? emulatorNamed(name);
  const all = only?.map(named) ?? [...windows, ...(env.TMUX ? [emulatorNamed('tmux')] : [])];
  const excluded = except.map((name) => emulatorNamed(name).name);
  return all.filter(
    ({ name }, at) =>
      !excluded.includes(name) && (only !== undefined || all.findIndex((other) => other.name === name) === at),
  );
}
