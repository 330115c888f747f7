import { TAB_STOP } from '../../text/tabs.js';
import { displayWidth, isPlainAscii } from '../../text/width.js';

/** A run of text between blanks: where it stands on screen (`left`, `right`), and in its line (`start`, `end`). */
interface Word {
  left: number;
  right: number;
  start: number;
  end: number;
}

/** The words of a line, up to the first that starts at or past cell `until` once there are `atLeast` of them. */
function wordsOf(line: string, until = Infinity, atLeast = 0): Word[] {
  const words: Word[] = [];
  const plain = isPlainAscii(line);
  let cell = 0;
  let previousEnd = 0;
  for (const { 0: text, index: start } of line.matchAll(/[^ \t]+/g)) {
    for (let at = previousEnd; at < start; at++) cell += line[at] === '\t' ? TAB_STOP - (cell % TAB_STOP) : 1;
    const left = cell;
    cell += plain ? text.length : displayWidth(text);
    previousEnd = start + text.length;
    if (words.push({ left, right: cell, start, end: previousEnd }) >= atLeast && left >= until) break;
  }
  return words;
}

function overlap(a: Word, b: Word): number {
  return Math.min(a.right, b.right) - Math.max(a.left, b.left);
}

/** Two words one blank apart are two names if values line up under the second, and one (`Mounted on`) if not. */
function areTwoNames(first: Word, second: Word, rows: readonly Word[][]): boolean {
  if (second.left - first.right > 1 || rows.length === 0) return true;
  const linesUp = (word: Word): boolean =>
    (word.left === second.left || word.right === second.right) && overlap(word, first) <= 0;
  const spans = (word: Word): boolean => word.left < first.right && word.right > second.left;
  const liningUp = rows.filter((words) => words.some(linesUp)).length;
  return liningUp > 0 && 4 * liningUp >= rows.filter((words) => words.some(spans)).length;
}

/** Space-aligned columns under a header, as `ps`, `df` and `kubectl` print them. */
export class AlignedColumns {
  readonly names: string[];
  /** The share of the sample that sits neatly under the header. */
  readonly fit: number;
  private readonly heads: Word[] = [];
  /** Rows of the sample have one word for each column, so an empty cell means that the row is out of line. */
  private readonly dense: boolean;

  constructor(header: string, sample: readonly string[]) {
    const words = wordsOf(header);
    const rows = sample.map((line) => wordsOf(line, words[words.length - 1].right + 1, words.length));
    // `free` leaves its first column without a name.
    const hasStub = rows.length > 0 && rows.every(([first]) => first.left === 0 && first.right + 1 < words[0].left);
    if (hasStub) this.heads.push({ left: 0, right: 1, start: 0, end: 0 });
    for (const [at, word] of words.entries()) {
      if (at === 0 || areTwoNames(words[at - 1], word, rows)) this.heads.push({ ...word });
      else Object.assign(this.heads[this.heads.length - 1], { right: word.right, end: word.end });
    }
    this.names = this.heads.map(({ start, end }, at) => header.slice(start, end) || `${at + 1}`);
    const places = rows.map((row) => this.placesOf(row));
    const oneEach = places.filter((own) => own && this.heads.every((_, at) => own[at] === at)).length;
    this.dense = rows.every((row) => row.length >= this.heads.length) && 2 * oneEach > places.filter(Boolean).length;
    this.fit = rows.length === 0 ? 1 : places.filter((own) => own && new Set(own).size > 1).length / rows.length;
  }

  /** The column of each word by its position. Nothing if a word lies under two names, unless `leniently`. */
  private placesOf(words: readonly Word[], leniently = false): number[] | undefined {
    const { heads } = this;
    const places: number[] = [];
    let place = 0;
    for (const [at, word] of words.entries()) {
      const previous = place;
      while (place + 1 < heads.length && overlap(word, heads[place + 1]) > overlap(word, heads[place])) place++;
      const underTwo =
        overlap(word, heads[place]) > 0 &&
        [heads[place - 1], heads[place + 1]].some((head) => head && overlap(word, head) > 0);
      if (underTwo && !leniently) return undefined;
      if (
        at > 0 &&
        overlap(word, heads[place]) <= 0 &&
        word.left - words[at - 1].right === 1 &&
        word.right < heads[place].left
      )
        place = previous;
      places.push(place);
    }
    return places;
  }

  /** The cells of a line. A value that overflows its column pushes the others aside, and then words are counted. */
  cells(line: string): (string | undefined)[] {
    const last = this.heads.length - 1;
    const words = wordsOf(line, this.heads[last].left, last + 1);
    let places = this.placesOf(words);
    if (words.length > last && (!places || (this.dense && new Set(places).size <= last)))
      places = words.map((_, at) => Math.min(at, last));
    places ??= this.placesOf(words, true) ?? [];
    const cells: (string | undefined)[] = [];
    for (let at = 0, first = 0; at < words.length; at++) {
      if (places[at + 1] === places[at]) continue;
      cells[places[at]] = line.slice(words[first].start, at + 1 === words.length ? undefined : words[at].end).trimEnd();
      first = at + 1;
    }
    return cells;
  }
}

/** Whether a line of no stated format could be such a header: short names, no bare numbers, and room between them. */
export function looksLikeHeader(line: string): boolean {
  const words = line.length > 2000 ? [] : line.trim().split(/\s+/);
  const areNames = words.length > 1 && words.every((word) => word.length <= 30 && !/^[-+\d.:/]+$/.test(word));
  return (
    areNames &&
    /^\W?[\p{L}\d]/u.test(words[0]) &&
    (/ {2}/.test(line.trimEnd()) || (words.length > 2 && !/\p{Ll}|\./u.test(line)))
  );
}
