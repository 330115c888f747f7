import type { TableConfig } from '../table/config.js';
import { type Command, GENERAL_FLAGS, type General } from './flags.js';
import { INPUT_FLAGS, LAYOUT_FLAGS, OUTPUT_FLAGS, ROW_FLAGS, STYLE_FLAGS } from './table-flags.js';

export interface Invocation extends General {
  config: TableConfig;
  configFile?: string;
}

export const TTABLE: Command<Invocation> = {
  name: 'ttable',
  usage: 'ttable [options] [FILE...]',
  summary: 'Show NDJSON, JSON, Arrow, CSV or aligned text as a table, row by row as it arrives.',
  takesFiles: true,
  examples: [
    ['cat orders.ndjson | ttable', 'Show a file'],
    [`tail -f app.log | ttable --where 'ms > 500'`, 'Follow the slow requests'],
    ['ttable --path items -c id,user.name reply.json', 'Reach into an API reply'],
    ['ttable -s price:desc -n 5 --bar price data.arrow', 'The top five, with bars'],
    ['ttable --summary data.arrow', 'See what is in a file'],
  ],
  groups: {
    Input: INPUT_FLAGS,
    'Rows and columns': ROW_FLAGS,
    Layout: LAYOUT_FLAGS,
    Style: STYLE_FLAGS,
    Output: OUTPUT_FLAGS,
    Other: [
      {
        name: 'config',
        value: 'FILE',
        set: (target, configFile) => Object.assign(target, { configFile }),
        help: 'Read options from a JSON file or a JavaScript module',
        more: 'See CONFIG FILES.',
      },
      ...GENERAL_FLAGS,
    ],
  },
};
