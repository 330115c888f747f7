// Instantiates the kernel, and gives TypeScript types to its exported functions, the "loops". Each loop is documented
// where it is defined, in lib/kernel/assembly.
import { lazy } from '../base/lazy.js';
import { kernelCode } from './built.js';

type LoopName =
  | 'addUpGroups'
  | 'compareNumbers'
  | 'cutEnds'
  | 'failAllBut'
  | 'findKeyRange'
  | 'findWidest'
  | 'gatherLines'
  | 'hasUnicode'
  | 'joinStrings'
  | 'listKeys'
  | 'listRows'
  | 'listRowsToDecode'
  | 'loadKeys'
  | 'markBreaks'
  | 'markCandidates'
  | 'matchLines'
  | 'measure'
  | 'measureRecords'
  | 'measureStrings'
  | 'negateVerdicts'
  | 'numberGroups'
  | 'pack'
  | 'packRecords'
  | 'paint'
  | 'parseNumbers'
  | 'parseZonedTimes'
  | 'pickCells'
  | 'reachRows'
  | 'readKeys'
  | 'rewriteJson'
  | 'scanAligned'
  | 'scanCsv'
  | 'scanJson'
  | 'scanLogfmt'
  | 'scanMembers'
  | 'scanPrefixed'
  | 'splitLines'
  | 'stamp'
  | 'surveyKeys'
  | 'takeCells'
  | 'takeVerdicts'
  | 'tallyBins'
  | 'tallyForms'
  | 'totalLength'
  | 'unpackRecords'
  | 'unpackSnappy'
  | 'useBonusTable'
  | 'useNeedle'
  | 'useWidthTable'
  | 'writeDelimited'
  | 'writeJson'
  | 'writeKeys'
  | 'writeValues';

/** The functions that the kernel exports. Their arguments are addresses in its memory, counts and flags. */
export type Loops = Record<LoopName, (...integers: (number | boolean)[]) => number>;

export interface Instance extends Loops {
  memory: { buffer: ArrayBuffer; grow(pages: number): number };
  /** The address of the array in which a loop stores its extra results. */
  results: { value: number };
  /** The first address after the kernel's static data. */
  firstFree: { value: number };
}

/** A function that a loop calls, through `ask`, for work that only the TypeScript side can do. */
export type LoopCallback = (first: number, second: number, third: number) => number;

declare const WebAssembly: {
  Module: new (code: ArrayBuffer) => object;
  Instance: new (module: object, imports: object) => { exports: Instance };
};

const compiled = lazy(() => new WebAssembly.Module(kernelCode()));

/**
 * Returns a new instance of the kernel. Returns undefined if WebAssembly is disabled, the CPU lacks vector
 * instructions, or there is not enough address space for the memory.
 */
export function instantiate(ask: LoopCallback): Instance | undefined {
  try {
    return new WebAssembly.Instance(compiled(), { host: { ask } }).exports;
  } catch {
    return undefined;
  }
}
