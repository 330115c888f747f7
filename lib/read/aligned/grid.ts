import { isDigit } from '../../base/ascii.js';
import type { Scan } from '../../kernel/jobs/runs.js';
import type { Kernel } from '../../kernel/kernel.js';
import { kindOfCell } from '../detect/header.js';
import { shareOf } from '../detect/sample.js';
import type { Heading } from './heads.js';
import type { Word } from './words.js';
import { isFigure, isRowOfFigures, isSpaced, overlap, wordsOf } from './words.js';

/** A column, and what its values in the sample have in common. */
interface Track extends Heading {
  /** They start where its name does; they end where it does; they are figures. */
  startsFlush: boolean;
  endsFlush: boolean;
  isNumeric: boolean;
}

/** How a line sits in a grid: `neat` under the names, `loose` as when a long value pushes the rest aside, or as no row would. */
export type Fit = 'neat' | 'loose' | 'alien';

const MOSTLY = 0.8;

/** Space-aligned columns, learnt from some rows. */
export class Grid {
  readonly tracks: Track[];
  /** The share of the sample that has words under two names or more, and none under two at once. */
  readonly fit: number;
  /** Every row of the sample has one word for each column, and most are figures. */
  readonly isOfFigures: boolean;
  /** The fewest cells that a row of the sample has. */
  readonly leastFilled: number;
  /** Rows of the sample have one word for each column, so an empty cell means that the row is out of line. */
  private readonly dense: boolean;
  /** Words are counted wherever they stand. */
  private readonly byCount: boolean;
  private readonly takesAll: boolean;

  /** `origin` is what gave the heads. Only a header says that a later block of rows has the widths of the first. */
  constructor(heads: readonly Heading[], sample: readonly string[], origin: 'header' | 'gutters' | 'count' = 'header') {
    this.tracks = heads.map((head) => ({ ...head, startsFlush: false, endsFlush: false, isNumeric: false }));
    const last = heads[heads.length - 1];
    const rows = sample.map((line) => wordsOf(line, last.right + 1, heads.length));
    this.learnFlush(rows);
    const places = rows.map((row) => this.placesOf(row));
    const placed = places.filter(Boolean).length;
    const oneEach = places.filter((own) => own && heads.every((_, at) => own[at] === at)).length;
    const mostHaveOneEach = origin === 'header' ? 2 * oneEach > placed : oneEach === placed;
    this.isOfFigures = sample.length > 0 && sample.every((line) => isRowOfFigures(line, heads.length));
    this.dense = this.isOfFigures || (rows.every((row) => row.length >= heads.length) && mostHaveOneEach);
    this.byCount = origin === 'count' || this.isOfFigures || (origin === 'gutters' && this.dense);
    this.takesAll = origin === 'count';
    this.fit = rows.length === 0 ? 1 : shareOf(places, (own) => own !== undefined && new Set(own).size > 1);
    const cells = sample.map((line) => this.cells(line));
    this.leastFilled = cells.reduce((least, row) => Math.min(least, row.filter(Boolean).length), heads.length);
    for (const [at, track] of this.tracks.entries()) {
      const values = cells.map((row) => row[at]).filter((cell) => kindOfCell(cell) !== 'none');
      track.isNumeric = shareOf(values, (cell) => isFigure(cell)) >= MOSTLY;
    }
  }

  private learnFlush(rows: readonly Word[][]): void {
    const counts = this.tracks.map(() => ({ filled: 0, starting: 0, ending: 0 }));
    for (const words of rows) {
      const places = this.placesOf(words, true) ?? [];
      for (const [at, place] of places.entries()) {
        counts[place].filled += Number(place !== places[at - 1]);
        counts[place].starting += Number(words[at].left === this.tracks[place].left);
        counts[place].ending += Number(words[at].right === this.tracks[place].right);
      }
    }
    for (const [at, { filled, starting, ending }] of counts.entries())
      Object.assign(this.tracks[at], { startsFlush: starting > MOSTLY * filled, endsFlush: ending > MOSTLY * filled });
  }

  get names(): string[] {
    return this.tracks.map(({ name }) => name);
  }

  /** The column of each word by its position. Nothing if a word lies under two names, unless `leniently`. */
  private placesOf(words: readonly Word[], leniently = false): number[] | undefined {
    const { tracks } = this;
    const places: number[] = [];
    for (let at = 0, place = 0; at < words.length; at++) {
      const word = words[at];
      while (place + 1 < tracks.length && overlap(word, tracks[place + 1]) > overlap(word, tracks[place])) place++;
      if (overlap(word, tracks[place]) <= 0) {
        place = this.placeOfStray(words, at, place, places[at - 1]);
      } else if (!leniently) {
        const isUnderNext = place + 1 < tracks.length && overlap(word, tracks[place + 1]) > 0;
        if (isUnderNext || (place > 0 && overlap(word, tracks[place - 1]) > 0)) return undefined;
      }
      places.push(place);
    }
    return places;
  }

  /** The column of a word that is under no name, given the `nearest` and that of the word before. */
  private placeOfStray(words: readonly Word[], at: number, nearest: number, previous: number | undefined): number {
    const { tracks } = this;
    const word = words[at];
    const after = word.left < tracks[nearest].left ? nearest : nearest + 1;
    const [left, right] = [tracks[after - 1], tracks[after]];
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

  /** The cells of a line. A value that overflows its column pushes the others aside, and then words are counted. */
  cells(line: string): (string | undefined)[] {
    return this.read(line).cells;
  }

  /** Whether a line is a sentence where every row has a figure. */
  lacksFigures(line: string): boolean {
    const cells = this.cells(line);
    const numeric = this.tracks.flatMap(({ isNumeric }, at) => (isNumeric ? [cells[at]] : []));
    return numeric.length > 0 && !numeric.some((cell) => isFigure(cell)) && !isSpaced(line);
  }

  /** The kernel's way to `read` the lines that are neat. */
  scanner(kernel: Kernel): Scan | undefined {
    if (this.takesAll) return undefined;
    const { tracks, byCount, dense } = this;
    const table = tracks.flatMap((track) => [
      track.left,
      track.right,
      track.startsFlush,
      track.endsFlush,
      track.isNumeric,
    ]);
    const name = Buffer.from(tracks[0].name);
    return (loops, ...range) => {
      const grid = [kernel.copyIn(Int32Array.from(table, Number)), tracks.length, byCount, dense];
      return loops.scanAligned(...range, ...grid, kernel.copyIn(name), name.length);
    };
  }

  read(line: string): { cells: (string | undefined)[]; fit: Fit } {
    const { tracks } = this;
    const last = tracks.length - 1;
    const words = wordsOf(line, tracks[last].left, last + 1);
    let places = this.placesOf(words);
    let outOfLine = places ? 0 : 1;
    if (this.takesAll || (words.length > last && (!places || this.byCount || (this.dense && !coversAll(places, last)))))
      places = words.map((_, at) => Math.min(at, last));
    places ??= this.placesOf(words, true) ?? [];
    const cells: (string | undefined)[] = [];
    let [filled, figures, wordy] = [0, 0, 0];
    for (let at = 0, first = 0; at < words.length; at++) {
      if (at + 1 < words.length && places[at + 1] === places[at]) continue;
      const track = tracks[places[at]];
      const cell =
        at + 1 === words.length
          ? line.slice(words[first].start).trimEnd()
          : line.slice(words[first].start, words[at].end);
      cells[places[at]] = cell;
      filled++;
      const isFlush = words[first].left === track.left || words[at].right === track.right;
      if (!isFlush && (track.startsFlush || track.endsFlush)) outOfLine++;
      if (track.isNumeric) {
        const lead = cell.charCodeAt(0);
        if (isDigit(lead) || isFigure(cell)) figures++;
        else if (/\p{L}{2}/u.test(cell) && kindOfCell(cell) !== 'none') wordy++;
      }
      first = at + 1;
    }
    if (this.takesAll || (outOfLine === 0 && wordy <= figures && (filled > 1 || last === 0)))
      return { cells, fit: 'neat' };
    if (filled === 1 && last > 0) return { cells, fit: /[\s:]|^[`(]/.test(line.trim()) ? 'alien' : 'loose' };
    // A row that is pushed aside is never shorter than the others, and keeps its figures.
    const isShort = words[words.length - 1].right <= tracks[last].left;
    const isSentence =
      !isSpaced(line) && (isShort || figures === 0) && (isShort || wordy > 0 || wordsOf(line).length > last + 2);
    return { cells, fit: (outOfLine > 0 || !isSpaced(line)) && (wordy > figures || isSentence) ? 'alien' : 'loose' };
  }
}

function coversAll(places: readonly number[], last: number): boolean {
  return (
    places[0] === 0 &&
    places[places.length - 1] === last &&
    places.every((place, at) => at === 0 || place - places[at - 1] <= 1)
  );
}
