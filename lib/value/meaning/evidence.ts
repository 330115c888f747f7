import { type Column, NUMBER, NUMERAL, TEXT } from '../../batch/column.js';
import { type Guess, guessMeaning, guessTime } from './guess.js';
import { isNullPlaceholder, MEANINGS, meaningAt } from './meaning.js';

/** A column's meaning is guessed from at most this many rows. */
const MAX_SAMPLED_ROWS = 100_000;
/**
 * Sampling stops at this many distinct values. If the guess is still ambiguous, it goes on to at most twice as many,
 * but takes only values that could resolve the ambiguity.
 */
const MAX_SAMPLED_VALUES = 1000;
/** A longer cell is sampled as `…`, which counts as ordinary text. */
const MAX_SAMPLED_CELL_BYTES = 400;

/**
 * Samples the cells of one column in order to guess its meaning. The result does not depend on how rows are batched.
 */
export class Evidence {
  private readonly values = new Set<string>();
  private numbers = 0;
  private hintsComma = false;
  private rows = 0;
  /** The cached guess. `basis` measures the size of the sample that it was made from. */
  private cached: { guess: Guess; basis: number } | undefined;

  /**
   * `areQuoted` is true if the format has real numbers as well as strings, as JSON has. `isTime` is true if the user
   * gave the column the type `time`, so that only the form of its times is left to guess.
   */
  constructor(
    private readonly name: string,
    private readonly areQuoted: boolean,
    private readonly isTime = false,
  ) {}

  get hasText(): boolean {
    return this.rows > 0;
  }

  /** True if the sample is full, so that further cells would be ignored. */
  get isComplete(): boolean {
    return (
      this.rows >= MAX_SAMPLED_ROWS ||
      (this.values.size >= MAX_SAMPLED_VALUES &&
        (!this.guess().settledBy || this.values.size >= 2 * MAX_SAMPLED_VALUES))
    );
  }

  add(column: Column): void {
    const { values } = this;
    for (let row = 0; row < column.rows && this.rows < MAX_SAMPLED_ROWS; row++) {
      const kind = column.kind(row);
      const isText = kind === TEXT || kind === NUMERAL;
      // Rows count towards the limit only from the first one that has text.
      if (isText || this.rows > 0) this.rows++;
      if (kind === NUMBER) this.numbers = Math.min(MAX_SAMPLED_VALUES, this.numbers + 1);
      if (!isText) continue;
      const text = column.spans[2 * row + 1] - column.spans[2 * row] > MAX_SAMPLED_CELL_BYTES ? '…' : column.text(row);
      if (values.has(text) || isNullPlaceholder(text)) continue;
      if (values.size >= MAX_SAMPLED_VALUES) {
        if (this.isComplete) return;
        if (!this.guess().settledBy?.test(text)) continue;
      }
      values.add(text);
      this.hintsComma ||= meaningAt(column, row) === MEANINGS.comma;
    }
  }

  /**
   * Returns the best guess so far. Guessing again for every new value would take quadratic time, so from 64 values on
   * the cached guess is reused until the sample has grown by a tenth or reached `MAX_SAMPLED_VALUES`. With `isFinal`,
   * the guess always covers the whole sample.
   */
  guess(isFinal = false): Guess {
    const { name, values, numbers, areQuoted, hintsComma, cached } = this;
    const basis = values.size + Math.min(1, numbers);
    const isFresh =
      cached &&
      (isFinal || basis < 64
        ? cached.basis === basis
        : basis < 1.1 * cached.basis && cached.basis >= MAX_SAMPLED_VALUES === basis >= MAX_SAMPLED_VALUES);
    if (isFresh) return cached.guess;
    const clues = { name, values: [...values], numbers, areQuoted, hintsComma };
    this.cached = { guess: this.isTime ? guessTime(clues) : guessMeaning(clues), basis };
    return this.cached.guess;
  }
}
