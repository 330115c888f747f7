// The jobs over the cells of a column. Each gives nothing if it is for its twin to do.
import { widthTable } from '../built.js';
import { UNSAFE } from '../constants/width-steps.js';
import type { Kernel } from '../kernel.js';
import type { Loops } from '../loops.js';

/** A column without its name; see `Column`. */
export interface CellList {
  readonly bytes: Buffer;
  readonly spans: Int32Array;
  readonly tags: Uint8Array;
}

/** Under this many rows, a plain loop is over before the kernel has been called. */
const LEAST_ROWS = 16;
const BYTES_PER_ROW = 16;
/** A buffer is loaded whole unless it has more than this for each row, and then some. */
const MAX_TEXT_PER_ROW = 1024;
const SMALL_TEXT = 1 << 20;
/** A mark for a line feed or a tab takes three bytes. */
const MARK_GROWTH = 3;

/** The address that a column's spans count from. Of a buffer much larger than its cells, only their part is loaded. */
export function textOf(kernel: Kernel, { bytes, spans, tags }: CellList): number {
  if (bytes.length <= SMALL_TEXT + MAX_TEXT_PER_ROW * tags.length) return kernel.addressOf(bytes);
  let [start, end] = [bytes.length, 0];
  for (let at = 0; at < spans.length; at += 2) {
    if (spans[at] === spans[at + 1]) continue;
    start = Math.min(start, spans[at]);
    end = Math.max(end, spans[at + 1]);
  }
  return start < end ? kernel.addressOf(bytes.subarray(start, end)) - start : kernel.addressOf(spans);
}

export function overCells<T>(kernel: Kernel, { tags }: CellList, job: (loops: Loops) => T | undefined): T | undefined {
  return tags.length < LEAST_ROWS && !kernel.takesAll ? undefined : kernel.run(BYTES_PER_ROW * tags.length, job);
}

function useWidthTable(kernel: Kernel, loops: Loops): void {
  const { ranges, steps } = widthTable();
  loops.useWidthTable(kernel.addressOf(ranges), ranges.length, kernel.addressOf(steps));
}

export interface Measures {
  /** Left out where every cell is as wide as it is long. */
  widths?: Int32Array;
  widest: number;
  widestNumber: number;
  hasText: boolean;
}

function measures(kernel: Kernel, widths?: Int32Array): Measures {
  return { widths, widest: kernel.result(0), widestNumber: kernel.result(1), hasText: kernel.result(2) > 0 };
}

/** `widthAt` measures a cell that the width table cannot decide. If a cell is `UNSAFE`, so is `widest`. */
export function measureCells(kernel: Kernel, cells: CellList, widthAt: (row: number) => number): Measures | undefined {
  return overCells(kernel, cells, (loops) => {
    const rows = cells.tags.length;
    const spans = kernel.addressOf(cells.spans);
    const tags = kernel.addressOf(cells.tags);
    if (!loops.hasUnicode(tags, rows)) {
      loops.findWidest(spans, tags, 0, rows);
      return measures(kernel);
    }
    useWidthTable(kernel, loops);
    kernel.answer = widthAt;
    const widths = kernel.roomForResult(4 * rows);
    const isSafe = loops.measure(textOf(kernel, cells), spans, tags, rows, widths);
    loops.findWidest(spans, tags, widths, rows);
    const found = measures(kernel, kernel.giveInts(widths, rows));
    return isSafe ? found : { ...found, widest: UNSAFE };
  });
}

/** The measures of cells whose widths are known, or are their lengths. */
export function findWidest(kernel: Kernel, cells: CellList, widths: Int32Array | undefined): Measures | undefined {
  return overCells(kernel, cells, (loops) => {
    const [spans, tags] = [kernel.addressOf(cells.spans), kernel.addressOf(cells.tags)];
    loops.findWidest(spans, tags, widths ? kernel.addressOf(widths) : 0, cells.tags.length);
    return measures(kernel, widths);
  });
}

/** The cells with stand-ins for their line feeds and tabs. */
export function markBreaks(kernel: Kernel, cells: CellList): CellList | undefined {
  return overCells(kernel, cells, (loops) => {
    const rows = cells.tags.length;
    const [text, spans, newSpans] = [
      textOf(kernel, cells),
      kernel.addressOf(cells.spans),
      kernel.roomForResult(8 * rows),
    ];
    const newText = kernel.roomForResult(MARK_GROWTH * loops.totalLength(spans, rows));
    const end = loops.markBreaks(text, spans, rows, newText, newSpans);
    kernel.trim(end);
    return { bytes: kernel.give(newText, end), spans: kernel.giveInts(newSpans, 2 * rows), tags: cells.tags };
  });
}

/** Safe cells of one line, in at most `width` cells each. The mark must fit, and join nothing before it. */
export function cutEnds(
  kernel: Kernel,
  cells: CellList,
  oldWidths: Int32Array | undefined,
  width: number,
  mark: { bytes: Buffer; width: number },
): { cells: CellList; measures: Measures } | undefined {
  return overCells(kernel, cells, (loops) => {
    const rows = cells.tags.length;
    useWidthTable(kernel, loops);
    const [text, spans, newSpans] = [
      textOf(kernel, cells),
      kernel.addressOf(cells.spans),
      kernel.roomForResult(8 * rows),
    ];
    const [tags, widths] = [kernel.copyIn(cells.tags, kernel.roomForResult(rows)), kernel.roomForResult(4 * rows)];
    if (oldWidths) kernel.copyIn(oldWidths, widths);
    else loops.measure(text, spans, tags, rows, widths);
    const ending = [kernel.copyIn(mark.bytes), mark.bytes.length, mark.width];
    const newText = kernel.roomForResult(loops.totalLength(spans, rows) + rows * mark.bytes.length);
    const end = loops.cutEnds(text, spans, tags, widths, rows, width, ...ending, newText, newSpans);
    if (!end) return undefined;
    kernel.trim(end);
    loops.findWidest(newSpans, tags, widths, rows);
    const bytes = kernel.give(newText, end);
    return {
      cells: { bytes, spans: kernel.giveInts(newSpans, 2 * rows), tags: kernel.giveBytes(tags, rows) },
      measures: measures(kernel, kernel.giveInts(widths, rows)),
    };
  });
}

/** The cells with their true text where they are marked `REWRITE`. */
export function rewriteJson(kernel: Kernel, cells: CellList): CellList | undefined {
  return overCells(kernel, cells, (loops) => {
    const rows = cells.tags.length;
    const [text, spans, tags] = [textOf(kernel, cells), kernel.addressOf(cells.spans), kernel.addressOf(cells.tags)];
    const [newSpans, newTags] = [kernel.roomForResult(8 * rows), kernel.roomForResult(rows)];
    const newText = kernel.roomForResult(loops.totalLength(spans, rows));
    const end = loops.rewriteJson(text, spans, tags, rows, newText, newSpans, newTags);
    if (!end) return undefined;
    kernel.trim(end);
    const bytes = kernel.give(newText, end);
    return { bytes, spans: kernel.giveInts(newSpans, 2 * rows), tags: kernel.giveBytes(newTags, rows) };
  });
}

/** Columns of as many rows each, in one buffer that holds nothing else. */
export function packCells(kernel: Kernel, columns: readonly CellList[]): CellList[] | undefined {
  if (columns.length === 0) return undefined;
  return overCells(kernel, columns[0], (loops) => {
    const rows = columns[0].tags.length;
    const sources = columns.map((cells) => [textOf(kernel, cells), kernel.addressOf(cells.spans)]);
    const newSpans = kernel.roomForResult(8 * rows * columns.length);
    const newText = kernel.roomForResult(
      sources.reduce((total, [, spans]) => total + loops.totalLength(spans, rows), 0),
    );
    const end = sources.reduce(
      (to, [text, spans], at) => loops.pack(text, spans, rows, newText, to, newSpans + 8 * rows * at),
      newText,
    );
    const bytes = kernel.give(newText, end);
    const spans = kernel.giveInts(newSpans, 2 * rows * columns.length);
    return columns.map(({ tags }, at) => ({ bytes, spans: spans.subarray(2 * rows * at, 2 * rows * (at + 1)), tags }));
  });
}
