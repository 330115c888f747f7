import { Failure } from '../../base/failure.js';

/** Fields from 1, or from the end if negative, both ends included. */
export type FieldRange = readonly [first: number, last: number];

const RANGE = /^(?=.)(-?[1-9]\d*)?(?:(\.\.)(-?[1-9]\d*)?)?$/;

/** fzf's field expressions: `2`, `-1`, `2..`, `..3`, `1,3..4`. */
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

/** As in fzf, a delimiter is a regular expression, unless it is one character or not a valid one. */
export function parseDelimiter(source: string): string {
  if (source === '') throw new Failure(`expected a delimiter, as in : or '\\t'`);
  const literal = source.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  try {
    return [...source].length === 1 ? literal : new RegExp(source).source;
  } catch {
    return literal;
  }
}

/** Splits lines into fields, each with the delimiter that follows it. By default that is any run of blanks. */
export class FieldSplitter {
  private readonly delimiter: RegExp;

  constructor(private readonly pattern?: string) {
    this.delimiter = new RegExp(pattern ?? '[ \\t]+', 'g');
  }

  /** Where each range of fields starts and ends in the line, with and without its last delimiter. */
  locate(line: string, ranges: readonly FieldRange[]): { start: number; end: number; bareEnd: number }[] {
    const fields: { start: number; end: number; bareEnd: number }[] = [];
    let start = this.pattern === undefined ? line.search(/[^ \t]|$/) : 0;
    for (const { 0: delimiter, index } of line.matchAll(this.delimiter)) {
      if (delimiter === '' || index < start) continue;
      fields.push({ start, bareEnd: index, end: index + delimiter.length });
      start = index + delimiter.length;
    }
    if (start < line.length) fields.push({ start, bareEnd: line.length, end: line.length });
    const indexOf = (place: number): number => (place < 0 ? fields.length + place : place - 1);
    return ranges.flatMap(([from, to]) => {
      const [first, last] = [Math.max(0, indexOf(from)), Math.min(fields.length - 1, indexOf(to))];
      return first <= last ? { ...fields[last], start: fields[first].start } : [];
    });
  }

  /** Those fields, joined by the delimiters that they had. */
  extract(line: string, ranges: readonly FieldRange[]): string {
    const parts = this.locate(line, ranges);
    return parts
      .map(({ start, end, bareEnd }, at) =>
        at + 1 === parts.length ? line.slice(start, bareEnd) : line.slice(start, end) + (end === bareEnd ? ' ' : ''),
      )
      .join('');
  }
}
