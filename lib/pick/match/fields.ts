// Splits a line into fields and selects some of them, for `--nth`, `--with-nth` and placeholders such as `{2..}`.
import { Failure } from '../../base/failure.js';
import { mayBeSlow, withRegexLimit } from '../../base/regex-limit.js';

/** An inclusive range of fields. 1 is the first field, and negative numbers count from the end, so -1 is the last. */
export type FieldRange = readonly [first: number, last: number];

const RANGE = /^(?=.)(-?[1-9]\d*)?(?:(\.\.)(-?[1-9]\d*)?)?$/;

/** Returns true if `source` is a list of fields in fzf's syntax, such as `2`, `-1`, `2..`, `..3` or `1,3..4`. */
export function isFieldList(source: string): boolean {
  return source.split(',').every((part) => RANGE.test(part));
}

export function parseFieldRanges(source: string): FieldRange[] {
  if (!isFieldList(source)) throw new Failure('expected fields, counted from 1, as in 2, -1, 2.. or 1,3');
  return source.split(',').map((part) => {
    const [, first, dots, last] = RANGE.exec(part) ?? [];
    return [Number(first ?? 1), Number(dots ? (last ?? -1) : first)];
  });
}

/**
 * Converts `--delimiter` to the source of a regular expression. As in fzf, a single character or an invalid regular
 * expression is taken literally.
 */
export function parseDelimiter(source: string): string {
  if (source === '') throw new Failure(`expected a delimiter, as in : or '\\t'`);
  const literal = source.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  try {
    return [...source].length === 1 ? literal : new RegExp(source).source;
  } catch {
    return literal;
  }
}

/**
 * Splits lines into fields, each of which includes the delimiter after it. The default delimiter is a run of spaces and
 * tabs.
 */
export class FieldSplitter {
  private readonly delimiter: RegExp;
  /** The delimiter, if it needs a time limit. A caller that splits many lines should set one limit around them all. */
  readonly slowPattern: string | undefined;

  constructor(private readonly pattern?: string) {
    this.delimiter = new RegExp(pattern ?? '[ \\t]+', 'g');
    this.slowPattern = pattern !== undefined && mayBeSlow(pattern) ? pattern : undefined;
  }

  /**
   * Returns the offsets in `line` of each range that contains any fields. `end` includes the range's last delimiter,
   * and `contentEnd` excludes it.
   */
  locate(line: string, ranges: readonly FieldRange[]): { start: number; end: number; contentEnd: number }[] {
    const fields: { start: number; end: number; contentEnd: number }[] = [];
    let start = this.pattern === undefined ? line.search(/[^ \t]|$/) : 0;
    const slowPattern = this.slowPattern && mayBeSlow(this.slowPattern, line.length) ? this.slowPattern : undefined;
    for (const { 0: delimiter, index } of withRegexLimit(slowPattern, () => [...line.matchAll(this.delimiter)])) {
      if (delimiter === '' || index < start) continue;
      fields.push({ start, contentEnd: index, end: index + delimiter.length });
      start = index + delimiter.length;
    }
    if (start < line.length) fields.push({ start, contentEnd: line.length, end: line.length });
    const indexOf = (place: number): number => (place < 0 ? fields.length + place : place - 1);
    return ranges.flatMap(([from, to]) => {
      const [first, last] = [Math.max(0, indexOf(from)), Math.min(fields.length - 1, indexOf(to))];
      return first <= last ? { ...fields[last], start: fields[first].start } : [];
    });
  }

  /** Returns the fields in `ranges`, joined by their original delimiters, or by a space after a field that has none. */
  extract(line: string, ranges: readonly FieldRange[]): string {
    const parts = this.locate(line, ranges);
    return parts
      .map(({ start, end, contentEnd }, at) =>
        at + 1 === parts.length
          ? line.slice(start, contentEnd)
          : line.slice(start, end) + (end === contentEnd ? ' ' : ''),
      )
      .join('');
  }
}
