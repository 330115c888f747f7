import { hasEscapes, sealLines, splitEscapes } from './escapes.js';
import { displayWidth, graphemes, isPlainAscii } from './width.js';

/** Builds the wrapped lines of one paragraph. */
class LineFiller {
  readonly lines: string[] = [];
  /**
   * The pieces of the current line. They are joined when the line ends, because a string built with `+=` keeps every
   * piece alive in memory.
   */
  pieces: string[] = [];
  usedWidth = 0;

  constructor(private readonly width: number) {}

  add(text: string, width: number): void {
    if (text) this.pieces.push(text);
    this.usedWidth += width;
  }

  break(): void {
    this.lines.push(this.pieces.join(''));
    this.pieces = [];
    this.usedWidth = 0;
  }

  /** Adds a word that is wider than a line, breaking it across as many lines as necessary. */
  addLongWord(word: string): void {
    if (isPlainAscii(word)) {
      for (let at = 0; at < word.length; ) {
        if (this.usedWidth >= this.width) this.break();
        const piece = word.slice(at, at + this.width - this.usedWidth);
        this.add(piece, piece.length);
        at += piece.length;
      }
      return;
    }
    for (const [index, part] of splitEscapes(word).entries()) {
      const pieces: Iterable<[string, number]> = index % 2 === 1 ? [[part, 0]] : graphemes(part);
      for (const [grapheme, width] of pieces) {
        if (this.usedWidth > 0 && this.usedWidth + width > this.width) this.break();
        if (width > this.width) this.add('…', 1);
        else this.add(grapheme, width);
      }
    }
  }
}

/** Splits a paragraph at each space, except for spaces inside an escape sequence, such as in a hyperlink's URL. */
function* words(paragraph: string): Generator<string> {
  let word = '';
  for (const [index, part] of splitEscapes(paragraph).entries()) {
    let start = 0;
    for (let space = index % 2 === 1 ? -1 : part.indexOf(' '); space >= 0; space = part.indexOf(' ', start)) {
      yield word + part.slice(start, space);
      word = '';
      start = space + 1;
    }
    word += part.slice(start);
  }
  yield word;
}

function withoutTrailingSpaces(line: string): string {
  let end = line.length;
  while (line[end - 1] === ' ') end--;
  return line.slice(0, end);
}

function wrapParagraph(paragraph: string, width: number, trim: boolean): string[] {
  if (displayWidth(paragraph) <= width) return [paragraph];
  const filler = new LineFiller(width);
  let first = true;
  for (const word of words(paragraph)) {
    if (!first) {
      if (filler.usedWidth >= width) filler.break();
      if (filler.usedWidth > 0 || !trim || filler.lines.length === 0) filler.add(' ', 1);
    }
    first = false;
    const wordWidth = displayWidth(word);
    if (wordWidth > width) {
      const savesALine = Math.ceil(wordWidth / width) < Math.ceil((filler.usedWidth + wordWidth) / width);
      if (savesALine) filler.break();
      filler.addLongWord(word);
    } else {
      if (filler.usedWidth + wordWidth > width) filler.break();
      filler.add(word, wordWidth);
    }
  }
  if (filler.pieces.length > 0) filler.break();
  return trim ? filler.lines.map(withoutTrailingSpaces) : filler.lines;
}

/**
 * Wraps safe text into lines of at most `width` cells, breaking at spaces where possible. `trim` removes the spaces
 * around each break. Runs in linear time.
 */
export function wrap(text: string, width: number, trim = true): string[] {
  const lines = text.split('\n').flatMap((paragraph) => wrapParagraph(paragraph, Math.max(1, width), trim));
  return hasEscapes(text) ? sealLines(lines) : lines;
}

/** Splits newline-terminated text into lines: `'a\nb\n'` gives `['a', 'b']`. */
export function linesOf(text: string): string[] {
  return text.split('\n').slice(0, -1);
}
