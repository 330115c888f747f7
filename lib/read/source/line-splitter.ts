import type split2 from 'split2';
import { lazyModule } from '../../base/lazy.js';

const loadSplit2 = lazyModule<typeof split2>('split2');

/** A function from chunks to the lines that they complete. */
export function lineSplitter(): (chunk: Buffer | string) => string[] {
  const lines: string[] = [];
  // A mapper that returns nothing leaves the stream with no output to wait on, so each write is done when it returns.
  const splitter = loadSplit2()(/\r\n|[\r\n]/, (line: string) => void lines.push(line));
  return (chunk) => {
    splitter.write(chunk);
    return lines.splice(0);
  };
}
