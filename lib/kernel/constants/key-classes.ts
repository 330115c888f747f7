// The classes of sort key. A key's first byte is its class, so values of different types sort in this order. See
// lib/shape/sort/sort-key.ts. This file is compiled both as TypeScript and as AssemblyScript.
export const FALSE_CLASS = 1;
export const TRUE_CLASS = 2;
export const NUMBER_CLASS = 3;
/** Durations and times share a class, because a column never has both. */
export const SECONDS_CLASS = 4;
export const TEXT_CLASS = 5;
export const NESTED_CLASS = 6;
/** Used when testing values for equality, for a numeral whose exact text matters: `007` is not the same as `7`. */
export const CODE_CLASS = 7;
export const NULL_CLASS = 0xff;
/** The byte that ends the text or digits in a key. */
export const TERMINATOR = 0;
