// The `ttable` command. This file parses the flags, resolves the settings, and runs the mode that mode.ts chooses.
//
// The modes are in print-table.ts (ordinary output and `--tile`), live-table.ts (`--live`, `--key`), view-table.ts
// (`--interactive`), window.ts (`--open-term`) and explain.ts (`--explain`). follow-file.ts and view-command.ts serve
// the viewer, config-file.ts reads `--config`, and progress.ts shows a row count during slow work.
import { Failure } from '../../base/failure.js';
import { resolveSettings, type Settings, withHost } from '../../options/settings.js';
import { checkShowsWhileFollowing, combineFiles } from '../../pipeline/combine/combine.js';
import { resolveFiles } from '../../pipeline/files.js';
import type { InputSource } from '../../pipeline/wiring.js';
import { fileIdentity, inputIdentity } from '../../read/source/file-identity.js';
import { hasProducer, inputName, isLive, readFiles, STANDARD_INPUT } from '../../read/source/inputs.js';
import { makeSafe } from '../../text/safe.js';
import { writeFormatOf } from '../../write/formats.js';
import { afterFirstBytes } from '../await-producer.js';
import { complete } from '../completion/complete.js';
import { COMPLETION_FLAG } from '../completion/scripts.js';
import { parseFlags } from '../flags/flag.js';
import { aboutText, parseDefaults } from '../flags/general.js';
import { shortUsage } from '../flags/help.js';
import { type Invocation, TTABLE } from '../flags/ttable.js';
import { EXIT, type Messages, writeError } from '../process.js';
import { isTerminal, print } from '../stdout.js';
import { mergeConfigs, readConfigFile } from './config-file.js';
import { explainInputs } from './explain.js';
import { printLatest, showLive } from './live-table.js';
import { modeOf } from './mode.js';
import { printTable, printTiles } from './print-table.js';
import { describeInputs, viewTable } from './view-table.js';
import { enterWindow, feedWindow, WINDOW_FLAG } from './window.js';

/**
 * Merges the options from all sources, and resolves them against the terminal and environment. Flags override
 * `TTABLE_OPTS`, which overrides the config file. `inWindow` is true in the process that `--open-term` started.
 */
async function resolveInvocation(
  given: Invocation,
  messages: Messages,
  inWindow: boolean,
): Promise<[Invocation, Settings]> {
  const { env } = process;
  const defaults: Invocation = { config: env.TTABLE_SCREEN_READER === '1' ? { screenReader: true } : {} };
  parseDefaults(TTABLE, 'TTABLE_OPTS', defaults);
  const configFile = given.configFile ?? defaults.configFile;
  const fileConfig = configFile === undefined ? {} : await readConfigFile(configFile);
  const onTerminal = isTerminal(1);
  const config = [fileConfig, defaults.config, given.config].reduce(mergeConfigs);
  const isTableOnTerminal = onTerminal && (config.to ?? 'table') === 'table';
  const settings = resolveSettings(
    { ...config, fit: config.fit ?? (onTerminal ? 'auto' : undefined) },
    {
      env,
      isTerminal: onTerminal,
      columns: onTerminal ? process.stdout.columns : undefined,
      live: inWindow,
      reporter: messages,
      wrappers: isTableOnTerminal ? 'unwrap' : writeFormatOf(config).isData ? 'keep' : 'mention',
      presents: onTerminal,
      // Warn of a missing column only if it is named by the command line or by a config file given there. `TTABLE_OPTS`
      // applies to every input, so the columns that it names may well be absent.
      expectedColumns: Object.keys({ ...(given.configFile && fileConfig.columns), ...given.config.columns }),
    },
  );
  return [{ ...defaults, ...given }, settings];
}

/** Throws if standard output is one of the inputs, as in `ttable f >>f`, which would read back what it writes. */
function checkOutputIsNoInput(paths: readonly string[]): void {
  const output = fileIdentity(1);
  const path = output && paths.find((each) => inputIdentity(each) === output);
  if (path) throw new Failure(`${inputName(path)}: this input is also the output; write to another file`);
}

/** Runs the command, and returns its exit status. */
export async function ttable(ownArgs: string[], messages: Messages): Promise<number> {
  if (ownArgs[0] === COMPLETION_FLAG) return complete(TTABLE, ownArgs.slice(1));
  const window = ownArgs[0] === WINDOW_FLAG ? enterWindow(ownArgs[1] ?? '') : undefined;
  const args = window?.args ?? ownArgs;
  const given: Invocation = { config: {} };
  const files = parseFlags(TTABLE, args, given);
  if (given.about) return print(await aboutText(TTABLE, given.about, given.config.color)).then(() => EXIT.done);
  const named = files.length > 0 ? files : [STANDARD_INPUT];
  const [invocation, resolved] = await resolveInvocation(given, messages, window !== undefined);
  const { paths, settings } = resolveFiles(named, resolved, invocation.key);
  const mode = modeOf(invocation, settings, window !== undefined, files.length > 0 || !isTerminal(0));
  if (mode !== 'window') checkOutputIsNoInput(paths);
  const { combined } = settings.host;
  if (mode === 'table') checkShowsWhileFollowing(settings);
  else if ((mode === 'viewer' || mode === 'window') && !invocation.live && invocation.key === undefined)
    checkShowsWhileFollowing(withHost(settings, { display: 'screen' }));
  if (mode === 'window' && combined && (paths.includes(STANDARD_INPUT) || isLive(paths)))
    throw new Failure('with --open-term, --merge and --follow need regular files, given by name');

  /**
   * Opens the input for a mode that takes over the screen. If another process is piping the input, this first waits for
   * its first bytes, because that process may need the terminal, for example to ask for a password.
   */
  const screenInput = async (): Promise<InputSource> => {
    // Set the new window's title.
    if (window)
      await print(`\x1b]2;${makeSafe(settings.config.title ?? `ttable: ${named.map(inputName).join(', ')}`)}\x07`);
    if (combined) {
      // A new window reads such files itself. It connects only to let the original command end.
      if (window) for await (const _ of window.connect());
      return (shown, run) => combineFiles(paths, shown, run, invocation.key);
    }
    const events =
      window?.connect() ??
      (hasProducer(paths) ? await afterFirstBytes(readFiles(paths), 'ttable: waiting for input') : readFiles(paths));
    return () => events;
  };
  switch (mode) {
    case 'table':
      return printTable(paths, settings, messages).then(() => messages.status);
    case 'tiles':
      return printTiles(paths, settings, messages).then(() => messages.status);
    case 'live':
      return showLive(await screenInput(), settings, invocation.key, messages, !!window);
    case 'latest':
      return printLatest(paths, settings, invocation.key, messages);
    case 'viewer': {
      const inputs = window?.inputs ?? describeInputs(paths);
      return viewTable(
        await screenInput(),
        settings,
        { ...invocation, args, paths, inputs, inWindow: !!window },
        messages,
      );
    }
    case 'window':
      return feedWindow(args, paths, invocation, messages, !combined);
    case 'explain':
      return explainInputs(paths, settings).then(() => messages.status);
    case 'usage':
      writeError(shortUsage(TTABLE));
      return EXIT.failed;
  }
}
