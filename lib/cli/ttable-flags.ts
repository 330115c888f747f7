import { INPUT_FORMATS } from '../read/contract.js';
import { COLOR_CHOICES, type TableConfig } from '../table/config.js';
import { NARROWEST_TABLE } from '../table/settings.js';
import { type Command, Expected, oneOf, wholeNumber } from './flags.js';

export interface Invocation {
  config: TableConfig;
  print?: 'help' | 'version';
}

function width(value: string): TableConfig['maxWidth'] {
  if (value === 'none') return value;
  if (/^\d+%$/.test(value)) return `${Number.parseInt(value, 10)}%`;
  if (!/^\d+$/.test(value) || Number(value) < NARROWEST_TABLE)
    throw new Expected(`a width from ${NARROWEST_TABLE}, as in 80, 50% or none`);
  return Number(value);
}

export const TTABLE: Command<Invocation> = {
  name: 'ttable',
  usage: 'ttable [options] [FILE...]',
  summary: 'Show NDJSON, JSON or Arrow as a table, row by row as it arrives.',
  examples: [
    ['cat orders.ndjson | ttable', 'Show a file'],
    ['tail -f app.log | ttable', 'Follow a log'],
  ],
  groups: {
    Input: [
      {
        name: 'from',
        short: 'f',
        value: 'FORMAT',
        choices: INPUT_FORMATS,
        help: 'The input format',
        set: ({ config }, value) => {
          config.from = oneOf(value, INPUT_FORMATS);
        },
      },
    ],
    Layout: [
      {
        name: 'width',
        short: 'w',
        value: 'N|N%|none',
        help: 'The width limit',
        more: "Default: the terminal's width, else `COLUMNS`, else none.",
        set: ({ config }, value) => {
          config.maxWidth = width(value);
        },
      },
      {
        name: 'sample',
        value: 'N|all',
        help: 'Measure exactly this many rows before printing',
        set: ({ config }, value) => {
          config.sample = value === 'all' ? value : wholeNumber(value, 1, '100, or all');
        },
      },
    ],
    Style: [
      {
        name: 'null',
        value: 'TEXT',
        help: 'What a null shows as',
        set: ({ config }, value) => {
          config.nullText = value;
        },
      },
      {
        name: 'color',
        value: 'WHEN',
        choices: COLOR_CHOICES,
        help: 'When to use colour',
        set: ({ config }, value) => {
          config.color = oneOf(value, COLOR_CHOICES);
        },
      },
    ],
    Other: [
      {
        name: 'help',
        short: 'h',
        help: 'Show the help',
        set: (invocation) => {
          invocation.print = 'help';
        },
      },
      {
        name: 'version',
        help: 'Show the version',
        set: (invocation) => {
          invocation.print = 'version';
        },
      },
    ],
  },
};
