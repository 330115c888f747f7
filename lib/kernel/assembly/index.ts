// The entry point of the kernel, which is written in AssemblyScript. lib/kernel/loops.ts types these exports for
// TypeScript. read/ parses text, arrow/ decodes Arrow and Parquet, shape/ serves filters, sorting and grouping, table/
// measures and paints cells, write/ writes JSON and CSV, and pick/ matches the picker's lines. vector.ts has the helpers
// that they share.
//
// Arrays and positions in text are passed as `i32` addresses. A column is passed as three: `text` (UTF-8), `spans` (two
// `i32` offsets into the text for each row) and `tags` (a byte for each row).

export { joinStrings, readKeys, unpackSnappy } from './arrow/pages';
export { findKeyRange, loadKeys, measureStrings, writeValues } from './arrow/values';
export { gatherLines, matchLines, splitLines } from './pick/lines';
export { useBonusTable } from './pick/match';
export { scanAligned } from './read/aligned';
export { scanCsv } from './read/csv';
export { scanJson, scanMembers, scanPrefixed } from './read/json-records';
export { rewriteJson } from './read/json-text';
export { scanLogfmt } from './read/logfmt';
export { listKeys, takeCells } from './read/rows';
export { parseNumbers } from './shape/decimals';
export { markCandidates, useNeedle } from './shape/find';
export { tallyForms } from './shape/forms';
export { addUpGroups, numberGroups, tallyBins } from './shape/groups';
export { parseZonedTimes } from './shape/instants';
export { measureRecords, packRecords, unpackRecords } from './shape/records';
export { writeKeys } from './shape/sort-keys';
export { listRowsToDecode, surveyKeys } from './shape/survey';
export { compareNumbers, failAllBut, listRows, negateVerdicts, reachRows, takeVerdicts } from './shape/verdicts';
export { cutEnds, findWidest, hasUnicode, markBreaks, measure, pack, pickCells, totalLength } from './table/cells';
export { paint } from './table/paint';
export { stamp } from './table/stamp';
export { useWidthTable } from './table/width';
export { results } from './vector';
export { writeDelimited } from './write/delimited';
export { writeJson } from './write/json';

/** The first address after the kernel's static data. The TypeScript side allocates memory from here on. */
export const firstFree = __heap_base;
