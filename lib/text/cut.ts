import { lazyModule } from '../base/lazy.js';
import { OpenEscapes, RESET, splitEscapes, stripEscapes } from './escapes.js';
import { displayWidth, graphemes, isPlainAscii } from './width.js';

const cliTruncate = lazyModule<typeof import('cli-truncate')>('cli-truncate');
/** It measures all of a line, however little is to be kept, and takes seconds for a megabyte. */
const LONGEST_FOR_LIBRARY = 4096;

export type CutSide = 'start' | 'middle' | 'end';
export type Alignment = 'left' | 'center' | 'right';

/** The graphemes of a safe line that lie wholly within cells `from` to `to`, with their colours and links closed. */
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

function cutBy(slice: Slicer, line: string, width: number, side: CutSide, mark: string): string {
  const whole = displayWidth(line);
  if (whole <= width) return line;
  const room = width - displayWidth(mark);
  if (room < 0) return width > 0 ? '…' : '';
  const headRoom = { end: room, start: 0, middle: Math.floor(width / 2) }[side];
  const head = slice(line, 0, Math.min(room, headRoom));
  const tail = side === 'end' ? '' : slice(line, whole - (room - displayWidth(head)), whole);
  return head + mark + tail;
}

/** A safe line in at most `width` cells, with `mark` where text was taken out. Quick enough for every line of every frame. */
export function cut(line: string, width: number, side: CutSide = 'end', mark = '…'): string {
  return cutBy(sliceCells, line, width, side, mark);
}

/** The start or the end of a line. cli-truncate can give more or less than it is asked for, so its text is checked. */
function truncatedPart(line: string, from: number, to: number): string {
  const text = sliceCells(stripEscapes(line), from, to);
  if (text === '') return '';
  const options = { position: from === 0 ? 'end' : 'start', truncationCharacter: '' } as const;
  const part = line.length > LONGEST_FOR_LIBRARY ? '' : cliTruncate().default(line, displayWidth(text), options);
  if (stripEscapes(part) !== text) return sliceCells(line, from, to);
  // It closes each colour by itself, which would also end that of the row. A style around the text goes on after a reset.
  return /\x1b\[[\d;:]*m/.test(part) ? part + RESET : part;
}

/** Like `cut`, for users' text that may hold colour codes and links of any kind. */
export function truncate(line: string, width: number, side: CutSide = 'end', mark = '…'): string {
  return cutBy(truncatedPart, line, width, side, mark);
}

/** Like `cut`, but slides the line so that the character at an offset of its text stays in view. */
export function cutAround(line: string, offset: number, width: number): string {
  const whole = displayWidth(line);
  const end = Math.min(whole, displayWidth(stripEscapes(line).slice(0, offset + 1)) + (width >> 2));
  return whole <= width || end <= width || width < 4
    ? cut(line, width)
    : cut(`…${sliceCells(line, end - width + 1, whole)}`, width);
}

/** How much of the spare room goes before the text. */
export function leadOf(spare: number, alignment: Alignment): number {
  if (alignment === 'left') return 0;
  return alignment === 'right' ? spare : spare >> 1;
}

export function pad(line: string, width: number, alignment: Alignment = 'left'): string {
  const spare = Math.max(0, width - displayWidth(line));
  const lead = leadOf(spare, alignment);
  return ' '.repeat(lead) + line + ' '.repeat(spare - lead);
}
