// Writing turns batches into output bytes. This file lists the formats, and format.ts defines what each provides. They
// are implemented in table.ts (with labelled.ts for screen readers), markdown.ts, delimited.ts, json.ts and arrow/.
// fixed-columns.ts is the base class of the writers that have one header, and typed.ts applies `--type` to values.

import { arrowOutput } from './arrow/arrow-writer.js';
import { csvOutput, tsvOutput } from './delimited.js';
import type { WriteFormat, WriteOptions } from './format.js';
import { jsonOutput, ndjsonOutput } from './json.js';
import { markdownOutput } from './markdown.js';
import { recordsOutput, tableOutput } from './table.js';

/** Every output format, in the order in which the help lists them. */
export const WRITE_FORMATS = [
  tableOutput,
  recordsOutput,
  markdownOutput,
  csvOutput,
  tsvOutput,
  ndjsonOutput,
  jsonOutput,
  arrowOutput,
] as const;

export type OutputFormat = (typeof WRITE_FORMATS)[number]['name'];
export const OUTPUT_FORMATS: readonly OutputFormat[] = WRITE_FORMATS.map(({ name }) => name);

/** The format that the options ask for. */
export function writeFormatOf({ to }: WriteOptions<OutputFormat>): WriteFormat {
  return WRITE_FORMATS.find(({ name }) => name === to) ?? tableOutput;
}
