import { type BorderLine, drawRule } from '../layout/borders.js';
import { plural } from '../text/failure.js';
import { styled } from '../text/style.js';
import { wrap } from '../text/wrap.js';
import { cellsOfTexts } from './cells.js';
import type { Layout } from './fit.js';
import { type Lines, type Room, toLines } from './lines.js';
import { type Frame, RowPainter } from './paint.js';
import { Palette } from './palette.js';
import type { Settings } from './settings.js';
import type { StyledPage } from './style.js';

const MARKER = ' … ';

/** Draws the parts of a table in one layout. Every part is whole lines. */
export class Drawing {
  private readonly widths: number[];
  private readonly rooms: Room[];
  private painter: RowPainter | undefined;

  constructor(
    readonly layout: Layout,
    private readonly settings: Settings,
  ) {
    this.widths = layout.slots.map(({ width, padLeft, padRight }) => padLeft + width + padRight);
    if (layout.marker) this.widths.push(MARKER.length);
    this.rooms = layout.slots.map(({ width, overflow, column }) => ({
      width,
      overflow,
      verticalAlignment: column.config.verticalAlignment,
    }));
  }

  rule(line: BorderLine | undefined): string {
    return line ? `${drawRule(line, this.widths)}\n` : '';
  }

  private frame(line: BorderLine): Frame {
    return { line, depth: this.settings.depth, marker: this.layout.marker ? MARKER : undefined };
  }

  /** Everything above the first row. */
  head(): string {
    const { border } = this.settings;
    const palette = new Palette();
    const looks = Int32Array.of(palette.layer({ bold: true }, 'cell')(0));
    const columns = this.layout.slots.map(({ column }) => ({ cells: cellsOfTexts([column.header]), looks }));
    const painter = new RowPainter(this.layout.slots, this.frame(border.header), palette);
    const header = [...painter.paint(toLines(1, columns, this.rooms, this.settings))].join('');
    return this.rule(border.top) + header + this.rule(border.belowHeader);
  }

  /** `follows` tells that rows stand above these. */
  rows({ rows, columns, palette }: StyledPage, follows: boolean): Iterable<Buffer> {
    const { border } = this.settings;
    if (this.painter?.palette !== palette)
      this.painter = new RowPainter(this.layout.slots, this.frame(border.row), palette);
    const lines = toLines(rows, columns, this.rooms, this.settings);
    const rules = border.betweenRows && {
      bytes: Buffer.from(this.rule(border.betweenRows)),
      before: firstLines(lines, follows),
    };
    return this.painter.paint(lines, rules);
  }

  /** Everything below the last row. */
  foot(): string {
    const { border, limit, depth } = this.settings;
    const { hidden } = this.layout;
    const note = `${plural(hidden.length, 'more column')}: ${hidden.map(({ header }) => header.replaceAll('\n', ' ')).join(', ')}`;
    const noteLines = hidden.length > 0 ? wrap(note, limit) : [];
    return this.rule(border.bottom) + noteLines.map((line) => `${styled(line, { dimColor: true }, depth)}\n`).join('');
  }
}

function firstLines({ count, rowStarts }: Lines, includingTheFirst: boolean): Uint8Array {
  const marks = new Uint8Array(count).fill(rowStarts ? 0 : 1);
  for (const line of rowStarts ?? []) marks[line] = 1;
  marks[0] = includingTheFirst ? 1 : 0;
  return marks;
}
