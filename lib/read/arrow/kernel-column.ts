// Has the kernel convert the common Arrow types, plain or in a dictionary. The fallback is `convert`, in columns.ts.

import { isUtf8 } from 'node:buffer';
import { lazy } from '../../base/lazy.js';
import { Column, type Field } from '../../batch/column.js';
import {
  BOOLEAN_FORM,
  DATE_FORM,
  FLOAT_FORM,
  SIGNED_FORM,
  STRING_FORM,
  TIMESTAMP_FORM,
  UNSIGNED_FORM,
  UTC_TIMESTAMP_FORM,
} from '../../kernel/constants/value-forms.js';
import { type ValueArray, writeValueCells } from '../../kernel/jobs/values.js';
import type { Kernel } from '../../kernel/kernel.js';
import {
  type ArrowArray,
  type ArrowField,
  bufferOf,
  DATE_UNIT,
  EXTENSION_KEY,
  integersOf,
  TYPE,
  typed,
  valueSize,
} from './arrays.js';
import { scalars, type Values } from './scalars.js';

/** The most decimal places that the kernel writes. */
const MAX_PLACES = 16;
/** The kernel passes over the rows once for each part of a dictionary, which does not pay if there are many. */
const MAX_PARTS = 16;

/** Returns the layout of a type's values, or undefined if the kernel cannot write them. */
function layoutOf({ type, offset = 0 }: ArrowArray): Pick<ValueArray, 'form' | 'size' | 'places'> | undefined {
  const { typeId, unit = 0, scale = 0 } = type;
  const size = valueSize(type);
  if (typeId === TYPE.Utf8) return { form: STRING_FORM, size, places: 0 };
  if (typeId === TYPE.Bool) return { form: BOOLEAN_FORM, size, places: offset };
  if (![1, 2, 4, 8].includes(size)) return undefined;
  if (typeId === TYPE.Int) return { form: type.isSigned ? SIGNED_FORM : UNSIGNED_FORM, size, places: 0 };
  if (size < 4) return undefined;
  if (typeId === TYPE.Float) return { form: FLOAT_FORM, size, places: 0 };
  if (typeId === TYPE.Decimal && scale >= 0 && scale <= MAX_PLACES) return { form: SIGNED_FORM, size, places: scale };
  if (typeId === TYPE.Date && unit === DATE_UNIT.day) return { form: DATE_FORM, size, places: 0 };
  if (typeId !== TYPE.Timestamp || size < 8) return undefined;
  return { form: type.timezone ? UTC_TIMESTAMP_FORM : TIMESTAMP_FORM, size, places: 3 * unit };
}

function valueArrayOf(array: ArrowArray): ValueArray | undefined {
  const layout = layoutOf(array);
  const offsets = layout?.form === STRING_FORM ? typed(Int32Array, array.valueOffsets) : undefined;
  if (!layout || (offsets && offsets.length <= array.length)) return undefined;
  const values = lazy(() => scalars(array) as Values);
  const cellAt = (index: number): [number, string] => [values().kind(index), values().text(index)];
  return { ...layout, length: array.length, values: bufferOf(array.values), offsets, cellAt };
}

/** Returns the keys of some rows of a dictionary-encoded array, if they are of a type that fits 32 bits. */
function keysOf(array: ArrowArray, from: number, to: number): Int32Array | undefined {
  const keys = integersOf(array);
  if (keys instanceof Int32Array) return keys.subarray(from, to);
  if (array.type.indices?.bitWidth === 64) return undefined;
  return new Int32Array((keys as Uint32Array).subarray(from, to));
}

/** Builds a column from rows `from` to `to`. Returns undefined if the fallback must, as for any fault in the data. */
export function kernelColumn(
  kernel: Kernel,
  field: Field,
  array: ArrowArray,
  stored: ArrowField,
  [from, to]: [number, number],
  maxBytes: number,
): Column | undefined {
  if (stored.metadata?.has(EXTENSION_KEY) || (stored.frequency ?? stored.durationUnit) !== undefined) return undefined;
  const parts = array.dictionary?.data ?? [array];
  if (parts.length > MAX_PARTS || (array.dictionary && parts.some(({ nullBitmap }) => nullBitmap?.length)))
    return undefined;
  const arrays = parts.flatMap((part) => valueArrayOf(part) ?? []);
  const keys = array.dictionary && keysOf(array, from, to);
  if (arrays.length < parts.length || (array.dictionary && !keys)) return undefined;
  const validity = array.nullBitmap?.length ? array.nullBitmap : undefined;
  const rows = { count: to - from, keys: keys ?? from, validity, firstBit: (array.offset ?? 0) + from };
  const cells = writeValueCells(kernel, arrays, rows, maxBytes);
  return cells && isUtf8(cells.bytes) ? Column.of(field, cells) : undefined;
}
