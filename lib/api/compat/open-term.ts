import type { ChildProcess, SpawnOptions } from 'node:child_process';
import { aListOf, anObjectOf, anObjectWith, aText, type Check, oneOfThese } from '../../base/checks.js';
import { lazyModule } from '../../base/lazy.js';
import { emulatorNamed, isInstalled } from '../../launch/choose.js';
import { heldCommandLine } from '../../launch/held-command.js';
import { EMULATORS } from '../../launch/terminals.js';

const childProcess = lazyModule<typeof import('node:child_process')>('node:child_process');

export type TerminalExecutor = (
  command: string,
  spawnOptions?: SpawnOptions,
  terminalArgs?: readonly string[],
) => ChildProcess;

type Known = (typeof EMULATORS)[number];
type Platform = Exclude<Known['platform'], 'any'>;
type NamesOn<P> = Extract<Known, { platform: P }>['name'];
type Executors = {
  linux: Record<NamesOn<'linux' | 'any'> | 'xfce', TerminalExecutor>;
  darwin: Record<NamesOn<'darwin' | 'any'>, TerminalExecutor>;
  win32: Record<NamesOn<'win32'>, TerminalExecutor>;
};

export interface SearchConfig {
  /** The terminals to try, in order. */
  terms?: readonly string[];
  priorityTerms?: readonly string[];
  excludeTerms?: readonly string[];
}

/** For each platform, its search, or `null` to refuse it. `default` lists the platforms whose terminals an unsupported one tries. */
export type VTexecConfig = { [P in NodeJS.Platform]?: SearchConfig | null } & { default?: readonly Platform[] | null };

export class NotSupported extends Error {
  override name = 'NotSupported';
  readonly code = 'NotSupported';
}

function executorOf(name: string): TerminalExecutor {
  return (command, spawnOptions, terminalArgs) => {
    aText(command, 'command');
    const { program, args, verbatim } = heldCommandLine(emulatorNamed(name), command, terminalArgs);
    return childProcess().spawn(program, args, {
      detached: true,
      stdio: 'ignore',
      windowsVerbatimArguments: verbatim,
      ...spawnOptions,
    });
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
      [...namesOn(platform), ...(platform === 'linux' ? ['xfce'] : [])].map((name) => [name, executorOf(name)]),
    ),
  ]),
) as Executors;

const orNull =
  (inner: Check): Check =>
  (value, option) =>
    value === null || inner(value, option);
const names = aListOf(aText);
const aSearch = anObjectWith<SearchConfig>({ terms: names, priorityTerms: names, excludeTerms: names });
const checkConfig = anObjectOf((key) => orNull(key === 'default' ? aListOf(oneOfThese(PLATFORMS)) : aSearch));

/** Runs a shell command in the first terminal that is installed. */
export function VTexec(command: string, config: VTexecConfig = {}): ChildProcess {
  checkConfig(config, '');
  const own = PLATFORMS.find((platform) => platform === process.platform);
  const platforms =
    config[process.platform] === null ? [] : own ? [own] : config.default === null ? [] : (config.default ?? PLATFORMS);
  if (platforms.length === 0) throw new NotSupported(`opening a terminal is not supported on ${process.platform}`);
  const tried = platforms.flatMap((platform) => {
    const usual = namesOn(platform).filter((name) => name !== 'tmux' || process.env.TMUX);
    const {
      terms = config[platform] === null ? [] : usual,
      priorityTerms = [],
      excludeTerms = [],
    } = config[platform] ?? {};
    const excluded = excludeTerms.map((name) => emulatorNamed(name).name);
    return [...priorityTerms, ...terms].filter((name) => !excluded.includes(emulatorNamed(name).name));
  });
  const found = tried.find((name) => isInstalled(emulatorNamed(name), process.env));
  if (found === undefined) throw new NotSupported(`no terminal was found among: ${tried.join(', ') || 'none'}`);
  return executorOf(found)(command);
}
