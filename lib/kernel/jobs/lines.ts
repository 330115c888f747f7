// The picker's jobs.
import type { Kernel } from '../kernel.js';

const VECTOR = 16;

/** Lines that lie one after another in one buffer. Line `i` runs from `starts[i]` to just before `starts[i + 1] - 1`. */
export interface Lines {
  bytes: Buffer;
  starts: Int32Array;
  /** Each character is one byte: they are ASCII, or have been respelt. */
  isOneByteEach: boolean;
}

export interface KernelTerm {
  letters: Uint8Array;
  caseBits: Uint8Array;
  /** Whether it is fuzzy, anchored at the start, anchored at the end, a whole word and negated; its field or -1; whether it ends its group. */
  traits: (number | boolean)[];
}

export interface KernelQuery {
  terms: KernelTerm[];
  hasFields: boolean;
  bonusTable: Uint8Array;
}

/** The `starts` of bytes that end in a terminator. */
export function splitLines(kernel: Kernel, bytes: Buffer, terminator: number): Int32Array | undefined {
  return kernel.run(bytes.length, (loops) => {
    const [text, starts] = [kernel.addressOf(bytes), kernel.room(4 * (bytes.length + 2))];
    const count = loops.splitLines(text, bytes.length, terminator, starts) + 1;
    kernel.trim(starts + 4 * count);
    return kernel.giveInts(starts, count);
  });
}

/** Overwrites lines with some of them, in the order given. Returns whether it did. */
export function rearrangeLines(kernel: Kernel, { bytes, starts }: Lines, wanted: Int32Array): boolean | undefined {
  return kernel.run(bytes.length, (loops) => {
    const source = [kernel.addressOf(bytes), kernel.addressOf(starts), kernel.copyIn(wanted), wanted.length];
    const [newText, newStarts] = [kernel.room(bytes.length), kernel.room(starts.byteLength)];
    kernel.overwrite(bytes, newText, loops.gatherLines(...source, newText, newStarts));
    kernel.overwrite(starts, newStarts, newStarts + 4 * (wanted.length + 1));
    return true;
  });
}

function asVectors({ letters, caseBits }: KernelTerm): Uint8Array {
  const vectors = new Uint8Array(2 * VECTOR * letters.length);
  for (const [at, letter] of letters.entries()) {
    vectors.fill(letter, 2 * at * VECTOR, (2 * at + 1) * VECTOR);
    vectors.fill(caseBits[at], (2 * at + 1) * VECTOR, (2 * at + 2) * VECTOR);
  }
  return vectors;
}

function asQuads({ letters, caseBits }: KernelTerm): Int32Array {
  return new Int32Array(8 * Math.ceil(letters.length / 4)).map(
    (_, at) => (at & 4 ? caseBits : letters)[4 * (at >> 3) + (at & 3)],
  );
}

/** For each of the `tried` lines that matches, the line and its score; or `NOT_ASCII`, where that is in the way. */
export function matchLines(
  kernel: Kernel,
  lines: Lines,
  tried: Int32Array,
  query: KernelQuery,
): Int32Array | undefined {
  return kernel.run(lines.bytes.length, (loops) => {
    const { terms, hasFields } = query;
    loops.useBonusTable(kernel.addressOf(query.bonusTable));
    const table = terms.flatMap((term) => [
      kernel.copyIn(asVectors(term)),
      kernel.copyIn(asQuads(term)),
      term.letters.length,
      ...term.traits,
    ]);
    const source = [kernel.addressOf(lines.bytes), kernel.addressOf(lines.starts), kernel.copyIn(tried), tried.length];
    const [needles, matches] = [kernel.copyIn(Int32Array.from(table, Number)), kernel.room(8 * tried.length)];
    const count = loops.matchLines(...source, needles, terms.length, hasFields, lines.isOneByteEach, matches);
    return kernel.giveInts(matches, 2 * count);
  });
}
