// The kernel's side of the contract: what lib/kernel/assembly exports, where each is described.
import { lazy } from '../base/lazy.js';
import { kernelCode } from './built.js';

type LoopName =
  | 'cutEnds'
  | 'findRepeats'
  | 'findWidest'
  | 'gatherLines'
  | 'hasUnicode'
  | 'listKeys'
  | 'markBreaks'
  | 'matchLines'
  | 'measure'
  | 'measureRecords'
  | 'pack'
  | 'packRecords'
  | 'paint'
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
  | 'totalLength'
  | 'unpackRecords'
  | 'useBonusTable'
  | 'useWidthTable'
  | 'writeKeys';

/** Each takes addresses, counts and flags. */
export type Loops = Record<LoopName, (...integers: (number | boolean)[]) => number>;

export interface Instance extends Loops {
  memory: { buffer: ArrayBuffer; grow(pages: number): number };
  results: { value: number };
  firstFree: { value: number };
}

export type Answerer = (first: number, second: number, third: number) => number;

declare const WebAssembly: {
  Module: new (code: ArrayBuffer) => object;
  Instance: new (module: object, imports: object) => { exports: Instance };
};

const compiled = lazy(() => new WebAssembly.Module(kernelCode()));

/** Nothing where WebAssembly is off, the processor has no vectors, or there is no address space for its memory. */
export function instantiate(ask: Answerer): Instance | undefined {
  try {
    return new WebAssembly.Instance(compiled(), { host: { ask } }).exports;
  } catch {
    return undefined;
  }
}
