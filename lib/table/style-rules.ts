import type { Row } from '../batch/values.js';
import { Condition } from '../shape/expression.js';
import type { Style } from '../text/style.js';
import { type StyleSpec, toStyle } from '../text/style-words.js';
import type { ColumnConfig, TableConfig } from './config.js';

/** One or more styles. A style in words may end in a condition: `'red if status >= 500'`. */
export type StyleRules = StyleSpec | readonly StyleSpec[];

export interface StyleRule {
  style: Style;
  condition?: Condition;
}

/** In a column's condition, this name means the cell itself unless a column has it. */
export const OWN_CELL = 'value';

export function parseStyleRules(rules: StyleRules = []): StyleRule[] {
  return [rules].flat().map((rule) => {
    const [, words, condition] = (typeof rule === 'string' && /^(.*?)(?:^|\s)if\b(.*)$/s.exec(rule)) || [];
    return {
      style: toStyle(words ?? rule) ?? {},
      condition: condition === undefined ? undefined : new Condition(condition),
    };
  });
}

export type RowStyle<T = Row> = StyleRules | { style(row: T): Style | undefined }['style'];

export function rowRules({ rowStyle }: TableConfig): StyleRule[] {
  return typeof rowStyle === 'function' ? [] : parseStyleRules(rowStyle);
}

function columnConfigs(config: TableConfig): ColumnConfig[] {
  return [config.allColumns, ...Object.values(config.columns ?? {})].filter((column) => column !== undefined);
}

/** The columns that the conditions of styles read. */
export function namesInStyles(config: TableConfig): string[] {
  const namesOf = ({ condition }: StyleRule): readonly string[] => condition?.names ?? [];
  const ofColumns = columnConfigs(config).flatMap(({ style }) => parseStyleRules(style).flatMap(namesOf));
  return [...rowRules(config).flatMap(namesOf), ...ofColumns.filter((name) => name !== OWN_CELL)];
}
