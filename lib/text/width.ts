import { lazy, lazyModule } from '../base/lazy.js';
import { lastAtMost } from '../base/search.js';
import { widthTable } from '../kernel/built.js';
import { CLASS_BITS, FIRST_STATE, STARTS_GRAPHEME, STATE_SHIFT, WIDTH_MASK } from '../kernel/constants/width-steps.js';
import { stripEscapes } from './escapes.js';

const stringWidth = lazyModule<typeof import('string-width')>('string-width');
const segmenter = lazy(() => new Intl.Segmenter());

type Grapheme = [text: string, width: number];

const FIRST_STEP = FIRST_STATE << STATE_SHIFT;
const SPACE = 0x20;

/** The class of each code point that has been looked up. Pages that are never touched cost no memory. */
const knownClasses = lazy(() => new Uint8Array(0x110000));

/** The step of the width table that follows another, by one code point. Zero where the table cannot decide. */
function stepAfter(step: number, codePoint: number): number {
  const { ranges, steps } = widthTable();
  const classes = knownClasses();
  classes[codePoint] ||=
    ranges[lastAtMost(ranges.length, (at) => ranges[at] >> CLASS_BITS, codePoint)] % (1 << CLASS_BITS);
  return steps[((step >> STATE_SHIFT) << CLASS_BITS) | classes[codePoint]] ?? 0;
}

/** The width of text without escapes, if the table can decide it. `starts` gets the place of each grapheme and the width before it. */
function decidedWidth(text: string, starts?: [at: number, width: number][]): number | undefined {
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

/** Whether a code point joins no neighbour that does not reach for it. The half of a flag does not stand alone. */
export function standsAlone(codePoint: number): boolean {
  return (stepAfter(stepAfter(FIRST_STEP, codePoint), codePoint) & STARTS_GRAPHEME) !== 0;
}

const MAX_CACHED_RUNS = 10_000;
const LONGEST_RUN = 1024;
const runWidths = new Map<string, number>();

function runWidth(run: string): number {
  let width = runWidths.get(run);
  if (width === undefined) {
    if (runWidths.size >= MAX_CACHED_RUNS) runWidths.clear();
    width = decidedWidth(run) ?? stringWidth().default(run);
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

/** The terminal cells that one line of safe text takes. Agrees with `string-width`. */
export function displayWidth(line: string): number {
  if (isPlainAscii(line)) return line.length;
  const text = stripEscapes(line);
  const decided = isPlainAscii(text) ? text.length : decidedWidth(text);
  if (decided !== undefined) return decided;
  let width = 0;
  for (const run of runsOf(text)) width += runWidth(run);
  return width;
}

export function widestLine(text: string): number {
  return text.split('\n').reduce((widest, line) => Math.max(widest, displayWidth(line)), 0);
}

/** The graphemes of text without escapes, each with its width. */
export function* graphemes(text: string): Generator<Grapheme> {
  for (const run of runsOf(text)) {
    const starts: [at: number, width: number][] = [];
    const width = decidedWidth(run, starts);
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
