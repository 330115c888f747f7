import { type Reflow, rowsGained } from './reflow.js';

export const HIDE_CURSOR = '\x1b[?25l';
export const SHOW_CURSOR = '\x1b[?25h';
const ERASE_LINE = '\x1b[2K';
/** Not from the first cell of a line, where tmux would take it for clearing the screen and keep a copy in its history. */
const ERASE_BELOW = '\r\x1b[2K\x1b[C\x1b[J\r';

export interface Frame {
  /** Safe, and no wider than the terminal. */
  lines: readonly string[];
  /** Where the real cursor rests. Without it the cursor is hidden. */
  cursor?: { row: number; column: number };
}

/**
 * Turns frames into the codes that change one into the next. All movement is relative, so a frame needs no position on
 * screen. A hidden cursor rests on the first line, which is the one place that a resize leaves easy to find again.
 */
export class FrameWriter {
  private shown: readonly string[] = [];
  /** The line of the frame that the cursor is on. */
  row = 0;
  private cursor = '';

  /** Without `ownsCursor`, whether the cursor is visible is the caller's business. */
  constructor(private readonly ownsCursor = true) {}

  private moveTo(row: number): string {
    const steps = row - this.row;
    this.row = row;
    // Only a line feed makes room at the bottom of the screen.
    return steps < 0 ? `\r\x1b[${-steps}A` : `\r${'\n'.repeat(steps)}`;
  }

  /** `isWhole`: even the lines that have not changed, which mends whatever another process has written over them. */
  draw({ lines, cursor }: Frame, isWhole = false): string {
    let codes = '';
    for (const [row, line] of lines.entries()) {
      const erase = isWhole && row === lines.length - 1 ? ERASE_BELOW : ERASE_LINE;
      if (isWhole || line !== this.shown[row]) codes += this.moveTo(row) + erase + line;
    }
    if (lines.length < this.shown.length) codes += this.moveTo(lines.length) + ERASE_BELOW;
    this.shown = lines;
    const place = cursor ? `${cursor.row},${cursor.column}` : '';
    if (codes === '' && place === this.cursor) return '';
    this.cursor = place;
    const across = cursor?.column ? `\x1b[${cursor.column}C` : '';
    return (
      (this.ownsCursor ? HIDE_CURSOR : '') +
      codes +
      this.moveTo(cursor?.row ?? 0) +
      across +
      (cursor ? SHOW_CURSOR : '')
    );
  }

  /** Takes the frame off the screen, leaving the cursor where it began. */
  erase(): string {
    this.shown = [];
    return this.moveTo(0) + ERASE_BELOW;
  }

  /** Whether it matters, at this width, how the terminal wraps what is on it. */
  wraps(columns: number): boolean {
    return rowsGained(this.shown, this.row, columns, 'all') > 0;
  }

  /** The terminal has wrapped the frame to this width. */
  rewrapped(columns: number, reflow: Reflow): void {
    this.row += rowsGained(this.shown, this.row, columns, reflow);
  }

  /** For a frame that starts at the top of the screen: takes the cursor there, wherever it is. */
  home(): string {
    this.row = 0;
    return '\x1b[H';
  }

  /** The cursor is now on the first line of a screen that holds nothing of the frame. */
  forget(): void {
    this.shown = [];
    this.row = 0;
  }
}
