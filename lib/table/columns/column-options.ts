import type { MeaningUses } from '../../shape/interpret.js';
import type { TypeName } from '../../value/meaning/meaning.js';
import { normalisePath } from '../../value/nested/path.js';
import { OWN_CELL, parseStyleRules } from '../style/style-rules.js';
import type { ColumnConfig, TableOptions } from '../table-options.js';

/**
 * Returns the entry of `columns` for a column: by exact name, or else by an equivalent path, such as `a["b"]` for
 * `a.b`.
 */
export function ownConfig({ columns = {} }: TableOptions, name: string): ColumnConfig | undefined {
  if (Object.hasOwn(columns, name)) return columns[name];
  const plain = name[0] === '.' ? name : normalisePath(name);
  const key = Object.keys(columns).find((path) => normalisePath(path) === plain);
  return key === undefined ? undefined : columns[key];
}

export function typeOf(config: TableOptions, name: string): TypeName | undefined {
  return ownConfig(config, name)?.type ?? config.allColumns?.type;
}

/** True if a condition in the column's style uses the cell's own value, as in `red if value > 100`. */
function testsOwnCell({ style }: ColumnConfig): boolean {
  return parseStyleRules(style).some(({ condition }) => condition?.namesWithMeaning.includes(OWN_CELL));
}

/**
 * Returns the columns whose meanings must be inferred because their options need them: a bar, a type, a format, or a
 * style condition on the cell's value. `all` is set if `allColumns` needs the meaning of every column.
 */
export function usesOf(config: TableOptions): Pick<MeaningUses, 'names' | 'all' | 'typeOf'> {
  const { columns = {}, allColumns: shared = {} } = config;
  const uses = (own: ColumnConfig = {}): boolean => !!own.bar || own.type !== undefined || testsOwnCell(own);
  const isOffer = shared.type === 'auto' && !shared.bar && !testsOwnCell(shared);
  return {
    names: Object.keys(columns).filter((name) => uses(columns[name]) || columns[name]?.format !== undefined),
    all: uses(shared) ? (isOffer ? 'offered' : 'used') : undefined,
    typeOf: (name) => typeOf(config, name),
  };
}
