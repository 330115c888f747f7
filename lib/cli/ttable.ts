import { isLive, STANDARD_INPUT } from '../read/source.js';
import { resolveSettings } from '../table/settings.js';
import { mergeConfigs, readConfigFile } from './config-file.js';
import { parseFlags } from './flags.js';
import { aboutText, parseDefaults } from './general.js';
import { shortUsage } from './help.js';
import { printTable, printTiles } from './print-table.js';
import { EXIT, type Messages, writeError } from './process.js';
import { isTerminal, print } from './stdout.js';
import { type Invocation, TTABLE } from './ttable-flags.js';

export async function ttable(args: string[], messages: Messages): Promise<number> {
  const { env } = process;
  const given: Invocation = { config: {} };
  const files = parseFlags(TTABLE, args, given);
  const onTerminal = isTerminal(1);
  const columns = onTerminal ? process.stdout.columns : undefined;
  if (given.about) return print(aboutText(TTABLE, given.about, given.config.color)).then(() => EXIT.done);

  const defaults: Invocation = { config: env.TTABLE_SCREEN_READER === '1' ? { screenReader: true } : {} };
  parseDefaults(TTABLE, 'TTABLE_OPTS', defaults);
  const configFile = given.configFile ?? defaults.configFile;
  const stored = configFile === undefined ? {} : await readConfigFile(configFile);
  const config = [stored, defaults.config, given.config].reduce(mergeConfigs);
  const paths = files.length > 0 ? files : [STANDARD_INPUT];
  const settings = resolveSettings(config, {
    env,
    isTerminal: onTerminal,
    columns,
    live: isLive(paths),
    reporter: messages,
    oneInput: paths.length === 1,
    // Defaults are meant for any input, so a column that only they name may well be absent.
    expectedColumns: Object.keys({ ...(given.configFile && stored.columns), ...given.config.columns }),
  });
  if (files.length === 0 && isTerminal(0)) {
    writeError(shortUsage(TTABLE));
    return EXIT.failed;
  }
  await (config.tile ? printTiles : printTable)(paths, settings, messages);
  return messages.status;
}
