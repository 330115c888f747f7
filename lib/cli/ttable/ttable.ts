import { Failure } from '../../base/failure.js';
import { isDataFormat } from '../../options/config.js';
import { resolveSettings, type Settings } from '../../options/settings.js';
import {
  hasProducer,
  type InputEvent,
  inputName,
  isLive,
  readFiles,
  STANDARD_INPUT,
} from '../../read/source/inputs.js';
import { isContinuousIntegration } from '../../screen/terminal.js';
import { isGrouped } from '../../shape/shape-options.js';
import { makeSafe } from '../../text/safe.js';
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
import { printTable, printTiles } from './print-table.js';
import { viewTable } from './view-table.js';
import { enterWindow, feedWindow, WINDOW_FLAG } from './window.js';

/** The flags over `TTABLE_OPTS` over the config file, resolved against the world outside. */
async function resolve(
  given: Invocation,
  paths: readonly string[],
  messages: Messages,
  inWindow: boolean,
): Promise<[Invocation, Settings]> {
  const { env } = process;
  const defaults: Invocation = { config: env.TTABLE_SCREEN_READER === '1' ? { screenReader: true } : {} };
  parseDefaults(TTABLE, 'TTABLE_OPTS', defaults);
  const configFile = given.configFile ?? defaults.configFile;
  const stored = configFile === undefined ? {} : await readConfigFile(configFile);
  const onTerminal = isTerminal(1);
  const config = [stored, defaults.config, given.config].reduce(mergeConfigs);
  const isPresented = onTerminal && (config.to ?? 'table') === 'table';
  const settings = resolveSettings(
    { ...config, fit: config.fit ?? (onTerminal ? 'auto' : undefined) },
    {
      env,
      isTerminal: onTerminal,
      columns: onTerminal ? process.stdout.columns : undefined,
      live: inWindow || isLive(paths),
      reporter: messages,
      wrappers: isPresented ? 'unwrap' : isDataFormat(config) ? 'keep' : 'mention',
      presents: onTerminal,
      oneInput: paths.length === 1,
      // Defaults are meant for any input, so a column that only they name may well be absent.
      expectedColumns: Object.keys({ ...(given.configFile && stored.columns), ...given.config.columns }),
    },
  );
  return [{ ...defaults, ...given }, settings];
}

function wantsLiveTable({ live, key }: Invocation): boolean {
  return live || key !== undefined;
}

/** The viewer and a live table each show one table of rows. */
function checkModes(invocation: Invocation, { config }: Settings): void {
  const { interactive, openTerm, live } = invocation;
  const isLiveTable = wantsLiveTable(invocation);
  const mode = openTerm ? '--open-term' : interactive ? '--interactive' : isLiveTable && (live ? '--live' : '--key');
  const clashes = [
    config.tile && '--tile',
    live && interactive && '--live',
    isLiveTable && config.summary && '--summary',
    isLiveTable && config.page && '--page',
    openTerm && (config.to ?? 'table') !== 'table' && `--to ${config.to}`,
  ];
  const clash = mode && clashes.find(Boolean);
  if (clash) throw new Failure(`${mode} and ${clash} do not go together; leave out one of them`);
}

export async function ttable(ownArgs: string[], messages: Messages): Promise<number> {
  if (ownArgs[0] === COMPLETION_FLAG) return complete(TTABLE, ownArgs.slice(1));
  const window = ownArgs[0] === WINDOW_FLAG ? enterWindow(ownArgs[1] ?? '') : undefined;
  const args = window?.args ?? ownArgs;
  const given: Invocation = { config: {} };
  const files = parseFlags(TTABLE, args, given);
  if (given.about) return print(await aboutText(TTABLE, given.about, given.config.color)).then(() => EXIT.done);
  const paths = files.length > 0 ? files : [STANDARD_INPUT];
  const [invocation, settings] = await resolve(given, paths, messages, window !== undefined);
  const { config, host } = settings;
  checkModes(invocation, settings);

  const { key } = invocation;
  const isLiveTable = wantsLiveTable(invocation);
  if (window) {
    await print(`\x1b]2;${makeSafe(config.title ?? `ttable: ${paths.map(inputName).join(', ')}`)}\x07`);
    if (invocation.live) return showLive(window.connect(), settings, key, messages, true);
    return viewTable(window.connect(), settings, { ...invocation, args, paths, inWindow: true }, messages);
  }
  if (files.length === 0 && isTerminal(0)) {
    writeError(shortUsage(TTABLE));
    return EXIT.failed;
  }
  if (invocation.explain) return explainInputs(paths, settings).then(() => messages.status);
  if (invocation.openTerm) return feedWindow(args, paths, invocation, messages);

  const canRedraw =
    host.isTerminal && host.env.TERM !== 'dumb' && !config.screenReader && (config.to ?? 'table') === 'table';
  const events = async (): Promise<AsyncIterable<InputEvent>> =>
    hasProducer(paths) ? afterFirstBytes(readFiles(paths), 'ttable: waiting for input') : readFiles(paths);
  if (invocation.interactive && canRedraw)
    return viewTable(await events(), settings, { ...invocation, args, paths, inWindow: false }, messages);
  if (isLiveTable && canRedraw && !isContinuousIntegration(host.env))
    return showLive(await events(), settings, key, messages);
  if (key !== undefined || (invocation.live && isGrouped(config))) return printLatest(paths, settings, key, messages);
  await (config.tile ? printTiles : printTable)(paths, settings, messages);
  return messages.status;
}
