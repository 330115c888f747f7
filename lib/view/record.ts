import type { Batch } from '../batch/batch.js';
import { MISSING, NESTED } from '../batch/column.js';
import type { Settings } from '../options/settings.js';
import { cut, pad } from '../text/cut.js';
import { makeSafe } from '../text/safe.js';
import { styled } from '../text/style.js';
import { displayWidth } from '../text/width.js';
import { wrap } from '../text/wrap.js';
import { indented } from '../value/indent.js';
import { SOURCE } from '../value/js-values.js';

const INDENT = '  ';

/** Every value of a one-row batch in full, those of columns that are not shown included. */
export function recordLines({ columns }: Batch, width: number, { theme, depth, escapes }: Settings): string[] {
  const present = columns.filter(
    (column) => column.field !== SOURCE && !column.field.isDerived && column.kind(0) !== MISSING,
  );
  // A column that was selected by name also stands among the hidden ones.
  const shown = present.filter(
    ({ field }) => !field.hidden || !present.some((other) => !other.field.hidden && other.field.name === field.name),
  );
  const labels = shown.map(({ field }) => makeSafe(field.name));
  const labelWidth = Math.min(
    width >> 1,
    labels.reduce((widest, label) => Math.max(widest, displayWidth(label)), 0),
  );
  return shown.flatMap((column, at) => {
    const text = column.kind(0) === NESTED ? indented(column.text(0)) : column.text(0);
    const lines = wrap(makeSafe(text, { escapes, newlines: true }), width - labelWidth - INDENT.length, false);
    const label = styled(pad(cut(labels[at], labelWidth), labelWidth), theme.title, depth);
    return lines.map((line, index) => (index === 0 ? label : ' '.repeat(labelWidth)) + INDENT + line);
  });
}
