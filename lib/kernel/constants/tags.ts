// The numbers that the kernel and the batches agree on. Both compilers read this file.

/** What a cell holds: the low bits of its tag. */
export const MISSING = 0;
export const NULL = 1;
export const BOOLEAN = 2;
export const NUMBER = 3;
export const TEXT = 4;
/** An object or array, as compact JSON. */
export const NESTED = 5;
/** Text from a format without types that reads as a number, such as `0042` or `1.234,50` in CSV. */
export const NUMERAL = 6;
export const KIND_MASK = 7;

/** Set in a tag when the bytes may hold more than printable ASCII, so that their count is not the cell's width. */
export const UNICODE = 8;

/** The high bits of a tag say what its text means (see lib/value/meaning/meaning.ts). A reader marks only `1.234,50`. */
export const MEANING_SHIFT = 4;
export const MEANING_MASK = 0xf0;
export const DECIMAL_COMMA = 1 << MEANING_SHIFT;

/** While JSON is being read: the span is not yet the cell's text, being a string with escapes, or JSON that is not compact. */
export const REWRITE = 16;
/** A string has an escape that compact JSON spells otherwise. Always comes with `REWRITE`. */
export const RESPELL = 32;

/** Batches stay about this small, so that one fits the processor's cache and is quick to pass through a stage. */
export const BATCH_ROWS = 8192;
export const BATCH_CELLS = 1 << 18;

/** In a record, the byte that says that the true length follows in four. */
export const LONG_LENGTH = 0xff;
