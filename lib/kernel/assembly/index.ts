// The kernel, in AssemblyScript. lib/kernel/loops.ts gives these their types on the other side.
export { scanAligned } from './aligned';
export { cutEnds, findWidest, hasUnicode, markBreaks, measure, pack, totalLength } from './cells';
export { scanCsv } from './csv';
export { scanJson, scanMembers, scanPrefixed } from './json-records';
export { rewriteJson } from './json-text';
export { gatherLines, matchLines, splitLines } from './lines';
export { scanLogfmt } from './logfmt';
export { useBonusTable } from './match';
export { paint } from './paint';
export { measureRecords, packRecords, unpackRecords } from './records';
export { listKeys, takeCells } from './rows';
export { writeKeys } from './sort-keys';
export { stamp } from './stamp';
export { findRepeats, surveyKeys } from './survey';
export { results } from './vector';
export { useWidthTable } from './width';

/** Where the memory that the loops keep for themselves ends. */
export const firstFree = __heap_base;
