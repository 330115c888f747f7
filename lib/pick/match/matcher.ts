import { isAscii } from 'node:buffer';
import { ByteWriter } from '../../batch/bytes.js';
import { MAX_NEEDLE_LENGTH, NO_MATCH, NOT_ASCII, SEPARATOR_BYTE } from '../../kernel/constants/scores.js';
import { type KernelQuery, type Lines, matchLines } from '../../kernel/jobs/lines.js';
import type { Kernel } from '../../kernel/kernel.js';
import { withoutAccents } from '../../text/accents.js';
import type { Query, QueryRules, Term } from './query.js';
import { anchorsOf, bonusTableOf, matchOf, type Needle, type Scheme } from './score.js';

export const FIELD_SEPARATOR = String.fromCharCode(SEPARATOR_BYTE);

const CASE_BIT = 0x20;
/** In folded text, the byte for any non-ASCII character that is not in the query. */
const OTHER_CHARACTER_BYTE = 0xff;
/** Stands for a character that folding removes, such as a combining accent. */
const DROPPED_BYTE = 1;
/** The number of bytes available for the query's distinct non-ASCII letters. Any further letters share these bytes. */
const MAX_ASSIGNED_BYTES = 63;

export interface MatchRules extends QueryRules {
  hasFields: boolean;
  scheme?: Scheme;
}

/**
 * Matches one query against items, working on their bytes.
 * A non-ASCII item is first folded to one byte per character. Accents are removed, and each remaining non-ASCII
 * character of the query is assigned a byte above 127. Upper and lower case differ by `CASE_BIT`, as they do in ASCII.
 */
export class Matcher {
  private readonly groups: Needle[][];
  private readonly kernelQuery: KernelQuery;
  /** The byte assigned to each non-ASCII character of the query, in lower case. */
  private readonly assignedBytes = new Map<string, number>();
  /** Caches the folded byte of each code point. 0 means not computed yet. */
  private readonly foldCache = new Uint8Array(0x110000);

  constructor(
    query: Query,
    private readonly rules: MatchRules,
  ) {
    const { hasFields, scheme = 'default' } = rules;
    const bonusTable = bonusTableOf(scheme);
    this.groups = query.map((terms) => terms.map((term) => ({ ...this.encodeTerm(term), term, bonusTable })));
    const terms = this.groups.flatMap((needles) =>
      needles.map(({ term, letters, caseBits }, at) => {
        const { kind, negated, field = -1 } = term;
        const isLastInGroup = at === needles.length - 1;
        const traits = [kind === 'fuzzy', ...anchorsOf(term), kind === 'word', negated, field, isLastInGroup];
        return { letters, caseBits, traits };
      }),
    );
    this.kernelQuery = { terms, hasFields, bonusTable };
  }

  private encodeTerm(term: Term): Pick<Needle, 'letters' | 'caseBits'> {
    const characters = [...term.text].slice(0, MAX_NEEDLE_LENGTH);
    for (const lower of characters.map((character) => character.toLowerCase())) {
      const count = this.assignedBytes.size % MAX_ASSIGNED_BYTES;
      if (lower > '\x7f' && !this.assignedBytes.has(lower))
        this.assignedBytes.set(lower, 0x80 | ((count & 0x20) << 1) | CASE_BIT | (count & 0x1f));
    }
    const caseBits = Uint8Array.from(characters, (character) =>
      term.ignoreCase && /[a-z\x80-\u{10ffff}]/iu.test(character) ? CASE_BIT : 0,
    );
    return { caseBits, letters: Uint8Array.from(characters, (character, at) => this.byteOf(character) | caseBits[at]) };
  }

  private byteOf(character: string): number {
    const base = this.rules.literal ? character : withoutAccents(character);
    if (base === '' || (base.length === 1 && base <= '\x7f')) return base === '' ? DROPPED_BYTE : base.charCodeAt(0);
    const own = this.assignedBytes.get(base.toLowerCase());
    return own === undefined ? OTHER_CHARACTER_BYTE : base === base.toLowerCase() ? own : own ^ CASE_BIT;
  }

  /**
   * Appends a range of UTF-8 to `out`, folded to one byte per character. If `offsets` is given, it receives the UTF-16
   * offset of each character written.
   */
  private fold(bytes: Buffer, start: number, end: number, out: ByteWriter, offsets?: number[]): ByteWriter {
    out.reserve(end - start);
    for (let at = start, offset = 0; at < end; ) {
      let code = bytes[at++];
      let foldedByte = code;
      if (code >= 0x80) {
        const tail = code >= 0xf0 ? 3 : code >= 0xe0 ? 2 : code >= 0xc0 ? 1 : 0;
        code &= 0x3f >> tail;
        let read = 0;
        for (; read < tail && at < end && (bytes[at] & 0xc0) === 0x80; read++)
          code = (code << 6) | (bytes[at++] & 0x3f);
        if (read < tail || code < 0x80 || code > 0x10ffff) code = 0xfffd;
        this.foldCache[code] ||= this.byteOf(String.fromCodePoint(code));
        foldedByte = this.foldCache[code];
      }
      if (foldedByte !== DROPPED_BYTE) {
        out.bytes[out.length++] = foldedByte;
        offsets?.push(offset);
      }
      offset += code > 0xffff ? 2 : 1;
    }
    return out;
  }

  private scoreOf(needle: Needle, text: Buffer): number {
    const { field, negated } = needle.term;
    let best = NO_MATCH;
    for (let start = 0, index = 0; start <= text.length; index++) {
      const separator = this.rules.hasFields ? text.indexOf(SEPARATOR_BYTE, start) : -1;
      const end = separator < 0 ? text.length : separator;
      if (!this.rules.hasFields || (field ?? index) === index)
        best = Math.max(best, matchOf(needle, text.subarray(start, end)).score);
      start = end + 1;
    }
    return negated ? (best === NO_MATCH ? 0 : NO_MATCH) : best;
  }

  private scoreLine(text: Buffer): number {
    let total = 0;
    for (const needles of this.groups) {
      const best = Math.max(...needles.map((needle) => this.scoreOf(needle, text)));
      if (best === NO_MATCH) return NO_MATCH;
      total += best;
    }
    return total;
  }

  /** The fallback for the kernel's `matchLines`. A line that must be folded first gets the score `NOT_ASCII`. */
  private matchFallback({ bytes, starts, isOneByteEach }: Lines, tried: Int32Array): Int32Array {
    const pairs = [...tried].flatMap((line) => {
      const text = bytes.subarray(starts[line], starts[line + 1] - 1);
      const score = isOneByteEach || isAscii(text) ? this.scoreLine(text) : NOT_ASCII;
      return score === NO_MATCH ? [] : [line, score];
    });
    return Int32Array.from(pairs);
  }

  /**
   * Scores the lines whose indexes are in `tried`, and returns a flat array of (line, score) pairs. A line that does
   * not match is either left out or has the score `NO_MATCH`.
   */
  match(lines: Lines, tried: Int32Array, kernel: Kernel): Int32Array {
    const pairs = matchLines(kernel, lines, tried, this.kernelQuery) ?? this.matchFallback(lines, tried);
    if (lines.isOneByteEach) return pairs;
    const [out, starts, pending] = [new ByteWriter(), [0], [] as number[]];
    for (let at = 0; at < pairs.length; at += 2) {
      if (pairs[at + 1] !== NOT_ASCII) continue;
      this.fold(lines.bytes, lines.starts[pairs[at]], lines.starts[pairs[at] + 1] - 1, out).byte(0);
      starts.push(out.length);
      pending.push(at + 1);
    }
    const folded = { bytes: out.written(), starts: Int32Array.from(starts), isOneByteEach: true };
    const found = this.match(folded, Int32Array.from(pending.keys()), kernel);
    const scored = pairs.slice();
    for (const at of pending) scored[at] = NO_MATCH;
    for (let at = 0; at < found.length; at += 2) scored[pending[found[at]]] = found[at + 1];
    return scored;
  }

  /** Returns, for each term that matches the text of one field, the UTF-16 offsets of the matched characters. */
  matchOffsets(fieldText: string, field?: number, takesLast = false): number[][] {
    const bytes = Buffer.from(fieldText);
    const offsets: number[] | undefined = bytes.length === fieldText.length ? undefined : [];
    const text = offsets ? this.fold(bytes, 0, bytes.length, new ByteWriter(0), offsets).written() : bytes;
    return this.groups
      .flat()
      .filter(({ term }) => !term.negated && (term.field ?? field) === field)
      .map((needle) => matchOf(needle, text, takesLast).places.map((place) => offsets?.[place] ?? place))
      .filter((own) => own.length > 0);
  }

  /** Returns the UTF-16 offsets of the characters to highlight in the text of one field. */
  marks(fieldText: string, field?: number): Set<number> {
    return new Set(this.matchOffsets(fieldText, field).flat());
  }
}
