// Statistics about a column's values, from which `--fit auto` works out its role and a good width.

import { areSameBytes } from '../../batch/bytes.js';
import { kindsAmong, NESTED, NULL, TEXT } from '../../batch/column.js';
import { BOOLEAN, NUMBER } from '../../kernel/constants/tags.js';
import { kindOfCell } from '../../read/detect/header.js';
import type { Cells } from '../columns/cells.js';

/** A column's widths and categories of value are judged from this many of its first values. */
const MAX_SAMPLED_VALUES = 200;
/** Matches text that people do not read: a hash, a UUID, a token or a URL. */
const OPAQUE =
  /^(?:\w+:)?[\da-f-]{20,}$|^\S*[\da-f]{32}|^(?=\S*\d)(?=\S*[a-z])(?=\S*[A-Z])[\w+/=]{24,}$|^[a-z][a-z+]*:\/\/\S{12}/;
/** Matches an integer of 16 or more digits, which is too long to be a quantity. */
const SERIAL = /^\d{16,}$/;
/** Nested JSON wider than this many cells counts as opaque, since it cannot be read at a glance. */
const MAX_READABLE_JSON_WIDTH = 24;

/** Statistics about the cells of one column so far, based on their displayed text. */
export class Profile {
  /** The number of cells that have had a value (see `hasValue`). */
  filled = 0;
  /** The column's value while all its values are the same. Undefined once two differ, or if it has had none. */
  only: string | undefined;
  private readonly widths: number[] = [];
  private readonly distinct = new Set<string>();
  private readonly counts = { opaque: 0, serial: 0, object: 0, sentence: 0, time: 0 };

  observe(cells: Cells): void {
    const { column } = cells;
    if (this.widths.length >= MAX_SAMPLED_VALUES) {
      this.count(cells);
      return;
    }
    for (let row = 0; row < column.rows; row++) {
      if (!hasValue(cells, row)) continue;
      const isSampled = this.widths.length < MAX_SAMPLED_VALUES;
      const text = isSampled || this.only !== undefined ? column.text(row) : '';
      if (this.filled++ === 0) this.only = text;
      else if (text !== this.only) this.only = undefined;
      if (isSampled) this.sample(text, column.kind(row), cells.widths[row]);
    }
  }

  /** A faster `observe` for once the sample is full. It decodes no cell. */
  private count(cells: Cells): void {
    const { bytes, spans, tags, rows } = cells.column;
    const kinds = kindsAmong(tags);
    if (this.only === undefined && (kinds === 1 << NUMBER || kinds === 1 << BOOLEAN)) {
      this.filled += rows;
      return;
    }
    const only = Buffer.from(this.only ?? '');
    for (let row = 0; row < rows; row++) {
      if (!hasValue(cells, row)) continue;
      this.filled++;
      if (this.only !== undefined && !areSameBytes(only, bytes, spans[2 * row], spans[2 * row + 1]))
        this.only = undefined;
    }
  }

  private sample(text: string, kind: number, width: number): void {
    const { counts } = this;
    const start = text.slice(0, 200);
    this.widths.push(width);
    this.distinct.add(start);
    if (kind === NESTED ? width > MAX_READABLE_JSON_WIDTH : kind === TEXT && OPAQUE.test(start)) counts.opaque++;
    if (SERIAL.test(start)) counts.serial++;
    if (kind === NESTED && start.startsWith('{"')) counts.object++;
    if (kind === TEXT && /^\W?\d/.test(start) && kindOfCell(start) === 'time') counts.time++;
    else if (kind === TEXT && start.includes(' ')) counts.sentence++;
  }

  /** True if more than half of the sampled values are in this category. */
  isMostly(category: keyof Profile['counts']): boolean {
    return 2 * this.counts[category] > this.widths.length;
  }

  /** True if the column repeats a few values: at most a third of the sampled values are distinct. */
  get isCategory(): boolean {
    return 3 * this.distinct.size <= this.widths.length;
  }

  /** The 90th percentile of the sampled widths, in cells. */
  get usualWidth(): number {
    return this.widths.toSorted((a, b) => a - b)[Math.ceil(0.9 * this.widths.length) - 1] ?? 0;
  }
}

/** True if the cell is not missing, null, empty text, `[]` or `{}`. */
export function hasValue(cells: Cells, row: number): boolean {
  const { column } = cells;
  const kind = column.kind(row);
  const width = cells.isAscii ? column.spans[2 * row + 1] - column.spans[2 * row] : cells.widths[row];
  return kind > NULL && width > 0 && !(kind === NESTED && width === '[]'.length);
}
