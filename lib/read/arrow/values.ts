// Gives the kind and text of the values in an Arrow array of any type. Nested values become JSON.
import { lastIndexAtMost } from '../../base/search.js';
import type { ByteWriter } from '../../batch/bytes.js';
import { NESTED, NULL, NUMERAL, TEXT } from '../../batch/column.js';
import { ReadFailure, recordTooLarge } from '../contract.js';
import {
  type ArrowArray,
  type ArrowField,
  bit,
  EXTENSION_KEY,
  integersOf,
  Malformed,
  offsetsOf,
  requireLength,
  TYPE,
  typed,
} from './arrays.js';
import { extended, UUID } from './extensions.js';
import { markedScalars, ofKind, scalars, type Values } from './scalars.js';
import { binaries, StringCursor, texts } from './strings.js';

type Range = [start: number, end: number];

function json(values: Values, index: number): string {
  const kind = values.kind(index);
  if (kind === NULL) return 'null';
  return kind === TEXT || kind === NUMERAL ? JSON.stringify(values.text(index)) : values.text(index);
}

/** Appends a value's text to `out`. Returns true if it was all printable ASCII. */
export function writeValue(values: Values, index: number, out: ByteWriter): boolean {
  return values.write ? values.write(index, out) : out.text(values.text(index));
}

function childOf({ children = [] }: ArrowArray, at: number): ArrowArray {
  if (at >= children.length) throw new Malformed('a nested type has too few children');
  return children[at];
}

/** Returns a function that gives, for each list or map in `array`, the range of its items in the child array. */
function rangesOf(array: ArrowArray): (index: number) => Range {
  const { length: available } = childOf(array, 0);
  const { typeId, listSize = 0 } = array.type;
  const [offsets, sizes] = [offsetsOf(array), array.valueSizes && offsetsOf(array, array.valueSizes)];
  const isFixed = typeId === TYPE.FixedSizeList;
  return (index) => {
    const start = isFixed ? index * listSize : Number(offsets[index]);
    const end = isFixed ? start + listSize : sizes ? start + Number(sizes[index]) : Number(offsets[index + 1]);
    if (!(start >= 0 && start <= end && end <= available)) throw new Malformed('an offset points outside its buffer');
    return [start, end];
  };
}

/**
 * Returns values that are stored in other arrays, as for unions, runs and dictionaries. `locate` returns the values of
 * the array that holds item `index`, and sets `place.at` to the item's index there.
 */
function indirect(locate: (index: number, place: { at: number }) => Values): Values {
  const place = { at: 0 };
  let latest = -1;
  let target: Values;
  const follow = (index: number): Values => {
    if (index !== latest) target = locate(index, place);
    latest = index;
    return target;
  };
  return {
    kind: (index) => follow(index).kind(place.at),
    text: (index) => follow(index).text(place.at),
    write: (index, out) => writeValue(follow(index), place.at, out),
  };
}

/** Creates the `Values` of arrays. It caches the `Values` of dictionaries, which are shared by many batches. */
export class ValuesFactory {
  /** True once a string was found to be invalid UTF-8, so that some of its bytes are shown as U+FFFD. */
  sawInvalidText = false;
  private readonly dictionaries = new WeakMap<ArrowArray, { values: Values; field?: ArrowField }>();

  constructor(private readonly maxRecordSize: number) {}

  of(array: ArrowArray, field?: ArrowField): Values {
    const values = extended(this.ignoringNulls(array, field), array.type, field?.metadata?.get(EXTENSION_KEY));
    const { nullBitmap, offset = 0 } = array;
    if (!nullBitmap?.length) return values;
    requireLength(nullBitmap.length * 8, offset + array.length);
    return { ...values, kind: (index) => (bit(nullBitmap, offset + index) ? values.kind(index) : NULL) };
  }

  private ignoringNulls(array: ArrowArray, field?: ArrowField): Values {
    switch (array.type.typeId) {
      case TYPE.Utf8:
      case TYPE.LargeUtf8:
      case TYPE.Utf8View:
        return this.texts(array);
      case TYPE.Binary:
      case TYPE.LargeBinary:
      case TYPE.BinaryView:
      case TYPE.FixedSizeBinary:
        if (field?.isText && field.metadata?.get(EXTENSION_KEY) !== UUID) return this.texts(array);
        return binaries(new StringCursor(array, this.maxRecordSize));
      case TYPE.List:
      case TYPE.LargeList:
      case TYPE.FixedSizeList:
      case TYPE.ListView:
      case TYPE.LargeListView:
        return this.lists(array);
      case TYPE.Map:
        return this.maps(array);
      case TYPE.Struct:
        return this.structs(array);
      case TYPE.Union:
        return this.unions(array);
      case TYPE.RunEndEncoded:
        return this.runs(array);
      case TYPE.Dictionary:
        return this.dictionary(array, field);
    }
    const values = (field && markedScalars(array, field)) ?? scalars(array);
    if (!values) throw new ReadFailure(`the Arrow type ${array.type} is not supported`);
    return values;
  }

  private texts(array: ArrowArray): Values {
    return texts(new StringCursor(array, this.maxRecordSize), () => {
      this.sawInvalidText = true;
    });
  }

  private child(array: ArrowArray, at: number, minLength = 0): Values {
    const child = childOf(array, at);
    requireLength(child.length, minLength);
    return this.of(child, array.type.children?.[at]);
  }

  /** Joins the texts of a range of items with commas. Throws if the result would exceed `maxRecordSize`. */
  private joined([start, end]: Range, item: (index: number) => string): string {
    if (2 * (end - start) > this.maxRecordSize) throw recordTooLarge(this.maxRecordSize);
    const items: string[] = [];
    for (let index = start, size = 0; index < end; index++) {
      size += items[items.push(item(index)) - 1].length + 1;
      if (size > this.maxRecordSize) throw recordTooLarge(this.maxRecordSize);
    }
    return items.join(',');
  }

  private lists(array: ArrowArray): Values {
    const [items, rangeOf] = [this.child(array, 0), rangesOf(array)];
    return ofKind(NESTED, (index) => `[${this.joined(rangeOf(index), (item) => json(items, item))}]`);
  }

  private maps(array: ArrowArray): Values {
    const [entries, rangeOf] = [childOf(array, 0), rangesOf(array)];
    const [keys, values] = [0, 1].map((at) => this.child(entries, at, entries.length));
    const entry = (at: number): string =>
      `${JSON.stringify(keys.kind(at) === NULL ? 'null' : keys.text(at))}:${json(values, at)}`;
    return ofKind(NESTED, (index) => `{${this.joined(rangeOf(index), entry)}}`);
  }

  private structs(array: ArrowArray): Values {
    const keys = (array.type.children ?? []).map(({ name }) => `${JSON.stringify(name ?? '')}:`);
    const members = keys.map((_, at) => this.child(array, at, array.length));
    const all: Range = [0, members.length];
    return ofKind(NESTED, (index) => `{${this.joined(all, (at) => keys[at] + json(members[at], index))}}`);
  }

  private unions(array: ArrowArray): Values {
    const { children = [] } = array;
    const codes = Array.from(array.type.typeIds ?? []);
    const [chosen, offsets] = [typed(Int8Array, array.typeIds), array.valueOffsets && offsetsOf(array)];
    const members = children.map((_, at) => this.child(array, at));
    return indirect((index, place) => {
      const member = codes.length > 0 ? codes.indexOf(chosen[index]) : chosen[index];
      place.at = offsets ? Number(offsets[index]) : index;
      if (!(place.at >= 0 && place.at < children[member]?.length))
        throw new Malformed('a union points outside its members');
      return members[member];
    });
  }

  private runs(array: ArrowArray): Values {
    const { length: count } = childOf(array, 0);
    const [ends, values] = [integersOf(childOf(array, 0)), this.child(array, 1, count)];
    const startOf = (run: number): number => (run === 0 ? 0 : Number(ends[run - 1]));
    for (let run = 0; run < count; run++) if (ends[run] <= startOf(run)) throw new Malformed('runs are out of order');
    if (startOf(count) < array.length) throw new Malformed('runs end before their array');
    return indirect((index, place) => {
      place.at = lastIndexAtMost(count, startOf, index);
      return values;
    });
  }

  private dictionary(array: ArrowArray, field?: ArrowField): Values {
    const parts = array.dictionary?.data ?? [];
    const starts = [0];
    for (const { length } of parts) starts.push(starts[starts.length - 1] + length);
    const [keys, size] = [integersOf(array), starts[parts.length]];
    const values: Values[] = [];
    let part = 0;
    return indirect((index, place) => {
      const key = Number(keys[index]);
      if (!(key >= 0 && key < size)) throw new Malformed('a key points outside its dictionary');
      if (key < starts[part] || key >= starts[part + 1]) part = lastIndexAtMost(parts.length, (at) => starts[at], key);
      place.at = key - starts[part];
      values[part] ??= this.cachedValues(parts[part], field);
      return values[part];
    });
  }

  private cachedValues(array: ArrowArray, field?: ArrowField): Values {
    const known = this.dictionaries.get(array);
    const values = known && known.field === field ? known.values : this.of(array, field);
    this.dictionaries.set(array, { values, field });
    return values;
  }
}
