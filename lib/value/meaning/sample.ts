// What a column's meaning is guessed from, and what the guess says.
import type { Meaning, TypeName } from './meaning.js';

/** The sample of one column. evidence.ts collects it. */
export interface ColumnSample {
  name: string;
  /** Distinct text values, without placeholders such as `N/A`. Every form of value in the column is among them. */
  values: readonly string[];
  /** Returns how much of the column some of `values` stand for, in the same unit as `numbers`. */
  weigh(values: readonly string[]): number;
  /** The number of cells that are real numbers rather than text. */
  numbers: number;
  /** True if the values are strings in a format that also has real numbers, such as JSON. */
  areQuoted: boolean;
  /** True if the CSV reader marked some cell as having a decimal comma, for example because the delimiter is `;`. */
  hintsComma: boolean;
}

/** A reason why a guess may be wrong, which the user is told in a note. */
export interface Doubt {
  /** What is in doubt. A column gets one note for each topic. */
  topic: 'spelling' | 'mixed' | 'suffix' | 'order';
  cause: string;
  /** The `--type` that settles it. */
  type: TypeName;
  /** The value that raised the doubt, if the note should say where it is. */
  value?: string;
  /** Set if the doubt matters only when the column is sorted, or only when it is summed or compared with a number. */
  onlyIf?: 'sorted' | 'measured';
}

export interface Guess {
  /** Undefined for ordinary text. */
  meaning?: Meaning;
  /** A short description for the user, such as `money` or `time of day`. */
  label: string;
  doubts?: readonly Doubt[];
  /** An example of a value that contains digits but does not parse under the meaning. */
  misfit?: string;
  /** True if the values could be read in two ways, and a later one, such as `13/01/2031`, could settle which. */
  isAmbiguous?: boolean;
  /** True if some values prove one spelling and some the other, such as `31/01/2031` and `01/31/2031`. */
  hasMixedSpelling?: boolean;
  /** True if the values prove that the decimal mark is a point, whatever the CSV reader took it to be. */
  provesPoint?: boolean;
  /** True if every value can be written as an unquoted JSON number or boolean without losing anything. */
  isBare?: boolean;
}

export const PLAIN_TEXT: Guess = { label: 'text' };

/** Returns the guess with one more doubt, or unchanged if `doubt` is false or undefined. */
export function withDoubt(guess: Guess, doubt: Doubt | false | undefined): Guess {
  return doubt ? { ...guess, doubts: [...(guess.doubts ?? []), doubt] } : guess;
}
