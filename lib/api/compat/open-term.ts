// An adapter with the API of the open-term package, which runs a shell command in a new terminal window.
import type { ChildProcess, SpawnOptions } from 'node:child_process';
import { aListOf, anObjectOf, anObjectWith, aString, type Check } from '../../base/checks.js';
import { lazyModule } from '../../base/lazy.js';
import { emulatorNamed, isInstalled, wslEmulators } from '../../launch/choose.js';
import { heldCommandLine } from '../../launch/held-command.js';
import { EMULATORS, type Emulator } from '../../launch/terminals.js';
import { shellWord } from '../../text/shell-word.js';

const childProcess = lazyModule<typeof import('node:child_process')>('node:child_process');

export type TerminalExecutor = (
  command: string,
  spawnOptions?: SpawnOptions,
  terminalArgs?: readonly string[],
) => ChildProcess;

type KnownEmulator = (typeof EMULATORS)[number];
type Platform = Exclude<KnownEmulator['platform'], 'any' | 'wsl'>;
type NamesOn<P> = Extract<KnownEmulator, { platform: P }>['name'];
type Executors = {
  linux: Record<NamesOn<'linux' | 'any'> | 'xfce', TerminalExecutor>;
  darwin: Record<NamesOn<'darwin' | 'any'>, TerminalExecutor>;
  win32: Record<NamesOn<'win32'>, TerminalExecutor>;
};

export type PlatformsList = Platform;
export type LinuxTerminals = keyof Executors['linux'];
export type Win32Terminals = keyof Executors['win32'];

/** Says which terminals `VTexec` tries. Any terminal may be named on any platform, so the type parameter is unused. */
export interface SearchConfig<_Of extends PlatformsList = PlatformsList> {
  /** The terminals to try, in order. */
  terms?: readonly string[];
  /** The members of `terms` to try first. */
  priorityTerms?: readonly string[];
  excludeTerms?: readonly string[];
}

/**
 * Maps each platform to its `SearchConfig`, or to `null` to make `VTexec` throw `NotSupported` there. On a platform
 * other than Linux, macOS and Windows, `default` lists the platforms whose terminals are tried.
 */
export type VTexecConfig = { [P in NodeJS.Platform]?: SearchConfig | null } & {
  default?: readonly Platform[] | null;
} & Record<string, unknown>;

export class NotSupported extends Error {
  override name = 'NotSupported';
  readonly code = 'NotSupported';
}

function executorOf(emulator: Emulator): TerminalExecutor {
  return (command, spawnOptions, terminalArgs) => {
    aString(command, 'command');
    const { program, args, verbatim } = heldCommandLine(emulator, command, terminalArgs);
    const options: SpawnOptions = {
      detached: true,
      stdio: 'ignore',
      windowsVerbatimArguments: verbatim,
      ...spawnOptions,
    };
    if (!options.shell || emulator.platform === 'win32')
      return childProcess().spawn(program, args, { ...options, shell: false });
    // With the `shell` option, a shell parses the command line. The caller's `terminalArgs` are written for that shell
    // and stay unquoted. The arguments that we add are quoted, so that they reach the terminal unchanged.
    const words = args.map((arg, at) => (at < (terminalArgs?.length ?? 0) ? arg : shellWord(arg)));
    return childProcess().spawn([shellWord(program), ...words].join(' '), options);
  };
}

const PLATFORMS: readonly Platform[] = ['linux', 'darwin', 'win32'];

function namesOn(platform: Platform): string[] {
  return EMULATORS.filter(
    (emulator) => emulator.platform === platform || (emulator.platform === 'any' && platform !== 'win32'),
  ).map(({ name }) => name);
}

function executorsOn(platform: Platform): Record<string, TerminalExecutor> {
  const names = [...namesOn(platform), ...(platform === 'linux' ? ['xfce'] : [])];
  return Object.fromEntries(names.map((name) => [name, executorOf(emulatorNamed(name))]));
}

/**
 * Functions that run a shell command in a new window that stays open, by platform and terminal, as in
 * `VT.linux.xterm('ls')`.
 */
export const VT = Object.fromEntries(PLATFORMS.map((platform) => [platform, executorsOn(platform)])) as Executors;

type Defaults<P extends Platform> = Record<keyof SearchConfig, (keyof Executors[P])[]>;

function defaultsOn<P extends Platform>(platform: P): Defaults<P> {
  const terms = namesOn(platform)
    .filter((name) => name !== 'tmux')
    .map((name) => (name === 'xfce4-terminal' ? 'xfce' : name));
  return { terms, priorityTerms: [], excludeTerms: [] } as unknown as Defaults<P>;
}

/**
 * The search settings that `VTexec` uses for whatever its config omits. Inside tmux, `VTexec` also tries a new tmux
 * window after these terminals.
 */
export const SearchConfigDefaults = {
  linux: defaultsOn('linux'),
  darwin: defaultsOn('darwin'),
  win32: defaultsOn('win32'),
};

const orNull =
  (inner: Check): Check =>
  (value, option) =>
    value === null || inner(value, option);
const names = aListOf(aString);
const aSearch = anObjectWith<SearchConfig>({ terms: names, priorityTerms: names, excludeTerms: names });
const checkConfig = anObjectOf((key) => (key === 'default' ? orNull(names) : key in VT ? orNull(aSearch) : () => {}));

function platformsToSearch(config: VTexecConfig): Platform[] {
  if (config[process.platform] === null) return [];
  const current = PLATFORMS.find((platform) => platform === process.platform);
  if (current) return [current];
  return config.default === null ? [] : (config.default ?? PLATFORMS).filter((name) => name in VT);
}

/** Runs a shell command in the first terminal that is installed. Throws `NotSupported` if there is none. */
export function VTexec(command: string, config: VTexecConfig = {}): ChildProcess {
  checkConfig(config, '');
  const platforms = platformsToSearch(config);
  if (platforms.length === 0) throw new NotSupported(`opening a terminal is not supported on ${process.platform}`);
  const candidates = platforms.flatMap((platform) => {
    const defaults: Record<keyof SearchConfig, string[]> = SearchConfigDefaults[platform];
    const inTmux = process.env.TMUX && platform !== 'win32' ? ['tmux'] : [];
    const {
      terms = config[platform] === null ? [] : [...defaults.terms, ...inTmux],
      priorityTerms = defaults.priorityTerms,
      excludeTerms = defaults.excludeTerms,
    } = config[platform] ?? {};
    const indexIn = (list: readonly string[], name: string): number =>
      list.findIndex((listed) => emulatorNamed(listed).name === emulatorNamed(name).name);
    const rank = (name: string): number =>
      indexIn(priorityTerms, name) < 0 ? priorityTerms.length : indexIn(priorityTerms, name);
    return terms.filter((name) => indexIn(excludeTerms, name) < 0).sort((a, b) => rank(a) - rank(b));
  });
  const lastResort = config.linux?.terms ? [] : wslEmulators(process.env);
  const found = [...candidates.map(emulatorNamed), ...lastResort].find((emulator) =>
    isInstalled(emulator, process.env),
  );
  if (found === undefined) throw new NotSupported(`no terminal was found among: ${candidates.join(', ') || 'none'}`);
  return executorOf(found)(command);
}
