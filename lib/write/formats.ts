// Each file in this folder turns batches into the bytes of one or two output formats. format.ts is their contract.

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
] as const;

export type OutputFormat = (typeof WRITE_FORMATS)[number]['name'];
export const OUTPUT_FORMATS: readonly OutputFormat[] = WRITE_FORMATS.map(({ name }) => name);

/** The format that the options ask for. */
export function writeFormatOf({ to }: WriteOptions<OutputFormat>): WriteFormat {
  return WRITE_FORMATS.find(({ name }) => name === to) ?? tableOutput;
}
