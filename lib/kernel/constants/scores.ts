// The constants of the picker's match scoring. This file is compiled both as TypeScript and as AssemblyScript.

export const NO_MATCH = -0x20000000;
/**
 * Returned instead of a score for a line that is not ASCII. The caller must convert the line to one byte per character
 * and match it again.
 */
export const NOT_ASCII = NO_MATCH + 1;
/** A search term is cut to this many characters. */
export const MAX_NEEDLE_LENGTH = 4096;
/** Separates the fields of an item that has several. No term matches across this byte. */
export const SEPARATOR_BYTE = 0x1f;

/** The base score for each matched letter. */
export const LETTER_SCORE = 16;
/**
 * A gap between matched letters costs this for its first character, and `GAP_EXTENSION_PENALTY` for each further one.
 */
export const GAP_START_PENALTY = 3;
export const GAP_EXTENSION_PENALTY = 1;
/** The minimum bonus for a letter that matches directly after the previous matched letter. */
export const MIN_RUN_BONUS = 4;
/** The number of bits in a character class (blank, slash, digit and so on). Class 0 means the start of the text. */
export const CLASS_BITS = 3;
/** The character classes from this one up are letters and digits. */
export const FIRST_WORD_CLASS = 4;
/** A whole-word match scores less next to an underscore: for `id`, `id_x` loses 1 and `x_id` loses 2. */
export const UNDERSCORE = 0x5f;
export const UNDERSCORE_BEFORE_PENALTY = 2;
export const UNDERSCORE_AFTER_PENALTY = 1;
