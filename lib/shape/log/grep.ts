import { isOpener } from '../../base/ascii.js';
import { lastIndexAtMost } from '../../base/search.js';
import type { Batch } from '../../batch/batch.js';
import { NESTED, NULL } from '../../kernel/constants/tags.js';
import { membersOf } from '../../value/nested/compact-json.js';

/** The text of `--grep`. It is looked for in values at any depth, never in keys, and ignores case unless it has a capital. */
export class Grep {
  /** Matches the text anywhere, with the flag `g`, so that it can also find what to highlight. */
  readonly pattern: RegExp;
  private readonly isAscii: boolean;

  constructor(text: string) {
    this.pattern = new RegExp(text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), text === text.toLowerCase() ? 'giu' : 'gu');
    this.isAscii = /^[ -~]+$/.test(text);
  }

  /** Returns a 1 for each row that has the text in some cell. */
  rowsIn({ rows, columns }: Batch): Uint8Array {
    const found = new Uint8Array(rows);
    const hitsByBuffer = new Map<Buffer, number[] | undefined>();
    for (const column of columns) {
      const { bytes, spans, field } = column;
      if (field.hidden) continue;
      if (!hitsByBuffer.has(bytes)) hitsByBuffer.set(bytes, this.placesToLook(bytes));
      const hits = hitsByBuffer.get(bytes);
      if (hits?.length === 0) continue;
      for (let row = 0; row < rows; row++) {
        if (found[row] || column.kind(row) <= NULL) continue;
        const hit = hits?.[lastIndexAtMost(hits.length, (at) => hits[at], spans[2 * row + 1] - 1)];
        if (hits && !(hit !== undefined && hit >= spans[2 * row] && hit < spans[2 * row + 1])) continue;
        const isNested = column.kind(row) === NESTED;
        found[row] = Number(isNested ? this.isInside(bytes, spans[2 * row]) : this.isIn(column.text(row)));
      }
    }
    return found;
  }

  /**
   * Returns the offsets in a buffer of every match and every backslash, which may start an escape that hides one. A cell
   * with none of them need not be decoded. Returns undefined if every cell must be.
   */
  private placesToLook(bytes: Buffer): number[] | undefined {
    const { source, ignoreCase } = this.pattern;
    if (!this.isAscii) return undefined;
    const pattern = new RegExp(`${source}|\\\\`, ignoreCase ? 'gi' : 'g');
    const text = bytes.toString('latin1');
    const places: number[] = [];
    // Matches may overlap, since one could start in the cell before.
    for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
      places.push(match.index);
      pattern.lastIndex = match.index + 1;
    }
    return places;
  }

  private isIn(text: string): boolean {
    return text.search(this.pattern) >= 0;
  }

  private isInside(bytes: Buffer, start: number): boolean {
    for (const member of membersOf(bytes, start)) {
      const raw = isOpener(bytes[member.start]) ? undefined : bytes.toString('utf8', member.start, member.end);
      if (
        raw === undefined
          ? this.isInside(bytes, member.start)
          : raw !== 'null' && this.isIn(raw[0] === '"' ? JSON.parse(raw) : raw)
      )
        return true;
    }
    return false;
  }
}
