// Looks up the types that an Arrow or Parquet input gave its columns. A step such as `--add` may have replaced the
// values, so a stored type is only a preference: it is written if the values fit it.

import { type ArrowField, EXTENSION_KEY, TYPE } from '../../read/arrow/arrays.js';
import { JSON_TEXT } from '../../read/arrow/extensions.js';

export type ValueKind = 'boolean' | 'number' | 'string' | 'list' | 'struct' | 'json';

const TYPES_BY_KIND: readonly [ValueKind, readonly number[]][] = [
  ['boolean', [TYPE.Bool]],
  ['number', [TYPE.Int, TYPE.Float, TYPE.Decimal]],
  ['string', [TYPE.Utf8, TYPE.LargeUtf8, TYPE.Utf8View, TYPE.Date, TYPE.Time, TYPE.Timestamp, TYPE.Duration]],
  ['list', [TYPE.List, TYPE.LargeList, TYPE.FixedSizeList, TYPE.ListView, TYPE.LargeListView]],
  ['struct', [TYPE.Struct]],
  ['json', [TYPE.Map, TYPE.Union]],
];

/** Returns the kind of the values that a stored field is read as, or undefined if its type alone does not say. */
export function storedKind(field: ArrowField | undefined): ValueKind | undefined {
  if (!field || field.frequency !== undefined || field.durationUnit !== undefined) return undefined;
  const extension = field.metadata?.get(EXTENSION_KEY);
  if (extension) return extension === JSON_TEXT ? 'json' : undefined;
  return TYPES_BY_KIND.find(([, types]) => types.includes(field.type.typeId))?.[0];
}

/** Returns the field of the innermost items if `field` is a list, and otherwise `field`. `--explode` gives the items. */
export function innermost(field: ArrowField | undefined): ArrowField | undefined {
  return storedKind(field) === 'list' ? innermost(field?.type.children?.[0]) : field;
}

export function storedMember(field: ArrowField | undefined, key: string): ArrowField | undefined {
  return innermost(field)?.type.children?.find(({ name }) => name === key);
}

/** Returns the stored field of a column, or of a path into one such as `user.born`. */
export function storedField(fields: ReadonlyMap<string, ArrowField>, name: string): ArrowField | undefined {
  const [column, ...keys] = name.split('.');
  return fields.get(name) ?? keys.reduce(storedMember, fields.get(column));
}
