// What the build makes, and writes into this file as base64.
import { lazy } from '../base/lazy.js';

declare const BUILT_KERNEL: string;
declare const BUILT_WIDTH_RANGES: string;
declare const BUILT_WIDTH_STEPS: string;

function decoded(base64: string): ArrayBuffer {
  return new Uint8Array(Buffer.from(base64, 'base64')).buffer;
}

export const kernelCode = (): ArrayBuffer => decoded(BUILT_KERNEL);

/** See width-steps.ts. */
export const widthTable = lazy(() => ({
  ranges: new Int32Array(decoded(BUILT_WIDTH_RANGES)),
  steps: new Uint16Array(decoded(BUILT_WIDTH_STEPS)),
}));
