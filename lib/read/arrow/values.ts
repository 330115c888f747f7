import { isUtf8 } from 'node:buffer';
import type { Data, DataType } from 'apache-arrow';
import { lastAtMost } from '../../base/search.js';
import { BOOLEAN, NESTED, NULL, NUMBER, NUMERAL, TEXT, viewOf } from '../../batch/column.js';
import {
  date64Text,
  dateText,
  durationText,
  intervalText,
  MILLISECONDS,
  NANOSECONDS,
  timestampText,
  timeText,
} from '../../value/time-text.js';
import { ReadFailure, recordTooLarge } from '../contract.js';
import { decimalText, float16Text, float32Text, float64Text, readSigned } from './number-text.js';

/** Type ids, as the format's Schema.fbs numbers them. Dictionary is apache-arrow's own. */
// biome-ignore format: a table
export const TYPE = {
  Dictionary: -1, Null: 1, Int: 2, Float: 3, Binary: 4, Utf8: 5, Bool: 6, Decimal: 7, Date: 8, Time: 9, Timestamp: 10,
  Interval: 11, List: 12, Struct: 13, Union: 14, FixedSizeBinary: 15, FixedSizeList: 16, Map: 17, Duration: 18,
  LargeBinary: 19, LargeUtf8: 20, LargeList: 21, BinaryView: 23, Utf8View: 24,
} as const;

/** The parameters that one type or another has. */
interface TypeParameters extends DataType {
  bitWidth: number;
  byteWidth: number;
  listSize: number;
  precision: number;
  scale: number;
  unit: number;
  timezone?: string | null;
  typeIds: ArrayLike<number>;
}

/** The values of one array, as the kind and the exact text of each. Read from the buffers, never through `.get()`. */
export interface Values {
  kind(index: number): number;
  text(index: number): string;
}

export function damaged(what: string): ReadFailure {
  return new ReadFailure(`the Arrow data is damaged: ${what}`);
}

function need(have: number, wanted: number): void {
  if (!(have >= wanted)) throw damaged('a buffer is shorter than its array');
}

function bit(bitmap: Uint8Array, index: number): boolean {
  return (bitmap[index >> 3] & (1 << (index & 7))) !== 0;
}

export function bufferOf(values: ArrayBufferView): Buffer {
  return Buffer.from(values.buffer, values.byteOffset, values.byteLength);
}

function ofKind(kind: number, text: Values['text']): Values {
  return { kind: () => kind, text };
}

function json(values: Values, index: number): string {
  const kind = values.kind(index);
  if (kind === NULL) return 'null';
  return kind === TEXT || kind === NUMERAL ? JSON.stringify(values.text(index)) : values.text(index);
}

/** Values of `size` bytes each. */
function fixed(data: Data, size: number, kind: number, text: (view: DataView, at: number) => string): Values {
  const view = viewOf(bufferOf(data.values));
  need(view.byteLength, data.length * size);
  return ofKind(kind, (index) => text(view, index * size));
}

function temporal(data: Data, size: number, text: (ticks: bigint) => string): Values {
  return fixed(data, size, TEXT, (view, at) => text(readSigned(view, at, size)));
}

function floats(data: Data, precision: number): Values {
  const { values } = data;
  need(values.length, data.length);
  const spell = [float16Text, float32Text, float64Text][precision];
  const finiteAt = (index: number): boolean =>
    precision === 0 ? (values[index] & 0x7c00) !== 0x7c00 : Number.isFinite(values[index]);
  // JSON has no NaN or Infinity, so they are text that aligns with the numbers.
  return { kind: (index) => (finiteAt(index) ? NUMBER : NUMERAL), text: (index) => spell(values[index]) };
}

function intervals(data: Data, unit: number): Values {
  const int = (view: DataView, at: number): number => view.getInt32(at, true);
  if (unit === 0) return fixed(data, 4, TEXT, (view, at) => intervalText(int(view, at), 0, 0n, 0));
  if (unit === 1)
    return fixed(data, 8, TEXT, (view, at) =>
      intervalText(0, int(view, at), readSigned(view, at + 4, 4), MILLISECONDS),
    );
  return fixed(data, 16, TEXT, (view, at) =>
    intervalText(int(view, at), int(view, at + 4), readSigned(view, at + 8, 8), NANOSECONDS),
  );
}

/** The start and end of item `index` among `available` bytes or child values. */
function rangeOf(data: Data, index: number, available: number): [number, number] {
  const start = Number(data.valueOffsets[index]);
  const end = Number(data.valueOffsets[index + 1]);
  if (!(start >= 0 && start <= end && end <= available)) throw damaged('an offset points outside its buffer');
  return [start, end];
}

const VIEW_SIZE = 16;
const LONGEST_INLINE = 12;

function bytesReader(data: Data): (index: number) => Buffer {
  const bytes = bufferOf(data.values);
  const { typeId, byteWidth } = data.type as TypeParameters;
  if (typeId === TYPE.FixedSizeBinary) {
    need(bytes.length, data.length * byteWidth);
    return (index) => bytes.subarray(index * byteWidth, (index + 1) * byteWidth);
  }
  if (typeId !== TYPE.Utf8View && typeId !== TYPE.BinaryView)
    return (index) => bytes.subarray(...rangeOf(data, index, bytes.length));
  need(bytes.length, data.length * VIEW_SIZE);
  const buffers = data.variadicBuffers.map(bufferOf);
  return (index) => {
    const at = index * VIEW_SIZE;
    const length = bytes.readUInt32LE(at);
    if (length <= LONGEST_INLINE) return bytes.subarray(at + 4, at + 4 + length);
    const buffer = buffers[bytes.readUInt32LE(at + 8)];
    const start = bytes.readUInt32LE(at + 12);
    need(buffer?.length ?? 0, start + length);
    return buffer.subarray(start, start + length);
  };
}

/** Makes the `Values` of arrays. It remembers those of dictionaries, which outlive a batch. */
export class ValuesFactory {
  /** Set when a string was not UTF-8, and so has U+FFFD in place of some bytes. */
  sawInvalidText = false;
  private readonly dictionaries = new WeakMap<Data, Values>();

  constructor(private readonly maxRecordSize: number) {}

  of(data: Data): Values {
    const values = this.ignoringNulls(data);
    const { nullBitmap, offset } = data;
    if (!nullBitmap?.length) return values;
    need(nullBitmap.length * 8, offset + data.length);
    return { kind: (index) => (bit(nullBitmap, offset + index) ? values.kind(index) : NULL), text: values.text };
  }

  private ignoringNulls(data: Data): Values {
    const type = data.type as TypeParameters;
    const { unit } = type;
    switch (type.typeId as number) {
      case TYPE.Null:
        return ofKind(NULL, () => 'null');
      case TYPE.Bool:
        need(data.values.length * 8, data.offset + data.length);
        return ofKind(BOOLEAN, (index) => (bit(data.values, data.offset + index) ? 'true' : 'false'));
      case TYPE.Int:
        need(data.values.length, data.length);
        return ofKind(NUMBER, (index) => `${data.values[index]}`);
      case TYPE.Float:
        return floats(data, type.precision);
      case TYPE.Decimal:
        return fixed(data, type.bitWidth / 8, NUMBER, (view, at) =>
          decimalText(readSigned(view, at, type.bitWidth / 8), type.scale),
        );
      case TYPE.Date:
        return unit === 0 ? temporal(data, 4, (days) => dateText(Number(days))) : temporal(data, 8, date64Text);
      case TYPE.Time:
        return temporal(data, type.bitWidth / 8, (ticks) => timeText(ticks, unit));
      case TYPE.Timestamp:
        return temporal(data, 8, (ticks) => timestampText(ticks, unit) + (type.timezone ? 'Z' : ''));
      case TYPE.Duration:
        return temporal(data, 8, (ticks) => durationText(ticks, unit));
      case TYPE.Interval:
        return intervals(data, unit);
      case TYPE.Utf8:
      case TYPE.LargeUtf8:
      case TYPE.Utf8View:
        return this.fromBytes(data, (bytes) => this.decode(bytes));
      case TYPE.Binary:
      case TYPE.LargeBinary:
      case TYPE.BinaryView:
      case TYPE.FixedSizeBinary:
        return this.fromBytes(data, (bytes) => `0x${bytes.toString('hex')}`);
      case TYPE.List:
      case TYPE.LargeList:
      case TYPE.FixedSizeList:
        return this.lists(data);
      case TYPE.Map:
        return this.maps(data);
      case TYPE.Struct:
        return this.structs(data);
      case TYPE.Union:
        return this.unions(data);
      case TYPE.Dictionary:
        return this.dictionary(data);
      default:
        throw new ReadFailure(`the Arrow type ${type} is not supported`);
    }
  }

  private decode(bytes: Buffer): string {
    const text = bytes.toString();
    if (text.includes('\ufffd') && !isUtf8(bytes)) this.sawInvalidText = true;
    return text;
  }

  private fromBytes(data: Data, spell: (bytes: Buffer) => string): Values {
    const bytesAt = bytesReader(data);
    return ofKind(TEXT, (index) => {
      const bytes = bytesAt(index);
      if (bytes.length > this.maxRecordSize) throw recordTooLarge(this.maxRecordSize);
      return spell(bytes);
    });
  }

  private joined([start, end]: [number, number], item: (index: number) => string): string {
    if (2 * (end - start) > this.maxRecordSize) throw recordTooLarge(this.maxRecordSize);
    const items: string[] = [];
    for (let index = start, size = 0; index < end; index++) {
      size += items[items.push(item(index)) - 1].length + 1;
      if (size > this.maxRecordSize) throw recordTooLarge(this.maxRecordSize);
    }
    return items.join(',');
  }

  private lists(data: Data): Values {
    const [child] = data.children;
    const items = this.of(child);
    const { listSize } = data.type as TypeParameters;
    const isFixed = data.type.typeId === TYPE.FixedSizeList;
    if (isFixed) need(child.length, data.length * listSize);
    return ofKind(NESTED, (index) => {
      const range: [number, number] = isFixed
        ? [index * listSize, (index + 1) * listSize]
        : rangeOf(data, index, child.length);
      return `[${this.joined(range, (item) => json(items, item))}]`;
    });
  }

  private childrenOf(data: Data): Values[] {
    for (const child of data.children) need(child.length, data.length);
    return data.children.map((child) => this.of(child));
  }

  private maps(data: Data): Values {
    const [entries] = data.children;
    const [keys, values] = this.childrenOf(entries);
    const entry = (at: number): string =>
      `${JSON.stringify(keys.kind(at) === NULL ? 'null' : keys.text(at))}:${json(values, at)}`;
    return ofKind(NESTED, (index) => `{${this.joined(rangeOf(data, index, entries.length), entry)}}`);
  }

  private structs(data: Data): Values {
    const keys = (data.type as DataType).children.map(({ name }) => `${JSON.stringify(name ?? '')}:`);
    const members = this.childrenOf(data);
    return ofKind(
      NESTED,
      (index) => `{${this.joined([0, members.length], (at) => keys[at] + json(members[at], index))}}`,
    );
  }

  private unions(data: Data): Values {
    const codes = Array.from((data.type as TypeParameters).typeIds);
    const members = data.children.map((child) => this.of(child));
    return indirect((index) => {
      const member = codes.length > 0 ? codes.indexOf(data.typeIds[index]) : data.typeIds[index];
      const at = data.valueOffsets ? data.valueOffsets[index] : index;
      if (!(at >= 0 && at < data.children[member]?.length)) throw damaged('a union points outside its members');
      return [members[member], at];
    });
  }

  private dictionary(data: Data): Values {
    const chunks = data.dictionary?.data ?? [];
    let total = 0;
    const starts = chunks.map(({ length }) => {
      total += length;
      return total - length;
    });
    need(data.values.length, data.length);
    return indirect((index) => {
      const key = Number(data.values[index]);
      if (!(key >= 0 && key < total)) throw damaged('a key points outside its dictionary');
      const chunk = lastAtMost(starts.length, (at) => starts[at], key);
      const values = this.dictionaries.get(chunks[chunk]) ?? this.of(chunks[chunk]);
      this.dictionaries.set(chunks[chunk], values);
      return [values, key - starts[chunk]];
    });
  }
}

/** Values that each stand in another array. */
function indirect(locate: (index: number) => [Values, number]): Values {
  let lastIndex = -1;
  let target: Values;
  let at = 0;
  const follow = (index: number): Values => {
    if (index !== lastIndex) [target, at] = locate(index);
    lastIndex = index;
    return target;
  };
  return { kind: (index) => follow(index).kind(at), text: (index) => follow(index).text(at) };
}
