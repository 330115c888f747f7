// The data that the build generates: the compiled kernel and the width table. The build replaces each `BUILT_` constant
// with a base64 string.
import { lazy } from '../base/lazy.js';

declare const BUILT_KERNEL: string;
declare const BUILT_WIDTH_RANGES: string;
declare const BUILT_WIDTH_STEPS: string;

function decodeBase64(base64: string): ArrayBuffer {
  return new Uint8Array(Buffer.from(base64, 'base64')).buffer;
}

/** Returns the kernel's WebAssembly binary. */
export const kernelCode = (): ArrayBuffer => decodeBase64(BUILT_KERNEL);

/** The table of display widths, decoded on first use. constants/width-steps.ts describes its layout. */
export const widthTable = lazy(() => ({
  ranges: new Int32Array(decodeBase64(BUILT_WIDTH_RANGES)),
  steps: new Uint16Array(decodeBase64(BUILT_WIDTH_STEPS)),
}));
