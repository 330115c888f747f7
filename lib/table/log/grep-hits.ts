import { isNumeric } from '../../batch/column.js';
import { cutSide } from '../../layout/nodes.js';
import { cut, cutAround } from '../../text/cut.js';
import { stripEscapes } from '../../text/escapes.js';
import { highlight } from '../../text/highlight.js';
import { openStyle, type Style } from '../../text/style.js';
import { type Cells, CellsBuilder } from '../columns/cells.js';
import type { Slot } from '../fit/fit.js';
import type { TableSettings } from '../table-settings.js';

const HIT: Style = { color: 'red', bold: true, underline: true };

function hitsIn(text: string, patterns: readonly RegExp[]): number[] {
  const offsets: number[] = [];
  for (const pattern of patterns)
    for (const { 0: hit, index } of text.matchAll(pattern))
      for (let at = 0; at < hit.length; at++) offsets.push(index + at);
  return offsets;
}

/**
 * Highlights the matches of `--grep`. A cell that its slot would cut before the first match shows the part around it
 * instead. `styleAt` returns a row's own style, which resumes after each match.
 */
export function withGrepHits(
  cells: Cells,
  { width, overflow }: Slot,
  patterns: readonly RegExp[],
  styleAt: (row: number) => Style,
  { depth, ellipsis }: Pick<TableSettings, 'depth' | 'ellipsis'>,
): Cells {
  const { column } = cells;
  const open = openStyle(HIT, depth);
  const isCutAtEnd = overflow !== 'wrap' && cutSide(overflow) === 'end' && !cells.hasNewlines;
  const builder = new CellsBuilder(column.rows);
  for (let row = 0; row < column.rows; row++) {
    let text = column.text(row);
    const plain = stripEscapes(text);
    const first = patterns.map((pattern) => plain.search(pattern)).find((index) => index >= 0);
    if (first === undefined) {
      builder.setFrom(row, cells, row);
      continue;
    }
    if (isCutAtEnd && cells.widths[row] > width && !isNumeric(column.kind(row))) {
      const head = cut(text, width, 'end', ellipsis);
      const showsHit = patterns.some((pattern) => stripEscapes(head).search(pattern) >= 0);
      text = showsHit ? head : cutAround(text, first + (width >> 1), width);
    }
    const offsets = new Set(hitsIn(stripEscapes(text), patterns));
    builder.set(row, highlight(text, offsets, open, openStyle(styleAt(row), depth)), column.kind(row));
  }
  return builder.finish();
}
