import type { TableConfig } from '../../options/config.js';
import { type Command, defineFlag, effectsOn, GENERAL_FLAGS, type GeneralOptions } from './flag.js';
import { LOG_FILE_FLAGS, LOG_FLAGS } from './log.js';
import { INPUT_FLAGS, LAYOUT_FLAGS, OUTPUT_FLAGS, ROW_FLAGS, STYLE_FLAGS } from './table.js';
import { asText, nameList, wholeNumber } from './values.js';

/** The result of parsing ttable's flags. */
export interface Invocation extends GeneralOptions {
  config: TableConfig;
  configFile?: string;
  explain?: boolean;
  interactive?: boolean;
  freeze?: number;
  live?: boolean;
  key?: string;
  openTerm?: boolean;
  terminals?: string[];
  excludedTerminals?: string[];
}

const { option, switchOn } = effectsOn<Invocation>();

export const TTABLE: Command<Invocation> = {
  name: 'ttable',
  usage: 'ttable [options] [FILE...]',
  summary:
    'Show JSON, YAML, Arrow, Parquet, CSV, logs or the output of a command as a table, row by row as it arrives. Input may be compressed with gzip, zstd, xz or bzip2.',
  takesFiles: true,
  examples: [
    ['cat orders.ndjson | ttable', 'Show a file'],
    [`tail -f app.log | ttable --where 'ms > 500'`, 'Follow the slow requests'],
    ['ttable --path items -c id,user.name reply.json', 'Reach into an API reply'],
    ['ttable -s price:desc -n 5 --bar price data.arrow', 'The top five, with bars'],
    ['ttable --summary data.csv', 'See what is in a file'],
    ['ttable -i big.ndjson.gz', 'Browse, search and sort'],
  ],
  groups: {
    Input: [
      ...INPUT_FLAGS,
      defineFlag('--explain', switchOn({ explain: true }), {
        help: 'Say how the input is read, and the flags that would pin that',
        more: 'It is printed in place of the table, from the first MiB of each input.',
      }),
    ],
    'Rows and columns': ROW_FLAGS,
    Logs: [...LOG_FLAGS, ...LOG_FILE_FLAGS],
    Layout: LAYOUT_FLAGS,
    Style: STYLE_FLAGS,
    Output: OUTPUT_FLAGS,
    Interactive: [
      defineFlag('--interactive -i', switchOn({ interactive: true }), {
        help: 'Browse the table in a full-screen viewer',
        more: 'See THE VIEWER.',
      }),
      defineFlag('--freeze', option('freeze', 'N', wholeNumber(0, '2')), {
        help: 'The columns that stay in view there',
        more: 'Default: 1.',
      }),
      defineFlag('--live', switchOn({ live: true }), {
        help: 'Redraw the table in place, with the newest rows that fit',
        more: 'See LIVE TABLES.',
      }),
      defineFlag('--key', option('key', 'COL', asText), {
        takesColumns: 'one',
        help: 'In a live table or the viewer, a record replaces the row with the same value here',
      }),
      defineFlag('--open-term', switchOn({ openTerm: true }), {
        help: 'Show the viewer in a new terminal window',
        more: 'See NEW WINDOWS.',
      }),
      defineFlag('--terminal', option('terminals', 'LIST', nameList), {
        help: 'The terminals to try for that, in order',
      }),
      defineFlag('--exclude-terminal', option('excludedTerminals', 'LIST', nameList), {
        help: 'The terminals not to try',
      }),
    ],
    Other: [
      defineFlag('--config', option('configFile', 'FILE', asText), {
        help: 'Read options from a JSON file or a JavaScript module',
        more: 'See CONFIG FILES.',
      }),
      ...GENERAL_FLAGS,
    ],
  },
};
