// Converts columns to packed row records and back. The fallback is lib/batch/records.ts, which describes the format.
import { LONG_LENGTH } from '../../constants/tags';
import { byteAt, copy, intAt, setInt } from '../vector';

/** A column to be packed into records. lib/kernel/jobs/records.ts fills in these fields. */
class Source {
  id: i32;
  text: i32;
  spans: i32;
  tags: i32;
}

/** A column to be filled from records. */
class Target {
  /** The number of bytes of text written so far. */
  used: i32;
  text: i32;
  spans: i32;
  tags: i32;
}

function sourceAt(sources: i32, index: i32): Source {
  return changetype<Source>(sources + index * <i32>offsetof<Source>());
}

/** Writes a cell's header, and returns the address after it. A tag of 0 means that `length` column ids are skipped. */
function writeHeader(tag: i32, length: i32, to: i32): i32 {
  store<u16>(to, tag | (min(length, LONG_LENGTH) << 8));
  if (length < LONG_LENGTH) return to + 2;
  store<i32>(to + 2, length);
  return to + 6;
}

function lengthAt(head: i32): i32 {
  return byteAt(head + 1) < LONG_LENGTH ? byteAt(head + 1) : load<i32>(head + 2);
}

function afterHeader(head: i32): i32 {
  return head + (byteAt(head + 1) < LONG_LENGTH ? 2 : 6);
}

function alignToWord(at: i32): i32 {
  return (at + 3) & ~3;
}

/**
 * Writes a record for each row at `target`, and returns the address after the last. `edges` receives the offset of each
 * record and of the end, in 32-bit words.
 */
export function packRecords(sources: i32, count: i32, rows: i32, edges: i32, target: i32): i32 {
  let to = target;
  setInt(edges, 0, 0);
  for (let row = 0; row < rows; row++) {
    let nextId = 0;
    for (let index = 0; index < count; index++) {
      const source = sourceAt(sources, index);
      const tag = byteAt(source.tags + row);
      if (tag === 0) continue;
      const start = intAt(source.spans, 2 * row);
      const length = intAt(source.spans, 2 * row + 1) - start;
      const from = length ? source.text + start : sources;
      if (source.id > nextId) to = writeHeader(0, source.id - nextId, to);
      nextId = source.id + 1;
      to = copy(from, length, writeHeader(tag, length, to));
    }
    store<u64>(to, 0);
    to = alignToWord(to + 2);
    setInt(edges, row + 1, (to - target) >> 2);
  }
  return to;
}

/** Sets `sizes[id]` to the total bytes of text in the column with that id, or to -1 if the column has no cells. */
export function measureRecords(records: i32, starts: i32, rows: i32, sizes: i32, idCount: i32): void {
  memory.fill(sizes, 0xff, 4 * idCount);
  for (let row = 0; row < rows; row++) {
    for (let id = 0, at = records + 4 * intAt(starts, row); load<u16>(at); ) {
      const length = lengthAt(at);
      const isCell = byteAt(at) !== 0;
      at = afterHeader(at);
      if (isCell) {
        setInt(sizes, id, max(0, intAt(sizes, id++)) + length);
        at += length;
      } else id += length;
    }
  }
}

/**
 * Copies each cell of the records, whose offsets in words are at `starts`, to its column. `targets` has a `Target` for each id. Its spans and tags must be
 * zeroed, and its text needs spare room at the end because `copy` overruns.
 */
export function unpackRecords(records: i32, starts: i32, rows: i32, targets: i32): void {
  for (let row = 0; row < rows; row++) {
    for (let id = 0, at = records + 4 * intAt(starts, row); load<u16>(at); ) {
      const tag = byteAt(at);
      const length = lengthAt(at);
      at = afterHeader(at);
      if (tag === 0) {
        id += length;
        continue;
      }
      const target = changetype<Target>(targets + id++ * <i32>offsetof<Target>());
      const used = target.used;
      const span = target.spans + 8 * row;
      const to = target.text + used;
      store<u8>(target.tags + row, tag);
      setInt(span, 0, used);
      setInt(span, 1, used + length);
      target.used = used + length;
      copy(at, length, to);
      at += length;
    }
  }
}
