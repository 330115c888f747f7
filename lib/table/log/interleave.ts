import type { Stage } from '../../batch/stage.js';
import { type PlainLines, RECORD_NUMBER } from '../../shape/log/plain-lines.js';
import { numberAt } from '../../value/number/numbers.js';
import { type Page, TableEnd } from '../paginate/paginate.js';
import { DAY } from './log-display.js';

/** Lines that are drawn dimmed between two rows, across the table's width. The text is not yet safe for a terminal. */
export class SpanningLines {
  constructor(readonly lines: readonly string[]) {}
}

/** Splits a log's pages to put in the date wherever it changes, and the plain lines that follow each record. */
export class Interleaver implements Stage<Page | TableEnd, Page | TableEnd | SpanningLines> {
  readonly keepsNothing = true;
  private day: unknown;
  /** The number of the latest record shown, whose lines may still be arriving. */
  private record = 0;

  constructor(private readonly plainLines: PlainLines | undefined) {}

  *push(page: Page | TableEnd): Generator<Page | TableEnd | SpanningLines> {
    const late = this.plainLines?.after(this.record) ?? [];
    if (page instanceof TableEnd) {
      this.day = undefined;
      return yield* [new SpanningLines(late), page];
    }
    const { rows, firstOnPage } = page;
    const part = (from: number, to: number): Page => ({
      ...page,
      rows: rows.slice(from, to),
      firstOnPage: firstOnPage + from,
    });
    yield new SpanningLines(late);
    const days = rows.batch.column(DAY)?.originals;
    const numbers = rows.batch.column(RECORD_NUMBER);
    const count = rows.batch.rows;
    let from = 0;
    for (let row = 0; (days || numbers) && row < count; row++) {
      if (days?.[row] !== undefined && days[row] !== this.day) {
        this.day = days[row];
        yield* [part(from, row), new SpanningLines([`${this.day}`])];
        from = row;
      }
      if (!numbers || (this.plainLines?.isEmpty && row < count - 1)) continue;
      this.record = numberAt(numbers, row);
      const lines = this.plainLines?.after(this.record);
      if (!lines?.length) continue;
      yield* [part(from, row + 1), new SpanningLines(lines)];
      from = row + 1;
    }
    if (from < count || count === 0) yield part(from, count);
  }

  end(): SpanningLines[] {
    return [];
  }
}
