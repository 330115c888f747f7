import { NESTED, NULL, TEXT } from '../../batch/column.js';
import { kindOfCell } from '../../read/detect/header.js';
import type { Cells } from '../columns/cells.js';

/** What a column is like is judged by this many of its values. */
const VALUES_SAMPLED = 200;
/** A hash, a UUID or a token; and an address on the web. */
const OPAQUE =
  /^(?:\w+:)?[\da-f-]{20,}$|^\S*[\da-f]{32}|^(?=\S*\d)(?=\S*[a-z])(?=\S*[A-Z])[\w+/=]{24,}$|^[a-z][a-z+]*:\/\/\S{12}/;
/** An integer too long to be a quantity. */
const SERIAL = /^\d{16,}$/;
/** Nested JSON up to this wide can be read at a glance. */
const SHORT_JSON = 24;

/** What the cells of one column have been like, as they are shown. */
export class Profile {
  /** How many have had a value. */
  filled = 0;
  /** The first value, for as long as every other is the same. */
  only: string | undefined;
  private readonly widths: number[] = [];
  private readonly distinct = new Set<string>();
  private readonly counts = { opaque: 0, serial: 0, object: 0, sentence: 0, time: 0 };

  observe(cells: Cells): void {
    const { column, widths } = cells;
    for (let row = 0; row < column.rows; row++) {
      if (!hasValue(cells, row)) continue;
      const isSampled = this.widths.length < VALUES_SAMPLED;
      const text = isSampled || this.only !== undefined ? column.text(row) : '';
      if (this.filled++ === 0) this.only = text;
      else if (text !== this.only) this.only = undefined;
      if (isSampled) this.sample(text, column.kind(row), widths[row]);
    }
  }

  private sample(text: string, kind: number, width: number): void {
    const { counts } = this;
    const start = text.slice(0, 200);
    this.widths.push(width);
    this.distinct.add(start);
    if (kind === NESTED ? width > SHORT_JSON : kind === TEXT && OPAQUE.test(start)) counts.opaque++;
    if (SERIAL.test(start)) counts.serial++;
    if (kind === NESTED && start.startsWith('{"')) counts.object++;
    if (kind === TEXT && /^\W?\d/.test(start) && kindOfCell(start) === 'time') counts.time++;
    else if (kind === TEXT && start.includes(' ')) counts.sentence++;
  }

  /** Whether most of its values are of a kind. */
  isMostly(kind: keyof Profile['counts']): boolean {
    return 2 * this.counts[kind] > this.widths.length;
  }

  /** Its values are a few that come again and again. */
  get isCategory(): boolean {
    return 3 * this.distinct.size <= this.widths.length;
  }

  /** A width that nine values in ten keep within. */
  get usualWidth(): number {
    return this.widths.toSorted((a, b) => a - b)[Math.ceil(0.9 * this.widths.length) - 1] ?? 0;
  }
}

export function hasValue({ column, widths }: Cells, row: number): boolean {
  const kind = column.kind(row);
  return kind > NULL && widths[row] > 0 && !(kind === NESTED && widths[row] === '[]'.length);
}
