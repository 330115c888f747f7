// Parses style rules, which are styles with an optional condition: `red if status >= 500`.
import { Condition } from '../../shape/where/condition.js';
import type { Style } from '../../text/style.js';
import { toStyle } from '../../text/style-words.js';
import type { ColumnConfig, StyleRules, TableOptions } from '../table-options.js';

export interface StyleRule {
  style: Style;
  condition?: Condition;
}

/**
 * In the condition of a column's style, this name refers to the cell being styled, unless a column is called `value`.
 */
export const OWN_CELL = 'value';

export function parseStyleRules(rules: StyleRules = []): StyleRule[] {
  return [rules].flat().map((rule) => {
    const [, words, condition] = (typeof rule === 'string' && /^(.*?)(?:^|\s)if\b(.*)$/s.exec(rule)) || [];
    const style = toStyle(words ?? rule) ?? {};
    return { style, condition: condition === undefined ? undefined : new Condition(condition) };
  });
}

export function rowRules({ rowStyle }: TableOptions): StyleRule[] {
  return typeof rowStyle === 'function' ? [] : parseStyleRules(rowStyle);
}

function columnConfigs(config: TableOptions): ColumnConfig[] {
  return [config.allColumns, ...Object.values(config.columns ?? {})].filter((column) => column !== undefined);
}

/** Returns the names of the columns that the conditions in style rules refer to. */
export function namesInStyles(config: TableOptions): string[] {
  const namesOf = ({ condition }: StyleRule): readonly string[] => condition?.names ?? [];
  const ofColumns = columnConfigs(config).flatMap(({ style }) => parseStyleRules(style).flatMap(namesOf));
  return [...rowRules(config).flatMap(namesOf), ...ofColumns.filter((name) => name !== OWN_CELL)];
}

export function conditionsInStyles(config: TableOptions): Condition[] {
  const rules = [...rowRules(config), ...columnConfigs(config).flatMap(({ style }) => parseStyleRules(style))];
  return rules.flatMap(({ condition }) => condition ?? []);
}
