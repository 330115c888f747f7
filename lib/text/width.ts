import { lazy, lazyModule } from '../base/lazy.js';
import { stripEscapes } from './escapes.js';
import { isUnsafe } from './safe.js';

const stringWidth = lazyModule<typeof import('string-width')>('string-width');
const eastAsianWidth = lazyModule<typeof import('get-east-asian-width')>('get-east-asian-width');
const segmenter = lazy(() => new Intl.Segmenter());

/** What `codePointWidth` gives for a code point that may join its neighbours in one grapheme. */
const JOINING = 3;
const UNSAFE = 4;

/** First, last and width of the common ranges, which need no library loaded. */
const COMMON_RANGES = [
  [0x20, 0x7e, 1],
  [0xa0, 0xac, 1],
  [0xae, 0x2ff, 1],
  [0x370, 0x482, 1],
  [0x2010, 0x2027, 1],
  [0x20a0, 0x20bf, 1],
  [0x2190, 0x22ff, 1],
  [0x2400, 0x25fc, 1],
  [0x2800, 0x28ff, 1],
  [0x3000, 0x3029, 2],
  [0x3041, 0x3096, 2],
  [0x309b, 0x30ff, 2],
  [0x4e00, 0x9fff, 2],
  [0xac00, 0xd7a3, 2],
] as const;

/** Marks, invisible characters, flag halves, Hangul jamo, and the letters that Unicode lets attach to a neighbour. */
const joiningPattern = lazy(
  () =>
    new RegExp(
      String.raw`[\p{M}\p{Cf}\p{Cs}\p{Cn}\p{DI}\p{Gr_Ext}\p{EMod}\p{RI}\u0d4e\u0e33\u0eb3\u1100-\u11ff\ua960-\ua97f` +
        String.raw`\ud7b0-\ud7ff\u{11000}-\u{11fff}\u{16d40}-\u{16d7f}]`,
      'u',
    ),
);

/** Filled on demand; 0 means not yet looked up. Pages that are never touched cost no memory. */
const knownWidths = new Uint8Array(0x110000);

function lookUp(codePoint: number): number {
  if (isUnsafe(codePoint)) return UNSAFE;
  const range = COMMON_RANGES.find(([first, last]) => codePoint >= first && codePoint <= last);
  if (range) return range[2];
  return joiningPattern().test(String.fromCodePoint(codePoint)) ? JOINING : eastAsianWidth().eastAsianWidth(codePoint);
}

function codePointWidth(codePoint: number): number {
  if (knownWidths[codePoint] === 0) knownWidths[codePoint] = lookUp(codePoint);
  return knownWidths[codePoint];
}

const MOST_CACHED_RUNS = 10_000;
const LONGEST_RUN = 1024;
const runWidths = new Map<string, number>();

function runWidth(run: string): number {
  let width = runWidths.get(run);
  if (width === undefined) {
    if (runWidths.size >= MOST_CACHED_RUNS) runWidths.clear();
    width = stringWidth().default(run);
    // A copy, since a slice would keep the whole of its parent alive.
    runWidths.set([...run].join(''), width);
  }
  return width;
}

/**
 * The end of the run that starts at `start`: one code point that stands alone, or several that may join. Graphemes
 * never span two neighbours that both stand alone, so runs can be measured one by one.
 */
function endOfRun(text: string, start: number): number {
  let end = start;
  let previousJoins = true;
  while (end < text.length && end - start < LONGEST_RUN) {
    const codePoint = text.codePointAt(end) as number;
    const joins = codePointWidth(codePoint) >= JOINING;
    if (!joins && !previousJoins) break;
    previousJoins = joins;
    end += codePoint > 0xffff ? 2 : 1;
  }
  return end;
}

/** The width of a run that is one code point standing alone, else 0. */
function loneWidth(text: string, start: number, end: number): number {
  const codePoint = text.codePointAt(start) as number;
  const width = codePointWidth(codePoint);
  return width < JOINING && end - start === (codePoint > 0xffff ? 2 : 1) ? width : 0;
}

export function isPlainAscii(text: string): boolean {
  return !/[^\x20-\x7e]/.test(text);
}

/** The terminal cells that one line of safe text takes. Agrees with `string-width`. */
export function displayWidth(line: string): number {
  if (isPlainAscii(line)) return line.length;
  const text = stripEscapes(line);
  let width = 0;
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = endOfRun(text, start);
    width += loneWidth(text, start, end) || runWidth(text.slice(start, end));
  }
  return width;
}

export function widestLine(text: string): number {
  return text.split('\n').reduce((widest, line) => Math.max(widest, displayWidth(line)), 0);
}

/** The graphemes of text without escapes, each with its width. */
export function* graphemes(text: string): Generator<[grapheme: string, width: number]> {
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = endOfRun(text, start);
    const run = text.slice(start, end);
    const width = loneWidth(text, start, end);
    if (width > 0) yield [run, width];
    else for (const { segment } of segmenter().segment(run)) yield [segment, runWidth(segment)];
  }
}

/** `displayWidth` on valid UTF-8, without making a string. Gives -1 where the text is not safe as it stands. */
export function utf8Width(bytes: Buffer, start: number, end: number): number {
  let width = 0;
  let joins = false;
  for (let at = start; at < end; ) {
    const lead = bytes[at];
    let codePoint = lead;
    if (lead < 0x80) {
      at += 1;
    } else if (lead < 0xe0) {
      codePoint = ((lead & 0x1f) << 6) | (bytes[at + 1] & 0x3f);
      at += 2;
    } else if (lead < 0xf0) {
      codePoint = ((lead & 0x0f) << 12) | ((bytes[at + 1] & 0x3f) << 6) | (bytes[at + 2] & 0x3f);
      at += 3;
    } else {
      codePoint = ((lead & 0x07) << 18) | ((bytes[at + 1] & 0x3f) << 12) | ((bytes[at + 2] & 0x3f) << 6);
      codePoint |= bytes[at + 3] & 0x3f;
      at += 4;
    }
    const own = knownWidths[codePoint] || codePointWidth(codePoint);
    if (own >= JOINING) {
      if (own === UNSAFE || width === 0) return -1;
      joins = true;
    }
    width += own;
  }
  return joins ? displayWidth(bytes.toString('utf8', start, end)) : width;
}
