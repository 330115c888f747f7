// Lays out the pages that open in place of the table: one whole record, or the help.
import { Batch } from '../../batch/batch.js';
import { ByteWriter } from '../../batch/bytes.js';
import { type Column, MISSING } from '../../batch/column.js';
import type { Settings } from '../../options/settings.js';
import { cut, pad } from '../../text/cut.js';
import { stripEscapes } from '../../text/escapes.js';
import { highlight } from '../../text/highlight.js';
import { makeSafe } from '../../text/safe.js';
import { openStyle, styled } from '../../text/style.js';
import { displayWidth } from '../../text/width.js';
import { wrap } from '../../text/wrap.js';
import { SOURCE } from '../../value/js-values.js';
import { JsonRows } from '../../write/json.js';
import type { Pattern } from '../data/pattern.js';
import { keyGuide } from './actions.js';
import { recordText } from './stacks.js';
import { HIT } from './styles.js';

const INDENT = '  ';

/** One labelled item of a page. Both strings must already be safe to print (see `makeSafe`). */
export type Entry = readonly [label: string, text: string];

export interface PageText {
  lines: string[];
  /** The indices of the lines that contain a search hit. */
  hits: number[];
}

export const NO_PAGE: PageText = { lines: [], hits: [] };

/**
 * Returns the columns of a one-row batch that have a value from the input, including those that the table does not
 * show.
 */
function valuesOf({ columns }: Batch): Column[] {
  const present = columns.filter(
    (column) => column.field !== SOURCE && !column.field.isDerived && column.kind(0) !== MISSING,
  );
  // A column selected by name is in the batch twice, once shown and once hidden. Drop the hidden copy.
  return present.filter(
    ({ field }) => !field.hidden || !present.some((other) => !other.field.hidden && other.field.name === field.name),
  );
}

export function recordEntries(row: Batch, { escapes }: Settings): Entry[] {
  return valuesOf(row).map((column) => [
    makeSafe(column.field.name),
    makeSafe(recordText(column), { escapes, newlines: true }),
  ]);
}

export function recordJson(row: Batch): string {
  const out = new ByteWriter();
  const columns = valuesOf(row).map((column, rank) => column.as({ name: column.field.name, rank }));
  new JsonRows(({ name }) => name).writerFor(new Batch(1, columns))(out, 0);
  return out.written().toString();
}

export function helpEntries(): Entry[] {
  return keyGuide().map(({ keys, help }) => [keys.map((labels) => labels.join(' ')).join(', '), help]);
}

/**
 * Lays out each entry's text, wrapped and uncut, beside its label. Search hits are highlighted before wrapping, so a
 * hit that spans a line break is still found.
 */
export function pageOf(entries: readonly Entry[], width: number, settings: Settings, pattern?: Pattern): PageText {
  const { theme, depth } = settings;
  const open = openStyle(HIT, depth);
  const marked = (text: string): string =>
    pattern ? highlight(text, pattern.matchOffsets(stripEscapes(text)), open) : text;
  const widestLabel = entries.reduce((widest, [label]) => Math.max(widest, displayWidth(label)), 0);
  const labelWidth = Math.min(width >> 1, widestLabel);
  const lines = entries.flatMap(([name, text]) => {
    const label = styled(pad(cut(marked(name), labelWidth), labelWidth), theme.title, depth);
    return wrap(marked(text), width - labelWidth - INDENT.length, false).map(
      (line, index) => (index === 0 ? label : ' '.repeat(labelWidth)) + INDENT + line,
    );
  });
  return { lines, hits: pattern ? lines.flatMap((line, at) => (line.includes(open) ? at : [])) : [] };
}
