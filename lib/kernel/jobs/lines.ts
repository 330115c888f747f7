// Kernel jobs for the picker: splitting, reordering and matching lines. Each returns undefined if it is declined.
import type { Kernel } from '../kernel.js';

const VECTOR = 16;

/** Consecutive lines in one buffer. Line `i` starts at `starts[i]`, and its terminator is at `starts[i + 1] - 1`. */
export interface Lines {
  bytes: Buffer;
  starts: Int32Array;
  /** True if every character is one byte: the lines are ASCII, or the matcher has converted them to that form. */
  isOneByteEach: boolean;
}

/** One term of a query. A byte of text matches letter `i` if `(byte | caseBits[i]) === letters[i]`. */
export interface KernelTerm {
  letters: Uint8Array;
  caseBits: Uint8Array;
  /**
   * The last fields of `Needle` in assembly/pick/match.ts, in order: isFuzzy, atStart, atEnd, isWord, isNegated, field
   * (an index, or -1 for any field) and endsGroup.
   */
  traits: (number | boolean)[];
}

export interface KernelQuery {
  terms: KernelTerm[];
  hasFields: boolean;
  bonusTable: Uint8Array;
}

/** Finds the lines in `bytes`, which must end with `terminator`. Returns their offsets, as in `Lines.starts`. */
export function splitLines(kernel: Kernel, bytes: Buffer, terminator: number): Int32Array | undefined {
  return kernel.run(bytes.length, (loops) => {
    const [text, starts] = [kernel.addressOf(bytes), kernel.allocate(4 * (bytes.length + 2))];
    const count = loops.splitLines(text, bytes.length, terminator, starts) + 1;
    kernel.trim(starts + 4 * count);
    return kernel.exportInts(starts, count);
  });
}

/** Overwrites a block of lines with only the `wanted` ones, in that order. Returns true, or undefined if declined. */
export function rearrangeLines(kernel: Kernel, { bytes, starts }: Lines, wanted: Int32Array): boolean | undefined {
  return kernel.run(bytes.length, (loops) => {
    const source = [kernel.addressOf(bytes), kernel.addressOf(starts), kernel.copyIn(wanted), wanted.length];
    const [newText, newStarts] = [kernel.allocate(bytes.length), kernel.allocate(starts.byteLength)];
    kernel.overwrite(bytes, newText, loops.gatherLines(...source, newText, newStarts));
    kernel.overwrite(starts, newStarts, newStarts + 4 * (wanted.length + 1));
    return true;
  });
}

/** Lays out a term for `Needle.letters`: for each letter, 16 copies of the letter and then 16 of its case bit. */
function asVectors({ letters, caseBits }: KernelTerm): Uint8Array {
  const vectors = new Uint8Array(2 * VECTOR * letters.length);
  for (const [at, letter] of letters.entries()) {
    vectors.fill(letter, 2 * at * VECTOR, (2 * at + 1) * VECTOR);
    vectors.fill(caseBits[at], (2 * at + 1) * VECTOR, (2 * at + 2) * VECTOR);
  }
  return vectors;
}

/** Lays out a term for `Needle.quads`: four letters and then their four case bits, repeatedly, as 32-bit integers. */
function asQuads({ letters, caseBits }: KernelTerm): Int32Array {
  return new Int32Array(8 * Math.ceil(letters.length / 4)).map(
    (_, at) => (at & 4 ? caseBits : letters)[4 * (at >> 3) + (at & 3)],
  );
}

/**
 * Matches a query against the lines whose indexes are in `candidates`. Returns a flat list of (line index, score) pairs
 * for those that match. A line that cannot be matched because it is not ASCII has the score `NOT_ASCII`.
 */
export function matchLines(
  kernel: Kernel,
  lines: Lines,
  candidates: Int32Array,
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
    const [text, starts] = [kernel.addressOf(lines.bytes), kernel.addressOf(lines.starts)];
    const source = [text, starts, kernel.copyIn(candidates), candidates.length];
    const [needles, matches] = [kernel.copyIn(Int32Array.from(table, Number)), kernel.allocate(8 * candidates.length)];
    const count = loops.matchLines(...source, needles, terms.length, hasFields, lines.isOneByteEach, matches);
    return kernel.exportInts(matches, 2 * count);
  });
}
