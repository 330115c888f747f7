/** How well a sample speaks for a reading. Readings that score within `CLOSE_CALL` of each other get a note. */
export const SCORE = {
  /** Marks that other text does not have by chance: borders, or a record on every line. */
  marked: 100,
  /** JSON records, though other lines stand among them. */
  mixed: 90,
  /** A delimiter gives every row the same number of fields. */
  delimited: 80,
  /** Values line up under a header. */
  aligned: 70,
  /** Most lines are records of a loose kind, but not the first, which could be a header. */
  mostly: 65,
  /** A delimiter fits most rows, under a header. */
  ragged: 55,
  /** Values line up, with no header. */
  unheaded: 45,
  /** A delimiter fits most rows, with no header. */
  faint: 35,
  /** Any text is lines. */
  lines: 10,
  /** It is read this way only if the format is named. */
  none: 0,
} as const;
export const CLOSE_CALL = 5;

/** How to read one input: plain data, which `--explain` prints. A format adds what else its reader needs. */
export interface Detection {
  /** Its name for `--from`. */
  format: string;
  score: number;
  /** It tells numbers from text, as JSON does and CSV does not. */
  isTyped?: boolean;
  delimiter?: string;
  /** Whether there is a header, where that had to be guessed. */
  header?: boolean;
  /** The lines above the header or the first row, blank ones included. */
  skip?: number;
  /** Where the rows are in a JSON document; and whether it takes `--unwrap` to make rows of what is there. */
  path?: string;
  unwrap?: boolean;
  /** The columns in the sample, if the input could as well be wanted as lines. */
  columns?: readonly string[];
  /** What could be wrong with it, each with the flag that settles it. */
  doubts?: readonly string[];
  /** Why it cannot be read without a flag. */
  refusal?: string;
  /** All that has come is a header, which says little about its columns and is no row that someone is waiting for. */
  onlyHeader?: boolean;
}
