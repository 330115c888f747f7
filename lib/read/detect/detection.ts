/** The scale on which formats score how well a sample fits them. The highest score wins. */
export const SCORE = {
  /** The text has features that do not occur by chance, such as table borders or a record on every line. */
  marked: 100,
  /** The text has JSON records, with other lines among them. */
  mixed: 90,
  /** A delimiter gives every row the same number of fields. */
  delimited: 80,
  /** Values line up under a header. */
  aligned: 70,
  /**
   * Most lines are log records (logfmt or prefixed JSON), but the first is not, and could be another format's header.
   */
  mostly: 65,
  /** A delimiter fits most rows, under a header. */
  ragged: 55,
  /** Values line up, with no header. */
  unheaded: 45,
  /** A delimiter fits most rows, with no header. */
  faint: 35,
  /** The last resort: any text can be read as plain lines. */
  lines: 10,
  /** The content does not fit, so the format is used only if it is named explicitly. */
  none: 0,
} as const;
/** If the two best scores differ by at most this much, a note tells the user about the runner-up. */
export const CLOSE_SCORE_MARGIN = 5;

/**
 * Describes how to read one input, as plain data that `--explain` prints. A format may extend it for its own reader.
 */
export interface Detection {
  /** The format's name, as given to `--from`. */
  format: string;
  score: number;
  /** True if the format distinguishes numbers from text, as JSON does and CSV does not. */
  isTyped?: boolean;
  delimiter?: string;
  /** True if the first row is a header. Set only by formats that have to guess this. */
  header?: boolean;
  /** The number of lines above the header or the first row, including blank lines. */
  skip?: number;
  /** The `--path` to the rows inside a JSON document. */
  path?: string;
  /** True if `path` alone would not reproduce these rows, and `--unwrap` is needed too. */
  unwrap?: boolean;
  /**
   * The column names seen in the sample, for input that the user might want as plain lines instead. If a flag refers to
   * the plain-lines column `value` and it is not listed here, a format guessed from content is dropped for plain lines.
   */
  columns?: readonly string[];
  /** Notes for the user about what may have been guessed wrongly. Each names the flag that overrides the guess. */
  doubts?: readonly string[];
  /** An error message, set if the input is too ambiguous to read without a flag. */
  refusal?: string;
  /**
   * True if the sample has only a header. Detection then keeps waiting through a pause, since a header says little
   * about its columns and there is no row to show yet.
   */
  onlyHeader?: boolean;
}
