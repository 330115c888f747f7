// Converts a column's cells to the buffers of an Arrow array.

import { lastIndexAtMost } from '../../base/search.js';
import { ByteWriter } from '../../batch/bytes.js';
import { BOOLEAN, type Column, NULL, NUMBER, NUMERAL, TEXT, viewOf } from '../../batch/column.js';
import { MILLISECONDS } from '../../value/time/time-text.js';
import { writeJsonValue } from '../json.js';
import { splitLists, splitStructs } from './nested.js';
import { doubleAt, isNonFinite, unitsAt } from './numbers.js';
import { tickParser } from './times.js';
import type { OutputType } from './types.js';

const TRUE_LENGTH = 'true'.length;

export interface EncodedArray {
  length: number;
  nullCount: number;
  nullBitmap?: Uint8Array;
  offsets?: Int32Array;
  /** Little-endian, and aligned for the type's words. */
  values?: Uint8Array;
  children?: EncodedArray[];
}

/** Receives a value that its type cannot hold: the row that it is in, its own cell, and the type. */
export type OnMisfit = (row: number, cell: { column: Column; row: number }, type: OutputType) => void;

/** The buffers of an array, and a function that stores one cell in them. It returns false if the cell does not fit. */
interface Encoder {
  store(row: number): boolean;
  buffers(): Pick<EncodedArray, 'offsets' | 'values' | 'children'>;
}

function isString(column: Column, row: number): boolean {
  return column.kind(row) === TEXT || column.kind(row) === NUMERAL;
}

function setBit(bitmap: Uint8Array, index: number): void {
  bitmap[index >> 3] |= 1 << (index & 7);
}

function booleans(column: Column): Encoder {
  const values = new Uint8Array((column.rows + 7) >> 3);
  return {
    store(row) {
      if (column.kind(row) !== BOOLEAN) return false;
      if (column.spans[2 * row + 1] - column.spans[2 * row] === TRUE_LENGTH) setBit(values, row);
      return true;
    },
    buffers: () => ({ values }),
  };
}

function strings(column: Column, asJson: boolean): Encoder {
  const { bytes, spans, rows } = column;
  const [out, offsets] = [new ByteWriter(), new Int32Array(rows + 1)];
  return {
    store(row) {
      if (asJson) writeJsonValue(out, column, row);
      else if (isString(column, row)) out.copy(bytes, spans[2 * row], spans[2 * row + 1]);
      else return false;
      offsets[row + 1] = out.length;
      return true;
    },
    buffers() {
      // A null ends where the row before it does.
      for (let row = 0; row < rows; row++) offsets[row + 1] ||= offsets[row];
      return { offsets, values: out.written() };
    },
  };
}

function floats(column: Column, readsStrings: boolean): Encoder {
  const values = new Uint8Array(8 * column.rows);
  const view = viewOf(values);
  return {
    store(row) {
      const kind = column.kind(row);
      const isWord = (kind === NUMERAL || (kind === TEXT && readsStrings)) && isNonFinite(column.text(row));
      const number = kind === NUMBER ? doubleAt(column, row) : isWord ? Number(column.text(row)) : undefined;
      if (number !== undefined) view.setFloat64(8 * row, number, true);
      return number !== undefined;
    },
    buffers: () => ({ values }),
  };
}

/** Stores two's complement integers of `size` bytes. */
function integers(rows: number, size: 4 | 8 | 16, integerAt: (row: number) => number | bigint | undefined): Encoder {
  const values = new Uint8Array(size * rows);
  const view = viewOf(values);
  return {
    store(row) {
      const integer = integerAt(row);
      if (integer === undefined) return false;
      const start = size * row;
      if (typeof integer === 'bigint' && size > 4) {
        view.setBigInt64(start, integer, true);
        if (size > 8) view.setBigInt64(start + 8, integer >> 64n, true);
      } else {
        for (let at = 0, rest = Number(integer); at < size; at += 4, rest = Math.floor(rest / 2 ** 32))
          view.setInt32(start + at, rest, true);
      }
      return true;
    },
    buffers: () => ({ values }),
  };
}

function encoderOf(type: OutputType, column: Column, onMisfit: OnMisfit): Encoder {
  const { rows } = column;
  switch (type.name) {
    case 'null':
      return { store: () => false, buffers: () => ({}) };
    case 'boolean':
      return booleans(column);
    case 'string':
    case 'json':
      return strings(column, type.name === 'json');
    case 'float64':
      return floats(column, type.readsStrings ?? false);
    case 'int64':
    case 'uint64':
    case 'decimal':
      return integers(rows, type.name === 'decimal' ? 16 : 8, (row) =>
        column.kind(row) === NUMBER ? unitsAt(column, row, type) : undefined,
      );
    case 'date':
    case 'time':
    case 'timestamp': {
      const ticksOf = tickParser(type);
      const isNarrow = type.name === 'date' || (type.name === 'time' && type.unit <= MILLISECONDS);
      return integers(rows, isNarrow ? 4 : 8, (row) => (isString(column, row) ? ticksOf(column.text(row)) : undefined));
    }
    case 'list': {
      const { items, offsets, fits } = splitLists(column);
      const rowOf = (item: number): number => lastIndexAtMost(rows, (row) => offsets[row], item);
      const children = [encode(type.item, items, (item, ...rest) => onMisfit(rowOf(item), ...rest))];
      return { store: (row) => fits[row] === 1, buffers: () => ({ offsets, children }) };
    }
    case 'struct': {
      const { members, fits } = splitStructs(column, type.keys);
      const children = members.map((member, at) => encode(type.members[at], member, onMisfit));
      return { store: (row) => fits[row] === 1, buffers: () => ({ children }) };
    }
  }
}

/** Encodes a column. A missing cell becomes null, and so does a value that does not fit, after a call of `onMisfit`. */
export function encode(type: OutputType, column: Column, onMisfit: OnMisfit): EncodedArray {
  const { rows } = column;
  const { store, buffers } = encoderOf(type, column, onMisfit);
  const nullBitmap = new Uint8Array((rows + 7) >> 3);
  let nullCount = rows;
  for (let row = 0; row < rows; row++) {
    if (column.kind(row) <= NULL) continue;
    if (store(row)) {
      setBit(nullBitmap, row);
      nullCount--;
    } else {
      onMisfit(row, { column, row }, type);
    }
  }
  return { length: rows, nullCount, nullBitmap, ...buffers() };
}
