// The kernel, in AssemblyScript. lib/kernel/loops.ts gives these their types on the other side.

export { gatherLines, matchLines, splitLines } from './pick/lines';
export { useBonusTable } from './pick/match';
export { scanAligned } from './read/aligned';
export { scanCsv } from './read/csv';
export { scanJson, scanMembers, scanPrefixed } from './read/json-records';
export { rewriteJson } from './read/json-text';
export { scanLogfmt } from './read/logfmt';
export { listKeys, takeCells } from './read/rows';
export { measureRecords, packRecords, unpackRecords } from './shape/records';
export { writeKeys } from './shape/sort-keys';
export { findRepeats, surveyKeys } from './shape/survey';
export { cutEnds, findWidest, hasUnicode, markBreaks, measure, pack, totalLength } from './table/cells';
export { paint } from './table/paint';
export { stamp } from './table/stamp';
export { useWidthTable } from './table/width';
export { results } from './vector';

/** Where the memory that the loops keep for themselves ends. */
export const firstFree = __heap_base;
