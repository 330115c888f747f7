import { StringDecoder } from 'node:string_decoder';
import type { OutputStream } from './terminal.js';

type Write = (chunk: string | Uint8Array, ...rest: unknown[]) => boolean;

/**
 * Matches output that does not move the cursor: a bell, or an OSC sequence such as a window title or a clipboard write.
 */
const INVISIBLE = /^(?:\x07|\x1b\][^\x07\x1b]*(?:\x07|\x1b\\))+$/;

/**
 * Replaces `stream.write` so that output is buffered into complete lines. When lines are ready, `show` is called with a
 * function that writes them. Returns the original `write`, and `restore`, which ends the interception and writes any
 * partial line.
 */
export function intercept(
  stream: OutputStream,
  show: (print: () => void) => void,
): { write(text: string): void; restore(): void } {
  const original = Object.getOwnPropertyDescriptor(stream, 'write');
  const write = (stream.write as Write).bind(stream);
  const decoder = new StringDecoder();
  let [buffered, isRestored] = ['', false];
  const intercepted: Write = (chunk, ...rest) => {
    if (isRestored || (typeof chunk === 'string' && INVISIBLE.test(chunk))) return write(chunk, ...rest);
    const encoding = typeof rest[0] === 'string' ? (rest[0] as BufferEncoding) : undefined;
    buffered += decoder.write(typeof chunk === 'string' ? Buffer.from(chunk, encoding) : Buffer.from(chunk));
    const lines = buffered.slice(0, buffered.lastIndexOf('\n') + 1);
    buffered = buffered.slice(lines.length);
    if (lines) show(() => write(lines));
    const callback = rest.at(-1);
    if (typeof callback === 'function') process.nextTick(callback);
    return true;
  };
  Object.assign(stream, { write: intercepted });
  return {
    write,
    restore() {
      isRestored = true;
      // If other code has wrapped `write` since, its wrapper stays. That wrapper still calls ours, which now passes
      // everything through.
      if (stream.write === intercepted)
        original ? Object.defineProperty(stream, 'write', original) : Reflect.deleteProperty(stream, 'write');
      if (buffered) write(buffered);
    },
  };
}
