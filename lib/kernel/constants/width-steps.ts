// The layout of the width table. Both compilers read this file, and so does .build/width-table.js, which makes the table.
//
// Code points that string-width treats alike form a class. The table has ranges, each `first << CLASS_BITS | class`, and
// steps, by `state << CLASS_BITS | class`. A step has the next state and the width gained; a step of zero decides nothing.

export const CLASS_BITS = 6;
export const UNSAFE_CLASS = 1;
export const FIRST_STATE = 1;

export const WIDTH_MASK = 3;
export const STARTS_GRAPHEME = 4;
export const STATE_SHIFT = 3;

/** In place of a width: the text is not safe to show as it stands. */
export const UNSAFE = -1;
/** In place of a width: only string-width can tell. */
export const UNDECIDED = -2;
