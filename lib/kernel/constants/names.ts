// The parameters of the set of column names that lib/read/csv/name-set.ts builds and the CSV scanner searches.

/** The number of slots, a power of two. A name's slot is its first byte times `NAME_SLOT_FACTOR`, plus its last. */
export const NAME_SLOTS = 1024;
export const NAME_SLOT_FACTOR = 33;
/** The multiplier of the 32-bit polynomial hash of a name's bytes. */
export const NAME_HASH_FACTOR = 16777619;
