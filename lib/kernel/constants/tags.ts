// The layout of a cell's tag byte, and other numbers that batches share with the kernel. This file is compiled both as
// TypeScript and as AssemblyScript.

/** The kinds of cell. The kind is stored in the low three bits of the tag. */
export const MISSING = 0;
export const NULL = 1;
export const BOOLEAN = 2;
export const NUMBER = 3;
export const TEXT = 4;
/** An object or array, as compact JSON. */
export const NESTED = 5;
/** Text that looks like a number, in a format without types. Examples are `0042` and `1.234,50` in CSV. */
export const NUMERAL = 6;
export const KIND_MASK = 7;

/**
 * A flag set if the cell may have bytes other than printable ASCII, so its byte length may not be its display width.
 */
export const UNICODE = 8;

/**
 * The high four bits of a tag hold the cell's meaning, such as size or date (see lib/value/meaning/meaning.ts). The
 * only meaning that a reader sets is `DECIMAL_COMMA`, for numerals such as `1.234,50`.
 */
export const MEANING_SHIFT = 4;
export const MEANING_MASK = 0xf0;
export const DECIMAL_COMMA = 1 << MEANING_SHIFT;

/**
 * A flag used only while JSON is being read. It is set if the cell's raw bytes must be rewritten to get its text: the
 * cell is a string with escapes, or nested JSON that is not compact.
 */
export const REWRITE = 16;
/**
 * A flag set if a JSON string has an escape that compact JSON may write differently, such as `\u0041` or `\/`. In a tag
 * it always comes with `REWRITE`.
 */
export const NON_CANONICAL = 32;

/** The approximate limits on a batch's size, so that a batch fits the CPU cache and passes through a stage quickly. */
export const BATCH_ROWS = 8192;
export const BATCH_CELLS = 1 << 18;

/** In a packed record (lib/batch/records.ts), a length byte of this value means that a 4-byte length follows. */
export const LONG_LENGTH = 0xff;
