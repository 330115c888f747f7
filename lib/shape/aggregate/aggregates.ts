// The figures that `--agg` can ask for.

import { Failure } from '../../base/failure.js';
import { nearest } from '../../base/nearest.js';
import type { ByteWriter } from '../../batch/bytes.js';
import type { Accumulator } from './accumulators.js';
import { Count, Distinct, Extreme, Percentile, Total } from './accumulators.js';

const HASHES_PER_GROUP = 1 << 15;

type Maker = (scratch: ByteWriter) => Accumulator;

const MAKERS: Readonly<Record<string, Maker>> = {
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
  /** As it was written, which is the name of its column. */
  name: string;
  /** The column that it is of. Only `count` needs none. */
  of?: string;
  make: Maker;
}

function makerOf(word: string): Maker | undefined {
  const percent = /^p\d+(?:\.\d+)?$/.test(word) ? Number(word.slice(1)) : Number.NaN;
  return percent <= 100 ? () => new Percentile(percent) : Object.hasOwn(MAKERS, word) ? MAKERS[word] : undefined;
}

function parseAggregate(name: string): Aggregate {
  const [, word, argument] = /^([^(]*?)\s*(?:\((.*)\))?$/s.exec(name) ?? ['', name];
  const make = makerOf(word.toLowerCase());
  const of = argument?.trim().replace(/^\*?$|^"(.*)"$/, '$1') || undefined;
  if (!make) {
    const known = [...Object.keys(MAKERS), 'p95'];
    throw new Failure(`"${word}" is no figure; did you mean ${nearest(word, known)}? There are ${known.join(', ')}`);
  }
  if (of === undefined && make !== MAKERS.count) throw new Failure(`${word} needs a column, as in ${word}(ms)`);
  return { name, of, make };
}

/** From a list such as `count,sum(x)`, in which a comma between brackets is part of a name. */
export function parseAggregates(list: string | readonly string[]): Aggregate[] {
  const names = [list].flat().flatMap((text) => text.split(/,(?![^()]*\))/));
  return [...new Set(names.map((name) => name.trim()))].map(parseAggregate);
}
