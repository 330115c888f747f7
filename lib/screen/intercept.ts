import { StringDecoder } from 'node:string_decoder';
import type { OutputStream } from './terminal.js';

type Write = (chunk: string | Uint8Array, ...rest: unknown[]) => boolean;

/** It leaves the cursor where it is: a bell, a window's title, the clipboard. */
const INVISIBLE = /^(?:\x07|\x1b\][^\x07\x1b]*(?:\x07|\x1b\\))+$/;

/**
 * Holds what a program writes to a stream until a line is whole, and then gives `show` a function that writes it. Returns the
 * stream's own `write`, and the function that ends this and writes what is left.
 */
export function intercept(
  stream: OutputStream,
  show: (print: () => void) => void,
): { write(text: string): void; restore(): void } {
  const own = Object.getOwnPropertyDescriptor(stream, 'write');
  const write = (stream.write as Write).bind(stream);
  const decoder = new StringDecoder();
  let [held, isOver] = ['', false];
  const intercepted: Write = (chunk, ...rest) => {
    if (isOver || (typeof chunk === 'string' && INVISIBLE.test(chunk))) return write(chunk, ...rest);
    const encoding = typeof rest[0] === 'string' ? (rest[0] as BufferEncoding) : undefined;
    held += decoder.write(typeof chunk === 'string' ? Buffer.from(chunk, encoding) : Buffer.from(chunk));
    const lines = held.slice(0, held.lastIndexOf('\n') + 1);
    held = held.slice(lines.length);
    if (lines) show(() => write(lines));
    const callback = rest.at(-1);
    if (typeof callback === 'function') process.nextTick(callback);
    return true;
  };
  Object.assign(stream, { write: intercepted });
  return {
    write,
    restore() {
      isOver = true;
      // Someone who has intercepted it since still calls ours, which now lets all through.
      if (stream.write === intercepted)
        own ? Object.defineProperty(stream, 'write', own) : Reflect.deleteProperty(stream, 'write');
      if (held) write(held);
    },
  };
}
