import { CLOSE_BRACE, CLOSE_BRACKET, COMMA, isOpener, OPEN_BRACE, OPEN_BRACKET, QUOTE } from '../../../base/ascii.js';
import { ValueScanner } from '../value-scanner.js';

/** Of an array's items, this many are looked into, and the rest only counted. */
const ITEMS_OUTLINED = 64;
const DEEPEST_OUTLINE = 64;

/** The shape of a JSON value, whole or cut off. */
export interface Outline {
  kind: 'object' | 'array' | 'text' | 'scalar';
  start: number;
  end: number;
  isWhole: boolean;
  /** How many members or items it has so far. */
  count: number;
  members: [key: string, value: Outline][];
}

export function isContainer({ kind }: Outline): boolean {
  return kind === 'object' || kind === 'array';
}

export function sizeOf(outlines: readonly Outline[]): number {
  return outlines.reduce((total, { start, end }) => total + end - start, 0);
}

export function valuesOf(outlines: readonly Outline[]): Outline[] {
  return outlines.flatMap(({ members }) => members.map(([, value]) => value));
}

/** Outlines the documents at the start of some bytes, as far as they are there and sound. */
export class Outliner {
  private readonly scanner = new ValueScanner();
  private at = 0;

  constructor(private readonly bytes: Buffer) {
    this.scanner.bytes = bytes;
  }

  /** Whether anything but blanks and comments is left. */
  get hasMore(): boolean {
    this.at = this.scanner.spaceBetweenDocuments(this.at);
    return this.at < this.bytes.length;
  }

  /** Whether the last document ended at a fault, and not for want of bytes. */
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
      isOpener(byte) && depth < DEEPEST_OUTLINE ? this.fill(outline, depth) : this.pass(scanner.value(start));
    outline.end = this.at;
    return outline;
  }

  /** Moves to where the scanner stopped, and tells whether that was no fault. */
  private pass(end: number): boolean {
    this.at = end < 0 ? ~end : end;
    return end >= 0;
  }

  private fill(outline: Outline, depth: number): boolean {
    const { scanner } = this;
    const isObject = outline.kind === 'object';
    const closer = isObject ? CLOSE_BRACE : CLOSE_BRACKET;
    for (this.at = scanner.space(this.at + 1); this.bytes[this.at] !== closer; outline.count++) {
      const keyStart = this.at;
      if (isObject && !this.pass(scanner.key(keyStart))) return false;
      const key = isObject ? scanner.keyText(keyStart) : `${outline.count}`;
      this.at = scanner.space(this.at);
      if (this.at >= this.bytes.length) return false;
      const member = isObject || outline.count < ITEMS_OUTLINED ? this.outline(depth + 1) : undefined;
      if (member) outline.members.push([key, member]);
      if (!(member?.isWhole ?? this.pass(scanner.value(this.at)))) return false;
      this.at = scanner.space(this.at);
      if (this.bytes[this.at] === COMMA) this.at = scanner.space(this.at + 1);
      else if (this.bytes[this.at] !== closer) return false;
    }
    this.at++;
    return true;
  }
}
