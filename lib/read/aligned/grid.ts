// Splits a line of space-aligned text into cells, given the positions of the columns.
import { isDigit } from '../../base/ascii.js';
import type { Scan } from '../../kernel/jobs/runs.js';
import type { Kernel } from '../../kernel/kernel.js';
import { kindOfCell } from '../detect/header.js';
import { shareOf } from '../detect/sample.js';
import type { Heading } from './headings.js';
import { hasWideGap, isRowOfNumbers, overlap, startsLikeNumber, type Word, wordsOf } from './words.js';

/** A column's heading, and what its values in the sample have in common. */
interface GridColumn extends Heading {
  /** True if most values start where the heading starts, so the column is left-aligned. */
  startsFlush: boolean;
  /** True if most values end where the heading ends, so the column is right-aligned. */
  endsFlush: boolean;
  /** True if most values start like a number. */
  isNumeric: boolean;
}

/**
 * How well a line fits a grid.
 * - `neat`: its cells line up under the headings.
 * - `loose`: it is a row but is misaligned, as when a long value pushes the later ones to the right.
 * - `alien`: it does not look like a row at all.
 */
export type Fit = 'neat' | 'loose' | 'alien';

/** The share of a column's values that must agree for the column to count as left-aligned, right-aligned or numeric. */
const MIN_AGREEING_SHARE = 0.8;

/** The column layout of one space-aligned table, learnt from a sample of its rows. */
export class Grid {
  readonly columns: GridColumn[];
  /** The share of sample rows that have words in at least two columns, and no word that overlaps two headings. */
  readonly fit: number;
  /** True if every sample row has exactly one word per column, and most of its words are numbers. */
  readonly isMostlyNumeric: boolean;
  /** The fewest non-empty cells in any sample row. */
  readonly minFilledCells: number;
  /** True if the sample rows have a word for every column, so a row that seems to have an empty cell is misaligned. */
  private readonly isDense: boolean;
  /** True if words go to columns by their order rather than their position, in any line that has enough words. */
  private readonly byCount: boolean;
  /** True if every line is accepted as a `neat` row and split by word order, however few words it has. */
  private readonly acceptsAnyLine: boolean;

  /**
   * `origin` says where the headings came from: a header line, the gutters between the values, or the number of words
   * in a row. Only a header guarantees that later rows keep the sample's column widths.
   */
  constructor(
    headings: readonly Heading[],
    sample: readonly string[],
    origin: 'header' | 'gutters' | 'count' = 'header',
  ) {
    this.columns = headings.map((heading) => ({ ...heading, startsFlush: false, endsFlush: false, isNumeric: false }));
    const last = headings[headings.length - 1];
    const rows = sample.map((line) => wordsOf(line, last.right + 1, headings.length));
    this.learnAlignment(rows);
    const places = rows.map((row) => this.placesOf(row));
    const placed = places.filter(Boolean).length;
    const oneEach = places.filter((own) => own && headings.every((_, at) => own[at] === at)).length;
    const mostHaveOneEach = origin === 'header' ? 2 * oneEach > placed : oneEach === placed;
    this.isMostlyNumeric = sample.length > 0 && sample.every((line) => isRowOfNumbers(line, headings.length));
    this.isDense = this.isMostlyNumeric || (rows.every((row) => row.length >= headings.length) && mostHaveOneEach);
    this.byCount = origin === 'count' || this.isMostlyNumeric || (origin === 'gutters' && this.isDense);
    this.acceptsAnyLine = origin === 'count';
    this.fit = rows.length === 0 ? 1 : this.shareOfSpread(sample, places);
    const cells = sample.map((line) => this.cells(line));
    this.minFilledCells = cells.reduce((least, row) => Math.min(least, row.filter(Boolean).length), headings.length);
    for (const [at, column] of this.columns.entries()) {
      const values = cells.map((row) => row[at]).filter((cell) => kindOfCell(cell) !== 'none');
      column.isNumeric = shareOf(values, (cell) => startsLikeNumber(cell)) >= MIN_AGREEING_SHARE;
    }
  }

  /** Computes `fit`. If several rows reach a second column, those that have only a first cell are not counted. */
  private shareOfSpread(sample: readonly string[], places: readonly (number[] | undefined)[]): number {
    const spread = places.filter((own) => own !== undefined && new Set(own).size > 1).length;
    const lone = spread > 1 ? sample.filter((line) => this.isFirstCellOnly(line)).length : 0;
    return spread / Math.max(spread, sample.length - Math.min(lone, spread));
  }

  /**
   * True if a line could be a row whose other cells are empty: it starts where the first column does, stops short of the
   * second, and is not punctuated like a label, a sentence or a count.
   */
  isFirstCellOnly(line: string): boolean {
    const [first, second] = this.columns;
    const words = wordsOf(line, second?.left);
    if (!second || words[0]?.left !== first.left || words[words.length - 1].right >= second.left - 1) return false;
    return !/:|^\s*[\d`(#*-]|\p{Ll}{3}[.!]\s*$|^\s*total\b/iu.test(line);
  }

  /** Sets `startsFlush` and `endsFlush` on each column. */
  private learnAlignment(rows: readonly Word[][]): void {
    const counts = this.columns.map(() => ({ filled: 0, starting: 0, ending: 0 }));
    for (const words of rows) {
      const places = this.placesOf(words, true) ?? [];
      for (const [at, place] of places.entries()) {
        counts[place].filled += Number(place !== places[at - 1]);
        counts[place].starting += Number(words[at].left === this.columns[place].left);
        counts[place].ending += Number(words[at].right === this.columns[place].right);
      }
    }
    for (const [at, { filled, starting, ending }] of counts.entries())
      Object.assign(this.columns[at], {
        startsFlush: starting > MIN_AGREEING_SHARE * filled,
        endsFlush: ending > MIN_AGREEING_SHARE * filled,
      });
  }

  get names(): string[] {
    return this.columns.map(({ name }) => name);
  }

  /**
   * Returns the column index of each word, by screen position. Returns undefined if a word overlaps two headings,
   * unless `leniently` is set.
   */
  private placesOf(words: readonly Word[], leniently = false): number[] | undefined {
    const { columns } = this;
    const places: number[] = [];
    for (let at = 0, place = 0; at < words.length; at++) {
      const word = words[at];
      while (place + 1 < columns.length && overlap(word, columns[place + 1]) > overlap(word, columns[place])) place++;
      if (overlap(word, columns[place]) <= 0) {
        place = this.placeOfStray(words, at, place, places[at - 1]);
      } else if (!leniently) {
        const isUnderNext = place + 1 < columns.length && overlap(word, columns[place + 1]) > 0;
        if (isUnderNext || (place > 0 && overlap(word, columns[place - 1]) > 0)) return undefined;
      }
      places.push(place);
    }
    return places;
  }

  /**
   * Returns the column index for `words[at]`, which overlaps no heading. `nearest` is the closest column, and
   * `previous` is the column of the preceding word.
   */
  private placeOfStray(words: readonly Word[], at: number, nearest: number, previous: number | undefined): number {
    const { columns } = this;
    const word = words[at];
    const after = word.left < columns[nearest].left ? nearest : nearest + 1;
    const [left, right] = [columns[after - 1], columns[after]];
    if (!left || !right || previous === after) return previous === after ? after : nearest;
    const joinsPrevious = at > 0 && word.left - words[at - 1].right === 1;
    if (right.endsFlush && !right.startsFlush) {
      let end = at;
      while (end + 1 < words.length && words[end].right <= right.left && words[end + 1].left - words[end].right <= 2)
        end++;
      const leadsToRight = end > at && words[end].right > right.left && words[end].right <= right.right;
      const leftIsDone = left.endsFlush && !left.startsFlush && words[at - 1]?.right === left.right;
      if (leadsToRight && (leftIsDone || (!joinsPrevious && words[at + 1].left - word.right === 1))) return after;
    }
    if (previous === after - 1 && right.startsFlush && !right.endsFlush) return previous;
    return joinsPrevious && after === nearest && word.right < right.left ? (previous ?? nearest) : nearest;
  }

  /** Returns the cells of a line. If a long value has pushed the others out of place, words go to columns by order. */
  cells(line: string): (string | undefined)[] {
    return this.read(line).cells;
  }

  /** True if a line looks like a sentence: it is single-spaced, and has no number in any of the numeric columns. */
  lacksNumbers(line: string): boolean {
    const cells = this.cells(line);
    const numeric = this.columns.flatMap(({ isNumeric }, at) => (isNumeric ? [cells[at]] : []));
    return numeric.length > 0 && !numeric.some((cell) => startsLikeNumber(cell)) && !hasWideGap(line);
  }

  /**
   * Returns the kernel's equivalent of `read`, which handles only `neat` lines, or undefined if the grid ignores
   * positions.
   */
  scanner(kernel: Kernel): Scan | undefined {
    if (this.acceptsAnyLine) return undefined;
    const { columns, byCount, isDense } = this;
    const table = columns.flatMap((column) => [
      column.left,
      column.right,
      column.startsFlush,
      column.endsFlush,
      column.isNumeric,
    ]);
    const name = Buffer.from(columns[0].name);
    return (loops, ...range) => {
      const grid = [kernel.copyIn(Int32Array.from(table, Number)), columns.length, byCount, isDense];
      return loops.scanAligned(...range, ...grid, kernel.copyIn(name), name.length);
    };
  }

  /** Splits a line into cells, indexed by column, and rates how well it fits. A column with no word has no cell. */
  read(line: string): { cells: (string | undefined)[]; fit: Fit } {
    const { columns } = this;
    const last = columns.length - 1;
    const words = wordsOf(line, columns[last].left, last + 1);
    let places = this.placesOf(words);
    let outOfLine = places ? 0 : 1;
    if (
      this.acceptsAnyLine ||
      (words.length > last && (!places || this.byCount || (this.isDense && !coversAll(places, last))))
    )
      places = words.map((_, at) => Math.min(at, last));
    places ??= this.placesOf(words, true) ?? [];
    const cells: (string | undefined)[] = [];
    let [filled, numbers, wordy] = [0, 0, 0];
    for (let at = 0, first = 0; at < words.length; at++) {
      if (at + 1 < words.length && places[at + 1] === places[at]) continue;
      const column = columns[places[at]];
      const cell =
        at + 1 === words.length
          ? line.slice(words[first].start).trimEnd()
          : line.slice(words[first].start, words[at].end);
      cells[places[at]] = cell;
      filled++;
      const isFlush = words[first].left === column.left || words[at].right === column.right;
      if (!isFlush && (column.startsFlush || column.endsFlush)) outOfLine++;
      if (column.isNumeric) {
        const lead = cell.charCodeAt(0);
        if (isDigit(lead) || startsLikeNumber(cell)) numbers++;
        else if (/\p{L}{2}/u.test(cell) && kindOfCell(cell) !== 'none') wordy++;
      }
      first = at + 1;
    }
    if (this.acceptsAnyLine || (outOfLine === 0 && wordy <= numbers && (filled > 1 || last === 0)))
      return { cells, fit: 'neat' };
    if (filled === 1 && last > 0) return { cells, fit: /[\s:]|^[`(]/.test(line.trim()) ? 'alien' : 'loose' };
    // A misaligned row still reaches the last column and still has its numbers. A sentence may do neither.
    const isShort = words[words.length - 1].right <= columns[last].left;
    const isSentence =
      !hasWideGap(line) && (isShort || numbers === 0) && (isShort || wordy > 0 || wordsOf(line).length > last + 2);
    return { cells, fit: (outOfLine > 0 || !hasWideGap(line)) && (wordy > numbers || isSentence) ? 'alien' : 'loose' };
  }
}

/** True if the ascending column indexes in `places` include every column from 0 to `last`. */
function coversAll(places: readonly number[], last: number): boolean {
  return (
    places[0] === 0 &&
    places[places.length - 1] === last &&
    places.every((place, at) => at === 0 || place - places[at - 1] <= 1)
  );
}
