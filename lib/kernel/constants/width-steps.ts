// The layout of the width table, a state machine that computes the display width of text. This file is compiled both as
// TypeScript and as AssemblyScript, and is also imported by .build/width-table.js, which generates the table.
//
// Code points that string-width treats alike form a class. The table consists of two arrays:
// - `ranges` gives the class of each code point. Its entries are `firstCodePoint << CLASS_BITS | class`, in order.
// - `steps` holds the transitions, indexed by `state << CLASS_BITS | class`. An entry is `nextState << STATE_SHIFT`,
//   plus the `STARTS_GRAPHEME` flag, plus the width to add. An entry of 0 means that the table cannot give the width.

export const CLASS_BITS = 6;
export const UNSAFE_CLASS = 1;
export const FIRST_STATE = 1;

export const WIDTH_MASK = 3;
export const STARTS_GRAPHEME = 4;
export const STATE_SHIFT = 3;

/**
 * Returned instead of a width if the text is not safe to print as it is, for example because of a control character.
 */
export const UNSAFE = -1;
/** Returned instead of a width if the table cannot measure the text, so that string-width must be called. */
export const UNDECIDED = -2;
