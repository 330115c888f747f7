import { CLOSE_BRACE, CLOSE_BRACKET, COMMA, isOpener, OPEN_BRACE, OPEN_BRACKET, QUOTE } from '../../../base/ascii.js';
import { ValueScanner } from '../value-scanner.js';

/** Only this many items of an array are outlined. The remaining items are just counted. */
const MAX_OUTLINED_ITEMS = 64;
const MAX_OUTLINE_DEPTH = 64;

/** The structure of a JSON value, which may be incomplete. */
export interface Outline {
  kind: 'object' | 'array' | 'text' | 'scalar';
  start: number;
  end: number;
  isWhole: boolean;
  /** The number of complete members or items seen. */
  count: number;
  /** The members of an object, or the first items of an array, keyed by index. */
  members: [key: string, value: Outline][];
}

export function isContainer({ kind }: Outline): boolean {
  return kind === 'object' || kind === 'array';
}

/** Returns the total size of the values, in bytes of input. */
export function sizeOf(outlines: readonly Outline[]): number {
  return outlines.reduce((total, { start, end }) => total + end - start, 0);
}

export function valuesOf(outlines: readonly Outline[]): Outline[] {
  return outlines.flatMap(({ members }) => members.map(([, value]) => value));
}

/** Outlines the JSON documents in a buffer one by one, stopping at a syntax error or at the end of the buffer. */
export class Outliner {
  private readonly scanner = new ValueScanner();
  private at = 0;

  constructor(private readonly bytes: Buffer) {
    this.scanner.bytes = bytes;
  }

  /** True if anything other than whitespace and comments remains. */
  get hasMore(): boolean {
    this.at = this.scanner.spaceBetweenDocuments(this.at);
    return this.at < this.bytes.length;
  }

  /** After an incomplete document: true if it stopped at a syntax error, false if it ran out of input. */
  get isBroken(): boolean {
    return this.at < this.bytes.length;
  }

  next(): Outline | undefined {
    return this.hasMore ? this.outline(0) : undefined;
  }

  private outline(depth: number): Outline {
    const { scanner, at: start } = this;
    const byte = this.bytes[start];
    const kind = byte === OPEN_BRACE ? 'object' : byte === OPEN_BRACKET ? 'array' : byte === QUOTE ? 'text' : 'scalar';
    const outline: Outline = { kind, start, end: start, isWhole: false, count: 0, members: [] };
    outline.isWhole =
      isOpener(byte) && depth < MAX_OUTLINE_DEPTH ? this.fill(outline, depth) : this.advance(scanner.value(start));
    outline.end = this.at;
    return outline;
  }

  /** Moves to the position that the scanner returned. Returns false if that result was a syntax error. */
  private advance(end: number): boolean {
    this.at = end < 0 ? ~end : end;
    return end >= 0;
  }

  /** Adds the members of an object or array to `outline`. Returns true if the closing bracket was reached. */
  private fill(outline: Outline, depth: number): boolean {
    const { scanner } = this;
    const isObject = outline.kind === 'object';
    const closer = isObject ? CLOSE_BRACE : CLOSE_BRACKET;
    for (this.at = scanner.space(this.at + 1); this.bytes[this.at] !== closer; outline.count++) {
      const keyStart = this.at;
      if (isObject && !this.advance(scanner.key(keyStart))) return false;
      const key = isObject ? scanner.keyText(keyStart) : `${outline.count}`;
      this.at = scanner.space(this.at);
      if (this.at >= this.bytes.length) return false;
      const member = isObject || outline.count < MAX_OUTLINED_ITEMS ? this.outline(depth + 1) : undefined;
      if (member) outline.members.push([key, member]);
      if (!(member?.isWhole ?? this.advance(scanner.value(this.at)))) return false;
      this.at = scanner.space(this.at);
      if (this.bytes[this.at] === COMMA) this.at = scanner.space(this.at + 1);
      else if (this.bytes[this.at] !== closer) return false;
    }
    this.at++;
    return true;
  }
}
