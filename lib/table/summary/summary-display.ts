// Fits `--summary` to a terminal. Long values give way (short-values.ts), and then the optional columns, so that the
// others are all shown. Only the display text changes: styles still see the exact values.
import { sum } from '../../base/sum.js';
import type { Column } from '../../batch/column.js';
import { shrinkWidest } from '../../layout/share.js';
import { widestLine } from '../../text/width.js';
import { type Cells, CellsBuilder } from '../columns/cells.js';
import { wordsOfLabel } from '../fit/headers.js';
import type { LineSwitches, SettingsPart, TableSettings } from '../table-settings.js';
import { abbreviated, fittedNames, fittedRange, shortRange } from './short-values.js';

/** The sets of columns that a summary may leave out, in the order in which they are tried. */
export const SUMMARY_OMISSIONS = [[], ['distinct'], ['distinct', 'mean'], ['distinct', 'mean', 'count', 'nulls']];

/** The widths that the name, the minimum and the maximum get before an optional column gets any. */
const COMFORTABLE_WIDTHS = [24, 12, 12];
/** The widths that they get before the counts get any. A date takes 10 cells. */
const READABLE_WIDTHS = [8, 10, 10];
const FLEXIBLE = ['column', 'min', 'max'];

export type SummarySettings = SettingsPart<'limit', 'summary' | 'fit' | 'to'> &
  Partial<Pick<TableSettings, 'host'>> &
  Pick<LineSwitches, 'oneLineRows'>;

/** True for a summary that is printed on a terminal. The viewer scrolls instead. */
export function fitsSummary({ config, host, limit, oneLineRows }: SummarySettings): boolean {
  const isTable = (config.to ?? 'table') === 'table';
  return !!config.summary && config.fit === 'auto' && isTable && !!host?.isTerminal && limit < Infinity && !oneLineRows;
}

function cellsOf(texts: readonly string[], source: Column): Cells {
  const builder = new CellsBuilder(texts.length);
  for (const [row, text] of texts.entries()) builder.set(row, text, source.kind(row));
  return builder.finish();
}

/**
 * Returns the shortened cells of a summary, given all its cells by the names of their columns. `chrome` is the width of
 * one column's padding and border. The result is empty if the summary fits as it is, or cannot be made to.
 */
export function shortenedSummary(given: ReadonlyMap<string, Cells>, limit: number, chrome: number): Map<string, Cells> {
  const texts = new Map(
    [...given].map(([name, { column }]) => [name, Array.from(column.tags, (_, row) => column.text(row))]),
  );
  const textsOf = (name: string): string[] => texts.get(name) ?? [];
  const widthOf = (name: string): number =>
    textsOf(name).reduce((width, text) => Math.max(width, widestLine(text)), name.length);
  const roomWithout = (omitted: readonly string[]): number => {
    const shown = [...texts.keys()].filter((name) => !omitted.includes(name));
    return limit - 1 - chrome * shown.length - sum(shown.filter((name) => !FLEXIBLE.includes(name)).map(widthOf));
  };
  const widthsUpTo = (limits: readonly number[]): number[] =>
    FLEXIBLE.map((name, at) => Math.min(widthOf(name), limits[at]));
  if (roomWithout([]) >= sum(FLEXIBLE.map(widthOf))) return new Map();

  const [names, mins, maxes] = FLEXIBLE.map(textsOf);
  const types = textsOf('type');
  for (const [row, name] of names.entries()) {
    const words = wordsOfLabel(name).map((word) => word.replace(/[\W_]+$/, ''));
    if (types[row] === 'number') [mins[row], maxes[row]] = shortRange([mins[row], maxes[row]], words);
  }
  texts.set(
    'type',
    types.map((type) => type.replaceAll(', ', '\n')),
  );
  const fits = (omitted: readonly string[], limits: readonly number[]): boolean =>
    roomWithout(omitted) >= sum(widthsUpTo(limits));
  const [all, most, usual, fewest] = SUMMARY_OMISSIONS;
  if (!fits(usual, READABLE_WIDTHS))
    for (const name of ['count', 'nulls']) texts.set(name, textsOf(name).map(abbreviated));
  const omitted =
    [all, most].find((each) => fits(each, COMFORTABLE_WIDTHS)) ??
    [usual, fewest].find((each) => fits(each, READABLE_WIDTHS));
  if (!omitted) return new Map();

  const room = roomWithout(omitted);
  const least = widthsUpTo(fits(omitted, COMFORTABLE_WIDTHS) ? COMFORTABLE_WIDTHS : READABLE_WIDTHS);

  const claims = FLEXIBLE.map((name, at) => ({ size: widthOf(name), min: least[at] }));
  // The names say what each row is about, so they take spare room first.
  claims[0].min = Math.max(least[0], Math.min(widthsUpTo(COMFORTABLE_WIDTHS)[0], room - least[1] - least[2]));
  const [nameWidth, ...widths] = shrinkWidest(claims, room);
  texts.set('column', fittedNames(names, nameWidth));
  for (const [row, type] of types.entries())
    [mins[row], maxes[row]] = fittedRange([mins[row], maxes[row]], widths, type.includes('text'));
  return new Map([...given].map(([name, { column }]) => [name, cellsOf(textsOf(name), column)]));
}
