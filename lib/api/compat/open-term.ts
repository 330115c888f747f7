import type { ChildProcess, SpawnOptions } from 'node:child_process';
import { aListOf, anObjectOf, anObjectWith, aText, type Check } from '../../base/checks.js';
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

type Known = (typeof EMULATORS)[number];
type Platform = Exclude<Known['platform'], 'any' | 'wsl'>;
type NamesOn<P> = Extract<Known, { platform: P }>['name'];
type Executors = {
  linux: Record<NamesOn<'linux' | 'any'> | 'xfce', TerminalExecutor>;
  darwin: Record<NamesOn<'darwin' | 'any'>, TerminalExecutor>;
  win32: Record<NamesOn<'win32'>, TerminalExecutor>;
};

export type PlatformsList = Platform;
export type LinuxTerminals = keyof Executors['linux'];
export type Win32Terminals = keyof Executors['win32'];

/** Any terminal may be named, whatever the platform. */
export interface SearchConfig<_Of extends PlatformsList = PlatformsList> {
  /** The terminals to try, in order. */
  terms?: readonly string[];
  /** Those of them to try first. */
  priorityTerms?: readonly string[];
  excludeTerms?: readonly string[];
}

/** For each platform, its search, or `null` to refuse it. `default` lists the platforms whose terminals an unsupported one tries. */
export type VTexecConfig = { [P in NodeJS.Platform]?: SearchConfig | null } & {
  default?: readonly Platform[] | null;
} & Record<string, unknown>;

export class NotSupported extends Error {
  override name = 'NotSupported';
  readonly code = 'NotSupported';
}

function executorOf(emulator: Emulator): TerminalExecutor {
  return (command, spawnOptions, terminalArgs) => {
    aText(command, 'command');
    const { program, args, verbatim } = heldCommandLine(emulator, command, terminalArgs);
    const options: SpawnOptions = {
      detached: true,
      stdio: 'ignore',
      windowsVerbatimArguments: verbatim,
      ...spawnOptions,
    };
    if (!options.shell || emulator.platform === 'win32')
      return childProcess().spawn(program, args, { ...options, shell: false });
    // The program's own arguments are written for that shell, and ours must reach the terminal as they are.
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

/** For each platform and terminal, a function that runs a shell command in a new window, which stays open. */
export const VT = Object.fromEntries(
  PLATFORMS.map((platform) => [
    platform,
    Object.fromEntries(
      [...namesOn(platform), ...(platform === 'linux' ? ['xfce'] : [])].map((name) => [
        name,
        executorOf(emulatorNamed(name)),
      ]),
    ),
  ]),
) as Executors;

type Defaults<P extends Platform> = Record<keyof SearchConfig, (keyof Executors[P])[]>;

function defaultsOn<P extends Platform>(platform: P): Defaults<P> {
  const terms = namesOn(platform)
    .filter((name) => name !== 'tmux')
    .map((name) => (name === 'xfce4-terminal' ? 'xfce' : name));
  return { terms, priorityTerms: [], excludeTerms: [] } as unknown as Defaults<P>;
}

/** What `VTexec` searches where its config does not say. Inside tmux a new window there comes last. */
export const SearchConfigDefaults = {
  linux: defaultsOn('linux'),
  darwin: defaultsOn('darwin'),
  win32: defaultsOn('win32'),
};

const orNull =
  (inner: Check): Check =>
  (value, option) =>
    value === null || inner(value, option);
const names = aListOf(aText);
const aSearch = anObjectWith<SearchConfig>({ terms: names, priorityTerms: names, excludeTerms: names });
const checkConfig = anObjectOf((key) => (key === 'default' ? orNull(names) : key in VT ? orNull(aSearch) : () => {}));

/** Runs a shell command in the first terminal that is installed. */
export function VTexec(command: string, config: VTexecConfig = {}): ChildProcess {
  checkConfig(config, '');
  const own = PLATFORMS.find((platform) => platform === process.platform);
  const platforms =
    config[process.platform] === null
      ? []
      : own
        ? [own]
        : config.default === null
          ? []
          : (config.default ?? PLATFORMS).filter((name) => name in VT);
  if (platforms.length === 0) throw new NotSupported(`opening a terminal is not supported on ${process.platform}`);
  const tried = platforms.flatMap((platform) => {
    const usual: Record<keyof SearchConfig, string[]> = SearchConfigDefaults[platform];
    const inTmux = process.env.TMUX && platform !== 'win32' ? ['tmux'] : [];
    const {
      terms = config[platform] === null ? [] : [...usual.terms, ...inTmux],
      priorityTerms = usual.priorityTerms,
      excludeTerms = usual.excludeTerms,
    } = config[platform] ?? {};
    const placeIn = (list: readonly string[], name: string): number =>
      list.findIndex((own) => emulatorNamed(own).name === emulatorNamed(name).name);
    const rank = (name: string): number =>
      placeIn(priorityTerms, name) < 0 ? priorityTerms.length : placeIn(priorityTerms, name);
    return terms.filter((name) => placeIn(excludeTerms, name) < 0).sort((a, b) => rank(a) - rank(b));
  });
  const lastResort = config.linux?.terms ? [] : wslEmulators(process.env);
  const found = [...tried.map(emulatorNamed), ...lastResort].find((emulator) => isInstalled(emulator, process.env));
  if (found === undefined) throw new NotSupported(`no terminal was found among: ${tried.join(', ') || 'none'}`);
  return executorOf(found)(command);
}
