import type { TableConfig } from '../../options/config.js';
import { type Command, defineFlag, effectsOn, GENERAL_FLAGS, type GeneralOptions } from './flag.js';
import { LOG_FILE_FLAGS, LOG_FLAGS } from './log.js';
import {
  COLUMN_FLAGS,
  COUNT_FLAGS,
  INPUT_FLAGS,
  LAYOUT_FLAGS,
  OUTPUT_FLAGS,
  OVERVIEW_FLAGS,
  ROW_FLAGS,
  STYLE_FLAGS,
} from './table.js';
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
    "Show JSON, YAML, CSV, Arrow, Parquet, logs or a command's output as a table. The format is detected, as is compression with gzip, zstd, xz or bzip2.",
  takesFiles: true,
  examples: [
    ['ttable --level warn --since 1h app.log', 'Read the recent warnings and errors in a log'],
    ['ttable --path items -c id,user.name reply.json', 'Show chosen fields of an API reply'],
    ['ttable --peek big.parquet', 'See the first and last rows, the types and the size of a file'],
    [`ttable --where 'ms > 500' -s ms:desc -n 10 requests.ndjson`, 'Find the ten slowest requests'],
    ["ttable -g city --agg 'count,sum(price)' --bar count orders.csv", 'Count, total and chart by group'],
    ['cat orders.csv | ttable --to json > orders.json', 'Convert to another format'],
  ],
  groups: {
    'Reading input': INPUT_FLAGS,
    'Exploring a file': [
      ...OVERVIEW_FLAGS,
      defineFlag('--explain', switchOn({ explain: true }), {
        help: 'Show how the input is detected, and the flags that would force that result',
        more: 'The explanation replaces the table. It is based on the first MiB of each input.',
      }),
    ],
    'Choosing columns': COLUMN_FLAGS,
    'Filtering and sorting rows': ROW_FLAGS,
    'Counting and charting': COUNT_FLAGS,
    'Reading logs': [...LOG_FLAGS, ...LOG_FILE_FLAGS],
    Converting: OUTPUT_FLAGS,
    'Laying out the table': LAYOUT_FLAGS,
    'Styling the table': STYLE_FLAGS,
    'Browsing and watching': [
      defineFlag('--interactive -i', switchOn({ interactive: true }), {
        help: 'Browse, search and sort the table in a full-screen viewer',
        more: 'See THE VIEWER.',
        brief: 'Browse, search and sort in a full-screen viewer',
      }),
      defineFlag('--freeze', option('freeze', 'N', wholeNumber(0, '2')), {
        help: 'Keep the first N columns in view when the viewer scrolls sideways',
        more: 'Default: 1.',
      }),
      defineFlag('--live', switchOn({ live: true }), {
        help: 'Redraw the table in place, showing the newest rows that fit',
        more: 'See LIVE TABLES.',
      }),
      defineFlag('--key', option('key', 'COL', asText), {
        takesColumns: 'one',
        help: 'Keep one row for each value of this column in a live table or the viewer; a new record replaces the old one',
      }),
      defineFlag('--open-term', switchOn({ openTerm: true }), {
        help: 'Show the viewer in a new terminal window',
        more: 'See NEW WINDOWS.',
      }),
      defineFlag('--terminal', option('terminals', 'LIST', nameList), {
        help: 'List the terminal programs for --open-term to try, in order',
      }),
      defineFlag('--exclude-terminal', option('excludedTerminals', 'LIST', nameList), {
        help: 'List the terminal programs that --open-term must not try',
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
