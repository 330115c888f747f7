// The parameters of the set of column names that lib/read/csv/name-set.ts builds and the CSV scanner searches.

/** A name's length is recorded modulo this, as one bit of a 32-bit mask. */
export const NAME_LENGTH_BITS = 32;
/** The multiplier of the 32-bit polynomial hash of a name's bytes. */
export const NAME_HASH_FACTOR = 16777619;
