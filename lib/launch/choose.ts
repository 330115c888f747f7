import { accessSync, constants, statSync } from 'node:fs';
import { basename, delimiter, join } from 'node:path';
import type { Environment } from '../text/color.js';
import { EMULATORS, type Emulator } from './terminals.js';

export interface Preferences {
  /** Only these, in this order. */
  only?: readonly string[];
  except?: readonly string[];
}

/** A known emulator by its name or path. Any other is taken to run a command with `-e`. */
export function emulatorNamed(program: string, extra: readonly string[] = []): Emulator {
  const name = program === 'xfce' ? 'xfce4-terminal' : basename(program);
  const known: Emulator = EMULATORS.find((emulator) => emulator.name.toLowerCase() === name.toLowerCase()) ?? {
    name,
    platform: 'any',
    runs: ['-e'],
  };
  return {
    ...known,
    program: program.includes('/') ? program : known.program,
    opens: [...extra, ...(known.opens ?? [])],
  };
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
  const [own, ...ownArguments] = env.TERMINAL?.match(/\S+/g) ?? [];
  const usesX = Boolean(env.DISPLAY || env.WAYLAND_DISPLAY);
  const native = EMULATORS.filter((emulator) =>
    emulator.platform === 'linux' ? usesX : emulator.platform === platform,
  );
  const windows = hasDisplay(env, platform) ? [...(own ? [emulatorNamed(own, ownArguments)] : []), ...native] : [];
  const all = only?.map((name) => emulatorNamed(name)) ?? [...windows, ...(env.TMUX ? [emulatorNamed('tmux')] : [])];
  const excluded = except.map((name) => emulatorNamed(name).name);
  return all.filter(
    ({ name }, at) =>
      !excluded.includes(name) && (only !== undefined || all.findIndex((other) => other.name === name) === at),
  );
}
