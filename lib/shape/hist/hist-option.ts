// Parses the `hist` option, `COL[=WIDTH]`. What a width such as `1m` means is settled later, by the column's values.
import { Failure } from '../../base/failure.js';
import { MEANINGS } from '../../value/meaning/meaning.js';
import { readDuration, readSize } from '../../value/number/amounts.js';
import { Exact } from '../../value/number/exact.js';

export interface HistOption {
  column: string;
  width?: string;
}

/** Parses a width with one of the readers of amounts. Returns undefined unless it is finite and above zero. */
export function readWidth(width: string, read: (text: string) => string | undefined): Exact | undefined {
  const exact = Exact.of(read(width) ?? '');
  return exact && exact.units > 0n ? Exact.of(exact.shortest()) : undefined;
}

export function parseHist(text: string): HistOption {
  // An equals sign inside the brackets of a path, as in `tags["a=b"]`, is part of the column's name.
  const [, name = text, written] = /^(.*)=([^=\]]*)$/s.exec(text) ?? [];
  const [column, width] = [name.trim(), written?.trim()];
  if (column === '') throw new Failure('a histogram needs a column, as in ms or ms=100');
  if (width !== undefined && ![MEANINGS.point.read, readSize, readDuration].some((read) => readWidth(width, read)))
    throw new Failure(`the width of a bin is an amount above zero, such as 100, 0.1, 1M, 250ms or 1d, not "${width}"`);
  return { column, width };
}
