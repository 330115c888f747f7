// The first byte of a sort key; see lib/shape/sort/sort-key.ts. Both compilers read this file.
export const FALSE = 1;
export const TRUE = 2;
export const NUMBER_CLASS = 3;
/** A column has durations or times, and never both. */
export const SECONDS_CLASS = 4;
export const TEXT_CLASS = 5;
export const NESTED_CLASS = 6;
/** In place of a class, before a numeral that is a code. */
export const CODE = 7;
export const NULL_CLASS = 0xff;
/** Ends a text. */
export const END = 0;
