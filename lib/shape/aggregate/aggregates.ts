// Lists the aggregate functions of `--agg`, such as `count`, `sum(x)` and `p95(ms)`, and parses that option.

import { Failure } from '../../base/failure.js';
import { suggestOrList } from '../../base/nearest.js';
import type { ByteWriter } from '../../batch/bytes.js';
import { type Accumulator, Count, Distinct, Extreme, Percentile, Total } from './accumulators.js';

/** The number of distinct values that each group counts exactly. Above it, the count is an estimate. */
const HASHES_PER_GROUP = 1 << 15;

type AccumulatorFactory = (scratch: ByteWriter) => Accumulator;

const FACTORIES: Readonly<Record<string, AccumulatorFactory>> = {
  count: () => new Count(),
  sum: () => new Total('sum'),
  mean: () => new Total('mean'),
  avg: () => new Total('mean'),
  min: (scratch) => new Extreme(-1, scratch),
  max: (scratch) => new Extreme(1, scratch),
  median: () => new Percentile(50),
  distinct: (scratch) => new Distinct(HASHES_PER_GROUP, scratch),
};

export interface Aggregate {
  /** The aggregate as the user wrote it, such as `sum(x)`. This is also the name of its output column. */
  name: string;
  /** The name of the input column. Undefined only for a bare `count`, which counts rows. */
  of?: string;
  make: AccumulatorFactory;
}

function factoryOf(word: string): AccumulatorFactory | undefined {
  const percent = /^p\d+(?:\.\d+)?$/.test(word) ? Number(word.slice(1)) : Number.NaN;
  return percent <= 100 ? () => new Percentile(percent) : Object.hasOwn(FACTORIES, word) ? FACTORIES[word] : undefined;
}

function parseAggregate(name: string): Aggregate {
  const [, word, argument] = /^([^(]*?)\s*(?:\((.*)\))?$/s.exec(name) ?? ['', name];
  const make = factoryOf(word.toLowerCase());
  const of = argument?.trim().replace(/^\*?$|^"(.*)"$/, '$1') || undefined;
  if (!make) {
    const known = [...Object.keys(FACTORIES), 'p95'];
    throw new Failure(`there is no aggregate "${word}"; ${suggestOrList(word, known, 'aggregates')}`);
  }
  if (of === undefined && make !== FACTORIES.count) throw new Failure(`${word} needs a column, as in ${word}(ms)`);
  return { name, of, make };
}

/** Parses a list such as `count,sum(x)`. A comma inside parentheses is part of a column's name. */
export function parseAggregates(list: string | readonly string[]): Aggregate[] {
  const names = [list].flat().flatMap((text) => text.split(/,(?![^()]*\))/));
  return [...new Set(names.map((name) => name.trim()))].map(parseAggregate);
}
