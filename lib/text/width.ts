// Measures text in terminal cells. Most text is measured by the width table, a state machine over code points that is
// generated at build time (see lib/kernel/constants/width-steps.ts). The rest goes to the string-width package.
import { lazy, lazyModule } from '../base/lazy.js';
import { lastIndexAtMost } from '../base/search.js';
import { widthTable } from '../kernel/built.js';
import { CLASS_BITS, FIRST_STATE, STARTS_GRAPHEME, STATE_SHIFT, WIDTH_MASK } from '../kernel/constants/width-steps.js';
import { stripEscapes } from './escapes.js';

const stringWidth = lazyModule<typeof import('string-width')>('string-width');
const segmenter = lazy(() => new Intl.Segmenter());

type Grapheme = [text: string, width: number];

const FIRST_STEP = FIRST_STATE << STATE_SHIFT;
const SPACE = 0x20;

/**
 * Caches each code point's class in the width table; 0 means not looked up yet. The array is large, but memory pages
 * that are never touched cost nothing.
 */
const knownClasses = lazy(() => new Uint8Array(0x110000));

/**
 * Advances the width table's state machine by one code point. A step packs the next state, the width added, and the
 * STARTS_GRAPHEME flag. Returns 0 if the table cannot measure this sequence.
 */
function stepAfter(step: number, codePoint: number): number {
  const { ranges, steps } = widthTable();
  const classes = knownClasses();
  classes[codePoint] ||=
    ranges[lastIndexAtMost(ranges.length, (at) => ranges[at] >> CLASS_BITS, codePoint)] % (1 << CLASS_BITS);
  return steps[((step >> STATE_SHIFT) << CLASS_BITS) | classes[codePoint]] ?? 0;
}

/**
 * Measures escape-free text with the width table, or returns undefined if the table cannot measure it. If `starts` is
 * given, each grapheme's index and the width of the text before it are appended to it.
 */
function widthFromTable(text: string, starts?: [at: number, width: number][]): number | undefined {
  let width = 0;
  let step = FIRST_STEP;
  for (let at = 0; at < text.length && step; ) {
    const codePoint = text.codePointAt(at) as number;
    step = stepAfter(step, codePoint);
    if (step & STARTS_GRAPHEME) starts?.push([at, width]);
    width += step & WIDTH_MASK;
    at += codePoint > 0xffff ? 2 : 1;
  }
  return stepAfter(step, SPACE) ? width : undefined;
}

/**
 * True for a code point, such as a Latin letter, that does not attach itself to a neighbour. False for one that does,
 * such as a combining mark or a regional indicator (half of a flag emoji).
 */
export function standsAlone(codePoint: number): boolean {
  return (stepAfter(stepAfter(FIRST_STEP, codePoint), codePoint) & STARTS_GRAPHEME) !== 0;
}

const MAX_CACHED_RUNS = 10_000;
const MAX_RUN_CHARS = 1024;
const runWidths = new Map<string, number>();

function runWidth(run: string): number {
  let width = runWidths.get(run);
  if (width === undefined) {
    if (runWidths.size >= MAX_CACHED_RUNS) runWidths.clear();
    width = widthFromTable(run) ?? stringWidth().default(run);
    // Use a copy as the key, because V8 keeps the whole parent string alive for as long as a slice of it exists.
    runWidths.set([...run].join(''), width);
  }
  return width;
}

/**
 * Returns the end of the run that begins at `start`. A run is a single standalone code point, or a sequence of code
 * points that may combine. Runs are split between two standalone code points, where no grapheme can span the split, so
 * each run can be measured separately.
 */
function endOfRun(text: string, start: number): number {
  let end = start;
  let previousJoins = true;
  while (end < text.length && end - start < MAX_RUN_CHARS) {
    const codePoint = text.codePointAt(end) as number;
    const joins = !standsAlone(codePoint);
    if (!joins && !previousJoins) break;
    previousJoins = joins;
    end += codePoint > 0xffff ? 2 : 1;
  }
  return end;
}

function* runsOf(text: string): Generator<string> {
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = endOfRun(text, start);
    yield text.slice(start, end);
  }
}

export function isPlainAscii(text: string): boolean {
  return !/[^\x20-\x7e]/.test(text);
}

/** Returns the width, in terminal cells, of one line of safe text. The result matches that of `string-width`. */
export function displayWidth(line: string): number {
  if (isPlainAscii(line)) return line.length;
  const text = stripEscapes(line);
  const decided = isPlainAscii(text) ? text.length : widthFromTable(text);
  if (decided !== undefined) return decided;
  let width = 0;
  for (const run of runsOf(text)) width += runWidth(run);
  return width;
}

export function widestLine(text: string): number {
  return text.split('\n').reduce((widest, line) => Math.max(widest, displayWidth(line)), 0);
}

/** Yields each grapheme of escape-free text, with its width in cells. */
export function* graphemes(text: string): Generator<Grapheme> {
  for (const run of runsOf(text)) {
    const starts: [at: number, width: number][] = [];
    const width = widthFromTable(run, starts);
    if (width === undefined) {
      for (const { segment } of segmenter().segment(run)) yield [segment, runWidth(segment)];
      continue;
    }
    for (const [index, [at, before]] of starts.entries()) {
      const [end, after] = starts[index + 1] ?? [run.length, width];
      yield [run.slice(at, end), after - before];
    }
  }
}
