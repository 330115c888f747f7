import { type Reflow, rowsGained } from './reflow.js';

export const HIDE_CURSOR = '\x1b[?25l';
export const SHOW_CURSOR = '\x1b[?25h';
const ERASE_LINE = '\x1b[2K';
/**
 * Erases the current line and everything below it. `ESC [ J` is sent from the second column: from the first, tmux would
 * treat it as clearing the screen and would copy the screen into its scrollback.
 */
const ERASE_BELOW = '\r\x1b[2K\x1b[C\x1b[J\r';

export interface Frame {
  /** The lines must be free of unsafe control characters (see `makeSafe`), and no wider than the terminal. */
  lines: readonly string[];
  /** The position of the terminal's cursor within the frame. If omitted, the cursor is hidden. */
  cursor?: { row: number; column: number };
}

/**
 * Produces the escape codes that change one frame into the next. All movement is relative, so the frame's position on
 * screen need not be known. A hidden cursor is parked on the first line, the only position that is easy to find again
 * after a resize.
 */
export class FrameWriter {
  private shown: readonly string[] = [];
  /** The line of the frame that the cursor is on. */
  row = 0;
  private cursor = '';

  /** If `ownsCursor` is false, `draw` does not hide the cursor, and the caller manages its visibility. */
  constructor(private readonly ownsCursor = true) {}

  private moveTo(row: number): string {
    const steps = row - this.row;
    this.row = row;
    // Move down with line feeds, because only they scroll at the bottom of the screen.
    return steps < 0 ? `\r\x1b[${-steps}A` : `\r${'\n'.repeat(steps)}`;
  }

  /**
   * Returns the codes that draw a frame, or '' if nothing needs drawing. With `redrawsAll`, unchanged lines are drawn
   * too, which repairs anything that another process has written over them.
   */
  draw({ lines, cursor }: Frame, redrawsAll = false): string {
    let codes = '';
    for (const [row, line] of lines.entries()) {
      const erase = redrawsAll && row === lines.length - 1 ? ERASE_BELOW : ERASE_LINE;
      if (redrawsAll || line !== this.shown[row]) codes += this.moveTo(row) + erase + line;
    }
    if (lines.length < this.shown.length) codes += this.moveTo(lines.length) + ERASE_BELOW;
    this.shown = lines;
    const position = cursor ? `${cursor.row},${cursor.column}` : '';
    if (codes === '' && position === this.cursor) return '';
    this.cursor = position;
    const across = cursor?.column ? `\x1b[${cursor.column}C` : '';
    const hide = this.ownsCursor ? HIDE_CURSOR : '';
    return hide + codes + this.moveTo(cursor?.row ?? 0) + across + (cursor ? SHOW_CURSOR : '');
  }

  /** Returns the codes that erase the frame and leave the cursor where the frame began. */
  erase(): string {
    this.shown = [];
    return this.moveTo(0) + ERASE_BELOW;
  }

  /**
   * True if rewrapping the frame to `columns` could move the cursor, so the terminal's reflow behaviour has to be
   * known.
   */
  wraps(columns: number): boolean {
    return rowsGained(this.shown, this.row, columns, 'all') > 0;
  }

  /** Updates the cursor's row after the terminal has rewrapped the frame to `columns`. */
  rewrapped(columns: number, reflow: Reflow): void {
    this.row += rowsGained(this.shown, this.row, columns, reflow);
  }

  /** Returns the code that moves the cursor to the top left of the screen. Only for a frame that starts there. */
  home(): string {
    this.row = 0;
    return '\x1b[H';
  }

  /** Resets the state, for when the frame is no longer on screen and the cursor is where the next frame will start. */
  reset(): void {
    this.shown = [];
    this.row = 0;
  }
}
