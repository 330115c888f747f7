// What is known of a condition for one row, stored in a byte. This file is compiled both as TypeScript and as
// AssemblyScript.

export const FAILS = 0;
export const HOLDS = 1;
/** The kernel cannot tell, so the whole condition must be evaluated for this row by the TypeScript side. */
export const UNDECIDED_ROW = 2;
/** The row does not reach this part of the condition, as after a false operand of `and`. */
export const NOT_REACHED = 3;
