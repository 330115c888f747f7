import type split2 from 'split2';
import { lazyModule } from '../../base/lazy.js';

const loadSplit2 = lazyModule<typeof split2>('split2');

/** Returns a function that takes each chunk in turn, and returns the lines that the chunk completes. */
export function lineSplitter(): (chunk: Buffer | string) => string[] {
  const lines: string[] = [];
  // The mapper returns nothing, so the stream has no output and no back-pressure, and each write finishes
  // synchronously.
  const splitter = loadSplit2()(/\r\n|[\r\n]/, (line: string) => void lines.push(line));
  return (chunk) => {
    splitter.write(chunk);
    return lines.splice(0);
  };
}
