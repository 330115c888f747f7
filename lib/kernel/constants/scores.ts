// What the picker's scores are made of. Both compilers read this file.

export const NO_MATCH = -0x20000000;
/** In place of a score: the line is not ASCII, and must be respelt first. */
export const NOT_ASCII = NO_MATCH + 1;
export const LONGEST_NEEDLE = 4096;
/** Stands between the fields of an item that has several. No term matches across it. */
export const SEPARATOR_BYTE = 0x1f;

export const LETTER = 16;
export const GAP_START = 3;
export const GAP_LETTER = 1;
/** The least bonus of a letter that follows the one before it. */
export const IN_RUN = 4;
/** A byte's class takes this many bits, and zero stands for the start of the text. */
export const CLASS_BITS = 3;
/** The classes from this one up are of letters and digits. */
export const IN_WORD = 4;
/** A whole word that an underscore joins to another ranks lower; more so for one before it. */
export const UNDERSCORE = 0x5f;
export const JOINED_BEFORE = 2;
export const JOINED_AFTER = 1;
