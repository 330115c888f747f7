import type { Column } from '../../batch/column.js';
import { NUMBER, NUMERAL, TEXT } from '../../batch/column.js';
import type { Guess } from './guess.js';
import { guessMeaning, guessTime } from './guess.js';
import { isNoValue, MEANINGS, meaningAt } from './meaning.js';

/** A column is judged by its first rows, or by their first distinct values unless those leave something open. */
const ROWS_JUDGED = 100_000;
const VALUES_JUDGED = 1000;
const LONGEST_JUDGED = 400;

/** What the cells of one column have shown so far. The same cells give the same guess, however they are batched. */
export class Evidence {
  private readonly values = new Set<string>();
  private numbers = 0;
  private hintsComma = false;
  private rows = 0;
  private latest: { guess: Guess; basis: number } | undefined;

  /** `isTime`: the user has said that much. */
  constructor(
    private readonly name: string,
    private readonly areQuoted: boolean,
    private readonly isTime = false,
  ) {}

  get hasText(): boolean {
    return this.rows > 0;
  }

  /** No further cell would be looked at. */
  get isComplete(): boolean {
    return (
      this.rows >= ROWS_JUDGED ||
      (this.values.size >= VALUES_JUDGED && (!this.guess().settledBy || this.values.size >= 2 * VALUES_JUDGED))
    );
  }

  add(column: Column): void {
    const { values } = this;
    for (let row = 0; row < column.rows && this.rows < ROWS_JUDGED; row++) {
      const kind = column.kind(row);
      const isText = kind === TEXT || kind === NUMERAL;
      // The rows are counted from the first that has text.
      if (isText || this.rows > 0) this.rows++;
      if (kind === NUMBER) this.numbers = Math.min(VALUES_JUDGED, this.numbers + 1);
      if (!isText) continue;
      const text = column.spans[2 * row + 1] - column.spans[2 * row] > LONGEST_JUDGED ? '…' : column.text(row);
      if (values.has(text) || isNoValue(text)) continue;
      if (values.size >= VALUES_JUDGED) {
        if (this.isComplete) return;
        if (!this.guess().settledBy?.test(text)) continue;
      }
      values.add(text);
      this.hintsComma ||= meaningAt(column, row) === MEANINGS.comma;
    }
  }

  /** Guessing again for each new value would take quadratic time, so between the first few and the last it is done now and then. */
  guess(isFinal = false): Guess {
    const { name, values, numbers, areQuoted, hintsComma, latest } = this;
    const basis = values.size + Math.min(1, numbers);
    const isFresh =
      latest &&
      (isFinal || basis < 64
        ? latest.basis === basis
        : basis < 1.1 * latest.basis && latest.basis >= VALUES_JUDGED === basis >= VALUES_JUDGED);
    if (isFresh) return latest.guess;
    const clues = { name, values: [...values], numbers, areQuoted, hintsComma };
    this.latest = { guess: this.isTime ? guessTime(clues) : guessMeaning(clues), basis };
    return this.latest.guess;
  }
}
