import { isOpener } from '../../base/ascii.js';
import type { Batch } from '../../batch/batch.js';
import type { Column } from '../../batch/column.js';
import { NESTED, NULL } from '../../kernel/constants/tags.js';
import type { Needle } from '../../kernel/jobs/find.js';
import { findCandidates, needleFor } from '../../kernel/jobs/find.js';
import type { Kernel } from '../../kernel/kernel.js';
import { membersOf } from '../../value/nested/compact-json.js';

/** The text of `--grep`. It is looked for in values at any depth, never in keys, and ignores case unless it has a capital. */
export class Grep {
  /** Matches the text anywhere, with the flag `g`, so that it can also find what to highlight. */
  readonly pattern: RegExp;
  /** A part of the text that the kernel can search for, to rule out most rows. */
  readonly needle: Needle | undefined;

  constructor(text: string) {
    // Without the flag `u`, an ASCII letter matches only ASCII, as in the kernel's search, and not the Kelvin sign too.
    const flags = `g${text === text.toLowerCase() ? 'i' : ''}${/^[ -~]*$/.test(text) ? '' : 'u'}`;
    this.pattern = new RegExp(text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), flags);
    this.needle = needleFor(text, this.pattern.ignoreCase);
  }

  /** Clears the byte in `keeps` of each row that does not have the text in some cell. */
  filter(batch: Batch, keeps: Uint8Array, kernel?: Kernel): void {
    const columns = batch.columns.filter(({ field }) => !field.hidden);
    const candidates = (this.needle && kernel && findCandidates(kernel, columns, [this.needle])) ?? keeps;
    const found: number[] = [];
    for (let row = candidates.indexOf(1); row >= 0 && columns.length > 0; row = candidates.indexOf(1, row + 1))
      if (keeps[row] && this.isInRow(columns, row)) found.push(row);
    keeps.fill(0);
    for (const row of found) keeps[row] = 1;
  }

  private isInRow(columns: readonly Column[], row: number): boolean {
    return columns.some((column) => this.isInCell(column, row));
  }

  private isInCell(column: Column, row: number): boolean {
    const kind = column.kind(row);
    return kind === NESTED
      ? this.isInside(column.bytes, column.spans[2 * row])
      : kind > NULL && this.isIn(column.text(row));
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
