// The layouts of Arrow values that the kernel can write as text. This file is compiled both as TypeScript and as
// AssemblyScript.

/** Integers of any size up to eight bytes. A signed one may be a decimal, with a number of places. */
export const SIGNED_FORM = 0;
export const UNSIGNED_FORM = 1;
export const FLOAT_FORM = 2;
/** Days from 1970. */
export const DATE_FORM = 3;
/** Ticks from 1970, written without a zone and with `Z`. */
export const TIMESTAMP_FORM = 4;
export const UTC_TIMESTAMP_FORM = 5;
/** One bit for each value. */
export const BOOLEAN_FORM = 6;
/** UTF-8, with 32-bit offsets. */
export const STRING_FORM = 7;

/** The most bytes that the text of a value takes, unless it is a string. */
export const MAX_SCALAR_BYTES = 40;
