// Kernel jobs over the cells of a column: measuring, truncating, rewriting and packing. Like all the jobs in this
// folder, each returns undefined if the kernel declines it, and the caller must then use its fallback.
import { widthTable } from '../built.js';
import { UNSAFE } from '../constants/width-steps.js';
import type { Kernel } from '../kernel.js';
import type { Loops } from '../loops.js';

/** The data of a `Column`, without its name: UTF-8 text, a start and an end offset for each row, and a tag for each. */
export interface CellList {
  readonly bytes: Buffer;
  readonly spans: Int32Array;
  readonly tags: Uint8Array;
}

/** For fewer rows than this, the fallback finishes in less time than a call into the kernel takes. */
const MIN_ROWS = 16;
/** Used to estimate a job's size for `Kernel.run`. */
const ESTIMATED_BYTES_PER_ROW = 16;
/** A column's whole buffer is copied in unless it exceeds this many bytes per row, plus `SMALL_TEXT_BYTES`. */
const MAX_TEXT_BYTES_PER_ROW = 1024;
const SMALL_TEXT_BYTES = 1 << 20;
/** The UTF-8 length of `↵` and `→`, which replace a line feed and a tab. */
const MARK_BYTES = 3;

/**
 * Returns the address in kernel memory that a column's spans are relative to. If the buffer is much larger than the
 * cells need, only the part that holds them is copied in.
 */
export function textAddress(kernel: Kernel, { bytes, spans, tags }: CellList): number {
  if (bytes.length <= SMALL_TEXT_BYTES + MAX_TEXT_BYTES_PER_ROW * tags.length) return kernel.addressOf(bytes);
  let [start, end] = [bytes.length, 0];
  for (let at = 0; at < spans.length; at += 2) {
    if (spans[at] === spans[at + 1]) continue;
    start = Math.min(start, spans[at]);
    end = Math.max(end, spans[at + 1]);
  }
  return start < end ? kernel.addressOf(bytes.subarray(start, end)) - start : kernel.addressOf(spans);
}

/** Returns the addresses of a column's text, spans and tags in kernel memory. */
export function addressesOf(kernel: Kernel, cells: CellList): [text: number, spans: number, tags: number] {
  return [textAddress(kernel, cells), kernel.addressOf(cells.spans), kernel.addressOf(cells.tags)];
}

/** A job over a column, which is given the column's number of rows. */
type CellsJob<T> = (loops: Loops, rows: number) => T | undefined;

/** Runs a job over a column through `Kernel.run`, but declines it if the column has too few rows to benefit. */
export function runOverCells<T>(kernel: Kernel, { tags }: CellList, job: CellsJob<T>): T | undefined {
  return runOverRows(kernel, tags.length, job);
}

/** Like `runOverCells`, for a job over this many rows. */
export function runOverRows<T>(kernel: Kernel, rows: number, job: CellsJob<T>): T | undefined {
  if (rows < MIN_ROWS && !kernel.runsEveryJob) return undefined;
  return kernel.run(ESTIMATED_BYTES_PER_ROW * rows, (loops) => job(loops, rows));
}

function useWidthTable(kernel: Kernel, loops: Loops): void {
  const { ranges, steps } = widthTable();
  loops.useWidthTable(kernel.addressOf(ranges), ranges.length, kernel.addressOf(steps));
}

/** The display widths of a column's cells. */
export interface Measures {
  /** The width of each cell. Omitted if every cell's width equals its byte length. */
  widths?: Int32Array;
  widest: number;
  widestNumber: number;
  hasText: boolean;
}

/** Collects the results of the latest call to `loops.findWidest`. */
function readMeasures(kernel: Kernel, widths?: Int32Array): Measures {
  const [widest, widestNumber] = [kernel.extraResult(0), kernel.extraResult(1)];
  return { widths, widest, widestNumber, hasText: kernel.extraResult(2) > 0 };
}

/**
 * Measures the display width of every cell. `widthAt` is called for the rows that the width table cannot measure. If
 * any cell is unsafe to print, `widest` is `UNSAFE`.
 */
export function measureCells(kernel: Kernel, cells: CellList, widthAt: (row: number) => number): Measures | undefined {
  return runOverCells(kernel, cells, (loops, rows) => {
    const spans = kernel.addressOf(cells.spans);
    const tags = kernel.addressOf(cells.tags);
    if (!loops.hasUnicode(tags, rows)) {
      loops.findWidest(spans, tags, 0, rows);
      return readMeasures(kernel);
    }
    useWidthTable(kernel, loops);
    kernel.callback = widthAt;
    const widths = kernel.allocateResult(4 * rows);
    const isSafe = loops.measure(textAddress(kernel, cells), spans, tags, rows, widths);
    loops.findWidest(spans, tags, widths, rows);
    const found = readMeasures(kernel, kernel.exportInts(widths, rows));
    return isSafe ? found : { ...found, widest: UNSAFE };
  });
}

/** Finds the widest cell and the widest number, given each cell's width. Without `widths`, byte lengths are used. */
export function findWidest(kernel: Kernel, cells: CellList, widths: Int32Array | undefined): Measures | undefined {
  return runOverCells(kernel, cells, (loops) => {
    const [spans, tags] = [kernel.addressOf(cells.spans), kernel.addressOf(cells.tags)];
    loops.findWidest(spans, tags, widths ? kernel.addressOf(widths) : 0, cells.tags.length);
    return readMeasures(kernel, widths);
  });
}

/** Returns a copy of the cells with each line feed replaced by `↵` and each tab by `→`. */
export function markBreaks(kernel: Kernel, cells: CellList): CellList | undefined {
  return runOverCells(kernel, cells, (loops, rows) => {
    const [text, spans] = [textAddress(kernel, cells), kernel.addressOf(cells.spans)];
    const newSpans = kernel.allocateResult(8 * rows);
    const newText = kernel.allocateResult(MARK_BYTES * loops.totalLength(spans, rows));
    const end = loops.markBreaks(text, spans, rows, newText, newSpans);
    kernel.trim(end);
    return { bytes: kernel.exportBuffer(newText, end), spans: kernel.exportInts(newSpans, 2 * rows), tags: cells.tags };
  });
}

/**
 * Truncates each cell that is wider than `width`, and ends it with `mark` (an ellipsis). The cells must be single lines
 * that are safe to print. The mark must fit in `width`, and must not combine with the character before it.
 */
export function cutEnds(
  kernel: Kernel,
  cells: CellList,
  oldWidths: Int32Array | undefined,
  width: number,
  mark: { bytes: Buffer; width: number },
): { cells: CellList; measures: Measures } | undefined {
  return runOverCells(kernel, cells, (loops, rows) => {
    useWidthTable(kernel, loops);
    const [text, spans] = [textAddress(kernel, cells), kernel.addressOf(cells.spans)];
    const newSpans = kernel.allocateResult(8 * rows);
    const [tags, widths] = [kernel.copyIn(cells.tags, kernel.allocateResult(rows)), kernel.allocateResult(4 * rows)];
    if (oldWidths) kernel.copyIn(oldWidths, widths);
    else loops.measure(text, spans, tags, rows, widths);
    const ending = [kernel.copyIn(mark.bytes), mark.bytes.length, mark.width];
    const newText = kernel.allocateResult(loops.totalLength(spans, rows) + rows * mark.bytes.length);
    const end = loops.cutEnds(text, spans, tags, widths, rows, width, ...ending, newText, newSpans);
    if (!end) return undefined;
    kernel.trim(end);
    loops.findWidest(newSpans, tags, widths, rows);
    const bytes = kernel.exportBuffer(newText, end);
    return {
      cells: { bytes, spans: kernel.exportInts(newSpans, 2 * rows), tags: kernel.exportBytes(tags, rows) },
      measures: readMeasures(kernel, kernel.exportInts(widths, rows)),
    };
  });
}

/** Returns a copy of the cells in which those tagged `REWRITE` are unescaped (strings) or compacted (nested JSON). */
export function rewriteJson(kernel: Kernel, cells: CellList): CellList | undefined {
  return runOverCells(kernel, cells, (loops, rows) => {
    const [text, spans, tags] = addressesOf(kernel, cells);
    const [newSpans, newTags] = [kernel.allocateResult(8 * rows), kernel.allocateResult(rows)];
    const newText = kernel.allocateResult(loops.totalLength(spans, rows));
    const end = loops.rewriteJson(text, spans, tags, rows, newText, newSpans, newTags);
    if (!end) return undefined;
    kernel.trim(end);
    const bytes = kernel.exportBuffer(newText, end);
    return { bytes, spans: kernel.exportInts(newSpans, 2 * rows), tags: kernel.exportBytes(newTags, rows) };
  });
}

/** Returns the given rows of each column. They share the columns' text. */
export function pickCells(
  kernel: Kernel,
  columns: readonly CellList[],
  rows: ArrayLike<number>,
): CellList[] | undefined {
  return runOverRows(kernel, rows.length, (loops, count) => {
    const chosen = kernel.copyIn(rows instanceof Int32Array ? rows : new Int32Array(rows));
    return columns.map(({ bytes, spans, tags }) => {
      const source = [kernel.addressOf(spans), kernel.addressOf(tags)];
      const [newSpans, newTags] = [kernel.allocateResult(8 * count), kernel.allocateResult(count)];
      loops.pickCells(...source, chosen, count, newSpans, newTags);
      return { bytes, spans: kernel.exportInts(newSpans, 2 * count), tags: kernel.exportBytes(newTags, count) };
    });
  });
}

/** Copies the text of some columns into one buffer that holds nothing else. The columns must have equal row counts. */
export function packCells(kernel: Kernel, columns: readonly CellList[]): CellList[] | undefined {
  if (columns.length === 0) return undefined;
  return runOverCells(kernel, columns[0], (loops, rows) => {
    const sources = columns.map((cells) => [textAddress(kernel, cells), kernel.addressOf(cells.spans)]);
    const newSpans = kernel.allocateResult(8 * rows * columns.length);
    const textBytes = sources.reduce((total, [, spans]) => total + loops.totalLength(spans, rows), 0);
    const newText = kernel.allocateResult(textBytes);
    let end = newText;
    for (const [at, [text, spans]] of sources.entries())
      end = loops.pack(text, spans, rows, newText, end, newSpans + 8 * rows * at);
    const bytes = kernel.exportBuffer(newText, end);
    const spans = kernel.exportInts(newSpans, 2 * rows * columns.length);
    return columns.map(({ tags }, at) => ({ bytes, spans: spans.subarray(2 * rows * at, 2 * rows * (at + 1)), tags }));
  });
}
