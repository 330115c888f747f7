// Slices, truncates and pads a line by terminal cells. "Safe" text is text that has been through `makeSafe`.
import { lazyModule } from '../base/lazy.js';
import { OpenEscapes, RESET, splitEscapes, stripEscapes } from './escapes.js';
import { displayWidth, graphemes, isPlainAscii } from './width.js';

const cliTruncate = lazyModule<typeof import('cli-truncate')>('cli-truncate');
/**
 * Longer lines bypass cli-truncate. It measures the whole line however little is kept, which takes seconds for a
 * megabyte.
 */
const MAX_CLI_TRUNCATE_CHARS = 4096;

export type CutSide = 'start' | 'middle' | 'end';
export type Alignment = 'left' | 'center' | 'right';

/**
 * Returns the graphemes of a safe line that lie entirely between terminal cells `from` and `to` (exclusive). Colours
 * and links active in the slice are reopened at its start and closed at its end.
 */
export function sliceCells(line: string, from: number, to: number): string {
  if (isPlainAscii(line)) return line.slice(from, Math.max(from, to));
  const open = new OpenEscapes();
  let slice = '';
  let cell = 0;
  for (const [index, part] of splitEscapes(line).entries()) {
    if (index % 2 === 1) {
      open.apply(part);
      if (slice) slice += part;
      continue;
    }
    for (const [grapheme, width] of graphemes(part)) {
      if (cell + width > to) return slice && slice + open.closing;
      if (cell >= from) slice += slice ? grapheme : open.opening + grapheme;
      cell += width;
    }
  }
  return slice && slice + open.closing;
}

type Slicer = (line: string, from: number, to: number) => string;

/** Shortens a line to `width` cells, using `slice` to extract the parts that are kept before and after `mark`. */
function cutBy(slice: Slicer, line: string, width: number, side: CutSide, mark: string): string {
  const lineWidth = displayWidth(line);
  if (lineWidth <= width) return line;
  const room = width - displayWidth(mark);
  if (room < 0) return width > 0 ? '…' : '';
  const headRoom = { end: room, start: 0, middle: Math.floor(width / 2) }[side];
  const head = slice(line, 0, Math.min(room, headRoom));
  const tail = side === 'end' ? '' : slice(line, lineWidth - (room - displayWidth(head)), lineWidth);
  return head + mark + tail;
}

/**
 * Shortens a safe line to at most `width` cells, putting `mark` where text was removed. Fast enough to call on every
 * line of every frame.
 */
export function cut(line: string, width: number, side: CutSide = 'end', mark = '…'): string {
  return cutBy(sliceCells, line, width, side, mark);
}

/**
 * Like `sliceCells`, but uses cli-truncate, and so only for a prefix or suffix of the line. cli-truncate sometimes
 * returns too much or too little, so its result is verified, and `sliceCells` is used instead if it is wrong.
 */
function truncatedPart(line: string, from: number, to: number): string {
  const text = sliceCells(stripEscapes(line), from, to);
  if (text === '') return '';
  const options = { position: from === 0 ? 'end' : 'start', truncationCharacter: '' } as const;
  const part = line.length > MAX_CLI_TRUNCATE_CHARS ? '' : cliTruncate().default(line, displayWidth(text), options);
  if (stripEscapes(part) !== text) return sliceCells(line, from, to);
  // cli-truncate closes each colour with a specific code, which would also cancel the colour of the row. Append a full
  // reset, because a surrounding style is reapplied after every reset (see `styled`).
  return /\x1b\[[\d;:]*m/.test(part) ? part + RESET : part;
}

/** Like `cut`, but for user-supplied text, which may contain any kind of colour code or link. */
export function truncate(line: string, width: number, side: CutSide = 'end', mark = '…'): string {
  return cutBy(truncatedPart, line, width, side, mark);
}

/**
 * Like `cut`, but scrolls the line horizontally so that the character at `offset` stays visible. `offset` is an index
 * into the line with its escape sequences removed.
 */
export function cutAround(line: string, offset: number, width: number): string {
  const lineWidth = displayWidth(line);
  const end = Math.min(lineWidth, displayWidth(stripEscapes(line).slice(0, offset + 1)) + (width >> 2));
  return lineWidth <= width || end <= width || width < 4
    ? cut(line, width)
    : cut(`…${sliceCells(line, end - width + 1, lineWidth)}`, width);
}

/** Returns how many of the `spare` cells go to the left of the text for this alignment. */
export function leftPaddingOf(spare: number, alignment: Alignment): number {
  if (alignment === 'left') return 0;
  return alignment === 'right' ? spare : spare >> 1;
}

export function pad(line: string, width: number, alignment: Alignment = 'left'): string {
  const spare = Math.max(0, width - displayWidth(line));
  const lead = leftPaddingOf(spare, alignment);
  return ' '.repeat(lead) + line + ' '.repeat(spare - lead);
}
