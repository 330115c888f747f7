import { withoutAccents } from '../text/fold.js';
import { type Block, findByte, loadText, text } from './line-list.js';
import type { Query, Term } from './query.js';
import { LONGEST_NEEDLE, Needle, NO_MATCH, scoreOf } from './score.js';

/** Stands between the fields of an item that has several. No term matches across it. */
export const FIELD_SEPARATOR = '\x1f';
const SEPARATOR_BYTE = 0x1f;

const CASE_BIT = 0x20;
/** The bytes for characters beyond ASCII: one that the query lacks, and an accent of its own, which is left out. */
const OTHER = 0xff;
const DROPPED = 1;
const MOST_OWN_BYTES = 63;

/**
 * Matches one query against items, on their bytes. An item that is not ASCII is first respelt at one byte a character:
 * without accents, and with a byte above 127 for each other character of the query, its capital differing as in ASCII.
 */
export class Matcher {
  private readonly groups: Needle[][];
  private readonly ownBytes = new Map<string, number>();
  /** The byte for each code point met so far; 0 until then. */
  private readonly spellings = new Uint8Array(0x110000);

  constructor(
    query: Query,
    private readonly hasFields: boolean,
  ) {
    this.groups = query.map((terms) => terms.map((term) => this.needleOf(term)));
  }

  private needleOf(term: Term): Needle {
    const characters = [...term.text].slice(0, LONGEST_NEEDLE);
    for (const lower of characters.map((character) => character.toLowerCase())) {
      const count = this.ownBytes.size % MOST_OWN_BYTES;
      if (lower > '\x7f' && !this.ownBytes.has(lower))
        this.ownBytes.set(lower, 0x80 | ((count & 0x20) << 1) | CASE_BIT | (count & 0x1f));
    }
    const caseBits = Uint8Array.from(characters, (character) =>
      term.ignoreCase && /[a-z\x80-\u{10ffff}]/iu.test(character) ? CASE_BIT : 0,
    );
    return new Needle(
      term,
      Uint8Array.from(characters, (character, at) => this.byteOf(character) | caseBits[at]),
      caseBits,
    );
  }

  private byteOf(character: string): number {
    const base = withoutAccents(character);
    if (base === '' || (base.length === 1 && base <= '\x7f')) return base === '' ? DROPPED : base.charCodeAt(0);
    const own = this.ownBytes.get(base.toLowerCase());
    return own === undefined ? OTHER : base === base.toLowerCase() ? own : own ^ CASE_BIT;
  }

  /** Respells a range of the loaded text at `to`, and returns where that ends. `offsets` gets each character's UTF-16 offset. */
  private respell(start: number, end: number, to: number, offsets?: number[]): number {
    const { bytes } = text;
    let out = to;
    for (let at = start, offset = 0; at < end; ) {
      let code = bytes[at++];
      let spelling = code;
      if (code >= 0x80) {
        const tail = code >= 0xf0 ? 3 : code >= 0xe0 ? 2 : code >= 0xc0 ? 1 : 0;
        code &= 0x3f >> tail;
        let read = 0;
        for (; read < tail && at < end && (bytes[at] & 0xc0) === 0x80; read++)
          code = (code << 6) | (bytes[at++] & 0x3f);
        if (read < tail || code < 0x80 || code > 0x10ffff) code = 0xfffd;
        this.spellings[code] ||= this.byteOf(String.fromCodePoint(code));
        spelling = this.spellings[code];
      }
      if (spelling !== DROPPED) {
        bytes[out++] = spelling;
        offsets?.push(offset);
      }
      offset += code > 0xffff ? 2 : 1;
    }
    return out;
  }

  private scoreFields(needle: Needle, start: number, end: number): number {
    const { field } = needle.term;
    let best = NO_MATCH;
    for (let at = start, index = 0; at <= end; index++) {
      const fieldEnd = Math.min(end, findByte(at, end, SEPARATOR_BYTE, 0));
      if (field === undefined || field === index) best = Math.max(best, scoreOf(needle, at, fieldEnd));
      at = fieldEnd + 1;
    }
    return best;
  }

  private scoreRange(start: number, end: number): number {
    const { groups } = this;
    let total = 0;
    for (let group = 0; group < groups.length; group++) {
      const needles = groups[group];
      let best = NO_MATCH;
      for (let at = 0; at < needles.length; at++) {
        const needle = needles[at];
        const score = this.hasFields ? this.scoreFields(needle, start, end) : scoreOf(needle, start, end);
        best = Math.max(best, needle.term.negated ? (score === NO_MATCH ? 0 : NO_MATCH) : score);
      }
      if (best === NO_MATCH) return NO_MATCH;
      total += best;
    }
    return total;
  }

  /** The score of a line of a block, which must be the loaded one; or `NO_MATCH`. */
  score(block: Block, line: number): number {
    const start = block.starts[line];
    const end = block.starts[line + 1] - 1;
    if (block.isAscii || isAsciiRange(start, end)) return this.scoreRange(start, end);
    return this.scoreRange(block.bytes.length, this.respell(start, end, block.bytes.length));
  }

  /** The UTF-16 offsets to highlight in the text of one field. */
  marks(fieldText: string, field?: number): Set<number> {
    const bytes = Buffer.from(fieldText);
    loadText(bytes);
    const offsets: number[] = [];
    const end = this.respell(0, bytes.length, bytes.length, offsets);
    const places: number[] = [];
    for (const needle of this.groups.flat()) {
      if (!needle.term.negated && (needle.term.field ?? field) === field) scoreOf(needle, bytes.length, end, places);
    }
    return new Set(places.map((place) => offsets[place - bytes.length]));
  }
}

function isAsciiRange(start: number, end: number): boolean {
  return findByte(start, end, 0xff, 0x7f) >= end;
}
