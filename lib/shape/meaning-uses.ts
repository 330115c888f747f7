// Works out from the options which columns need a meaning, and how each is used.

import { normalisePath } from '../value/nested/path.js';
import { parseAggregates } from './aggregate/aggregates.js';
import type { MeaningUses } from './interpret.js';
import { isPattern, mayReferTo } from './select.js';
import { isGrouped, isSelected, namesInSource, type ShapeOptions, sortKeys } from './shape-options.js';
import type { Condition } from './where/condition.js';
import type { Formula } from './where/formula.js';

/** What the other options of a table need: the conditions of styles, and per-column options such as bars and types. */
export interface OtherUses {
  conditions?: readonly Condition[];
  uses?: Pick<MeaningUses, 'names' | 'all' | 'typeOf'>;
  /** True for a live table, which is redrawn as rows arrive, so even a sort cannot wait for the end of the input. */
  isRedrawn?: boolean;
}

/** Returns what the expression of an added column needs. `canWait` is as in `MeaningUses`. */
export function meaningUsesOfFormula(formula: Formula, other: OtherUses, canWait: boolean): MeaningUses {
  return {
    names: formula.namesWithMeaning,
    useOf: (name) => ({ isMeasured: formula.namesBesideNumbers.includes(name), isTested: true }),
    typeOf: other.uses?.typeOf ?? (() => undefined),
    canWait,
    onlyConditionsAndBars: true,
  };
}

export function meaningUsesOf(options: ShapeOptions, where: Condition | undefined, other: OtherUses): MeaningUses {
  const { select = [], summary, agg = [] } = options;
  const grouped = isGrouped(options);
  const keys = grouped ? [] : sortKeys(options.sort).filter(({ order }) => typeof order !== 'function');
  const sortedOrGrouped = grouped ? namesInSource({ ...options, where: undefined }) : keys.map(({ key }) => key);
  const conditions = [where ?? [], grouped ? [] : (other.conditions ?? [])].flat();
  const tested = conditions.flatMap(({ namesWithMeaning }) => namesWithMeaning);
  const aggregatedBy = (pattern: RegExp): string[] =>
    parseAggregates(agg).flatMap(({ name, of }) => (of !== undefined && pattern.test(name) ? of : []));
  const measured = [
    ...namesInSource({ hist: options.hist }),
    ...aggregatedBy(/^(?:sum|mean|avg)/i),
    ...conditions.flatMap(({ namesBesideNumbers }) => namesBesideNumbers),
  ];
  const all = summary && !grouped ? 'used' : other.uses?.all;
  const summarised = summary ? select.filter((name) => !isPattern(name)) : [];
  const inSource = namesInSource(options);
  return {
    names: [...new Set([...sortedOrGrouped, ...tested, ...(other.uses?.names ?? []), ...summarised])],
    useOf(name) {
      const key = keys.find((each) => normalisePath(each.key) === normalisePath(name));
      const sorted = key && (key.order === 'desc' ? 'desc' : 'asc');
      return { sorted, isMeasured: measured.includes(name), isTested: tested.includes(name) };
    },
    all,
    typeOf: other.uses?.typeOf ?? (() => undefined),
    isShown: summary && (options.select || options.exclude) ? (name) => isSelected(name, options) : undefined,
    canWait: (sortedOrGrouped.length > 0 || grouped || !!summary || options.tail !== undefined) && !other.isRedrawn,
    extremes: aggregatedBy(/^(?:min|max)/i),
    isNeeded:
      grouped && typeof options.where !== 'function'
        ? (column) => inSource.some((name) => mayReferTo(name, column))
        : undefined,
    onlyConditionsAndBars: sortedOrGrouped.length === 0 && !all,
  };
}
