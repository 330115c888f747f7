import { Column, MISSING, NESTED, NULL, NUMERAL, TEXT, UNICODE } from '../../batch/column.js';
import { makeSafe, type SafeOptions, standIn } from '../../text/safe.js';
import { utf8Width } from '../../text/width.js';
import { indentedBriefly } from '../../value/indent.js';
import { magnitudeAt } from '../../value/meant.js';
import type { CellFormat } from './cell-format.js';
import { type Cells, CellsBuilder, measure, UNSAFE } from './cells.js';

export interface Presentation extends SafeOptions {
  nullText: string;
  format?: CellFormat;
  /** Nested values are on several lines, whole or in brief. */
  indents?: 'all' | 'some';
  /** It has bars, beside which a size or a duration is laid out as a number is. */
  hasBars?: boolean;
}

const LINE_FEED = Buffer.from(standIn(0x0a));
const TAB = Buffer.from(standIn(0x09));

/** The fast twin of `makeSafe` for the commonest case: text whose only controls are line feeds and tabs. */
function setWithStandIns(builder: CellsBuilder, { bytes, spans, tags }: Column, row: number): boolean {
  const { out } = builder.text;
  const start = out.length;
  const end = spans[2 * row + 1];
  out.reserve(LINE_FEED.length * (end - spans[2 * row]));
  const target = out.bytes;
  let to = start;
  for (let at = spans[2 * row]; at < end; at++) {
    const byte = bytes[at];
    if (byte !== 0x0a && byte !== 0x09) {
      target[to++] = byte;
    } else {
      const replacement = byte === 0x0a ? LINE_FEED : TAB;
      for (let i = 0; i < replacement.length; i++) target[to++] = replacement[i];
    }
  }
  const width = utf8Width(target, start, to);
  if (width === UNSAFE) return false;
  out.length = to;
  builder.widths[row] = width;
  builder.text.close(row, tags[row] | UNICODE);
  return true;
}

function withAmountsAsNumerals(column: Column): Column {
  const isAmount = (row: number): boolean => column.kind(row) === TEXT && !Number.isNaN(magnitudeAt(column, row));
  const tags = column.tags.map((tag, row) => (isAmount(row) ? (tag & UNICODE) | NUMERAL : tag));
  return new Column(column.field, column.bytes, column.spans, tags, column.originals);
}

/** Formats a column and makes it safe. A column that needs neither is used as it is, without a copy. */
export function present(given: Column, presentation: Presentation, firstRowIndex: number): Cells {
  const { format, nullText, newlines } = presentation;
  const column = presentation.hasBars ? withAmountsAsNumerals(given) : given;
  const source = measure(column);
  const renamesNulls = nullText !== 'null' && column.tags.includes(NULL);
  if (!format && !renamesNulls && !presentation.indents && source.widest !== UNSAFE) return source;
  const { widths } = source;
  const builder = new CellsBuilder(column.rows, column.rows * 32);
  for (let row = 0; row < column.rows; row++) {
    const kind = column.kind(row);
    const text = format?.(given, row, firstRowIndex + row) ?? (renamesNulls && kind === NULL ? nullText : undefined);
    if (text !== undefined) builder.set(row, makeSafe(text, presentation), kind === MISSING ? NULL : kind);
    else if (kind === NESTED && presentation.indents)
      builder.set(row, makeSafe(indentedBriefly(column.text(row), presentation.indents === 'all'), presentation), kind);
    else if (widths[row] !== UNSAFE) builder.setFrom(row, source, row);
    else if (newlines || !setWithStandIns(builder, column, row))
      builder.set(row, makeSafe(column.text(row), presentation), kind);
  }
  return builder.finish();
}
