// The Arrow types that are written. They are plain data, so that choosing one does not load apache-arrow.

/** The most digits of a 128-bit decimal. DuckDB and Polars cannot read a wider one. */
export const MAX_DECIMAL_DIGITS = 38;

export type IntegerType = { name: 'int64' } | { name: 'uint64' } | { name: 'decimal'; scale: number };

/** `unit` is Arrow's time unit: 0 for seconds, up to 3 for nanoseconds. */
export type TimeType =
  { name: 'date' } | { name: 'time'; unit: number } | { name: 'timestamp'; unit: number; timezone?: string | null };

export type OutputType =
  | { name: 'null' | 'boolean' | 'string' }
  /** A string of JSON text, marked with the extension `arrow.json`. It holds any value. */
  | { name: 'json' }
  /** `readsStrings` is true if the string `NaN` stands for the float, as it does inside a nested cell read from Arrow. */
  | { name: 'float64'; readsStrings?: boolean }
  | IntegerType
  | TimeType
  | { name: 'list'; item: OutputType }
  | { name: 'struct'; keys: readonly string[]; members: readonly OutputType[] };
