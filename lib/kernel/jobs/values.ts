// The kernel job that turns the values of Arrow arrays into cells.

import { BOOLEAN_FORM, MAX_SCALAR_BYTES } from '../constants/value-forms.js';
import type { Kernel } from '../kernel.js';
import type { CellList } from './cells.js';

/** An array of values in one of the layouts of constants/value-forms.ts. */
export interface ValueArray {
  form: number;
  length: number;
  /** The bytes in one value. Unused for booleans and strings. */
  size: number;
  /** The decimal places of a decimal or of a timestamp's seconds. For booleans, the index of the first bit. */
  places: number;
  values: Buffer;
  offsets?: Int32Array;
  /** Returns the kind and the text of a value that the kernel cannot write. The text must be ASCII. */
  cellAt(index: number): [kind: number, text: string];
}

/** Some rows, each of which is null or has a key: an index into the concatenation of some arrays. */
export interface KeyedRows {
  count: number;
  /** The key of each row; or that of the first, if the others follow in order. */
  keys: Int32Array | number;
  /** A 0 bit marks a null row. `firstBit` is the bit of the first row. */
  validity?: Uint8Array;
  firstBit: number;
}

/** If the values that some rows use are spread over more bytes than this for each row, copying them in does not pay. */
const MAX_COPIED_BYTES_PER_ROW = 1024;

/** Returns the cells of the rows, or undefined if the kernel declines, as it does for more than `maxBytes` of text. */
export function writeValueCells(
  kernel: Kernel,
  arrays: readonly ValueArray[],
  { count: rows, keys: given, validity, firstBit }: KeyedRows,
  maxBytes: number,
): CellList | undefined {
  return kernel.run(MAX_SCALAR_BYTES * rows, (loops) => {
    const keys = kernel.allocate(4 * rows);
    const bits = validity ? kernel.copyIn(validity.subarray(firstBit >> 3, (firstBit + rows + 7) >> 3)) : 0;
    const count = arrays.reduce((total, { length }) => total + length, 0);
    const source = typeof given === 'number' ? [0, given] : [kernel.copyIn(given, keys), 0];
    if (!loops.loadKeys(...source, bits, firstBit & 7, rows, count, keys)) return undefined;

    const parts: { array: ValueArray; firstKey: number; range: number[]; addresses: number[]; places: number }[] = [];
    let [firstKey, stringBytes] = [0, 0];
    for (const array of arrays) {
      loops.findKeyRange(keys, rows, firstKey, firstKey + array.length);
      const range = [kernel.extraResult(0), kernel.extraResult(1)];
      const [first, end] = range.map((key) => key - firstKey);
      if (first < end) {
        const [start, stop] = byteRangeOf(array, first, end);
        if (!(start >= 0 && start <= stop && stop <= array.values.length)) return undefined;
        if (stop - start + 4 * (end - first) > MAX_COPIED_BYTES_PER_ROW * rows && !kernel.runsEveryJob)
          return undefined;
        const values = kernel.copyIn(array.values.subarray(start, stop));
        const offsets = array.offsets ? kernel.copyIn(array.offsets.subarray(first, end + 1)) : 0;
        const length = offsets && loops.measureStrings(keys, rows, ...range, offsets);
        if (length < 0) return undefined;
        stringBytes += length;
        const places = array.form === BOOLEAN_FORM ? (array.places + first) & 7 : array.places;
        parts.push({ array, firstKey, range, addresses: [offsets ? values - start : values, offsets], places });
      }
      firstKey += array.length;
    }
    if (parts.length === 0 || stringBytes + 'null'.length * rows > maxBytes) return undefined;

    const [spans, tags] = [kernel.allocateResult(8 * rows), kernel.allocateResult(rows)];
    const text = kernel.allocateResult(stringBytes + MAX_SCALAR_BYTES * rows);
    let end = text;
    for (const [at, { array, firstKey, range, addresses, places }] of parts.entries()) {
      kernel.callback = (key, address) => {
        const [kind, cell] = array.cellAt(key - firstKey);
        return (kernel.writeAscii(address, cell) << 8) | kind;
      };
      end = loops.writeValues(
        array.form,
        array.size,
        places,
        ...addresses,
        keys,
        rows,
        ...range,
        at === 0,
        spans,
        tags,
        text,
        end,
      );
      if (!end) return undefined;
    }
    kernel.trim(end);
    return {
      bytes: kernel.exportBuffer(text, end),
      spans: kernel.exportInts(spans, 2 * rows),
      tags: kernel.exportBytes(tags, rows),
    };
  });
}

/** Returns the range of bytes that holds an array's values from index `first` up to `end`. */
function byteRangeOf({ form, size, places, offsets }: ValueArray, first: number, end: number): [number, number] {
  if (offsets) return [offsets[first], offsets[end]];
  return form === BOOLEAN_FORM ? [(places + first) >> 3, (places + end + 7) >> 3] : [size * first, size * end];
}
