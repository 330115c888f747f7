// Compiles lib/kernel/assembly to WebAssembly.
import { existsSync, readFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';
import binaryen from 'assemblyscript/binaryen';

const FLAGS =
  '-O3 --enable simd --runtime stub --noAssert --use abort= --disableWarning 112 --outFile kernel.wasm'.split(' ');
/** V8 does not inline WebAssembly calls, so Binaryen inlines every function of up to this many expressions. */
const MAX_INLINED_SIZE = 300;

export default async function compileKernel() {
  const inputs = new Set();
  let compiled;
  const { error, stderr } = await asc.main(['lib/kernel/assembly/index.ts', ...FLAGS, '--debug'], {
    // Records the inputs for the cache. They include files outside lib/kernel/assembly, such as shared constants.
    readFile: (path) => {
      inputs.add(path);
      return existsSync(path) ? readFileSync(path, 'utf8') : null;
    },
    writeFile: (_name, bytes) => {
      compiled = bytes;
    },
  });
  if (error) throw new Error(`${stderr}`);
  const module = binaryen.readBinary(compiled);
  const { SIMD128, BulkMemory, BulkMemoryOpt, MutableGlobals, SignExt, NontrappingFPToInt } = binaryen.Features;
  module.setFeatures(SIMD128 | BulkMemory | BulkMemoryOpt | MutableGlobals | SignExt | NontrappingFPToInt);
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setAlwaysInlineMaxSize(MAX_INLINED_SIZE);
  // Keeps the functions' names, so that CPU profiles show them.
  binaryen.setDebugInfo(true);
  module.optimize();
  return { inputs, outputs: { KERNEL: module.emitBinary() } };
}
