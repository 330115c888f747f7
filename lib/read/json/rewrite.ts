// The scanner stores cells as raw spans of the input. This file rewrites the cells whose raw span is not their final
// text: strings with escapes, and nested values that are not compact JSON.
import {
  BACKSLASH,
  COMMA,
  endOfLine,
  isCloser,
  LOWER_U,
  MINUS,
  QUOTE,
  SLASH,
  SPACE,
  UPPER_I,
  UPPER_N,
} from '../../base/ascii.js';
import { ByteWriter } from '../../batch/bytes.js';
import { Column, KIND_MASK, NESTED, REWRITE, TEXT, UNICODE } from '../../batch/column.js';
import { ColumnBuilder } from '../../batch/column-builder.js';
import { rewriteJson } from '../../kernel/jobs/cells.js';
import type { Kernel } from '../../kernel/kernel.js';
import { writeUnescaped } from '../../value/json-string.js';

function endOfComment(bytes: Buffer, start: number): number {
  return bytes[start + 1] === SLASH ? endOfLine(bytes, start) : bytes.indexOf('*/', start + 2) + 2;
}

/**
 * Writes an already validated value as strict, compact JSON, and returns its tag. Whitespace, comments and trailing
 * commas are dropped, strings are escaped as `JSON.stringify` would, and NaN and the infinities become strings.
 */
function writeCompact(out: ByteWriter, bytes: Buffer, start: number, end: number): number {
  out.reserve(end - start);
  let target = out.bytes;
  let to = out.length;
  let tag = NESTED;
  for (let at = start; at < end; ) {
    let byte = bytes[at++];
    if (byte <= SPACE) continue;
    if (byte === SLASH) {
      at = endOfComment(bytes, at - 1);
      continue;
    }
    if (byte === UPPER_N || byte === UPPER_I) {
      const word = byte === UPPER_N ? 'NaN' : 'Infinity';
      const sign = target[to - 1] === MINUS ? '-' : '';
      at += word.length - 1;
      out.length = to - sign.length;
      out.text(`"${sign}${word}"`);
      out.reserve(end - at);
      [target, to] = [out.bytes, out.length];
      continue;
    }
    if (isCloser(byte) && target[to - 1] === COMMA) to--;
    target[to++] = byte;
    if (byte !== QUOTE) continue;

    const opening = to - 1;
    let respell = false;
    do {
      target[to++] = byte = bytes[at++];
      if (byte > 0x7e) tag = NESTED | UNICODE;
      if (byte === BACKSLASH) {
        respell ||= bytes[at] === LOWER_U || bytes[at] === SLASH;
        target[to++] = bytes[at++];
      }
    } while (byte !== QUOTE);
    if (respell) {
      // The re-escaped string is never longer than the original, so it fits in place.
      to = opening + target.write(JSON.stringify(JSON.parse(target.toString('utf8', opening, to))), opening);
      tag = NESTED | UNICODE;
    }
  }
  out.length = to;
  return tag;
}

/** Returns an already validated object or array as compact JSON, the form in which a nested cell holds it. */
export function compacted(bytes: Buffer, start: number, end: number): Buffer {
  const out = new ByteWriter(end - start);
  writeCompact(out, bytes, start, end);
  return out.written();
}

/** Returns the column with each cell that is tagged `REWRITE` unescaped (strings) or compacted (nested values). */
export function rewriteColumn(column: Column, kernel: Kernel): Column {
  if (!(column.allTags & REWRITE)) return column;
  const cells = rewriteJson(kernel, column);
  if (cells) return Column.of(column.field, cells);
  const { bytes, spans, tags, rows } = column;
  const builder = new ColumnBuilder(column.field, rows);
  for (let row = 0; row < rows; row++) {
    const write = (tags[row] & KIND_MASK) === TEXT ? writeUnescaped : writeCompact;
    if (tags[row] & REWRITE) builder.close(row, write(builder.out, bytes, spans[2 * row], spans[2 * row + 1]));
    else builder.setFrom(row, column, row);
  }
  return builder.finish();
}
