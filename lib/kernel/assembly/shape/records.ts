// Rows as records, and back. The twin is lib/batch/records.ts, which describes them.
import { LONG_LENGTH } from '../../constants/tags';
import { byteAt, copy, intAt, setInt } from '../vector';

/** A column on its way into records. */
class Source {
  id: i32;
  text: i32;
  spans: i32;
  tags: i32;
}

/** A column on its way out of them. */
class Target {
  used: i32;
  text: i32;
  spans: i32;
  tags: i32;
}

function sourceAt(sources: i32, index: i32): Source {
  return changetype<Source>(sources + index * <i32>offsetof<Source>());
}

function writeHead(tag: i32, length: i32, to: i32): i32 {
  store<u16>(to, tag | (min(length, LONG_LENGTH) << 8));
  if (length < LONG_LENGTH) return to + 2;
  store<i32>(to + 2, length);
  return to + 6;
}

function lengthAt(head: i32): i32 {
  return byteAt(head + 1) < LONG_LENGTH ? byteAt(head + 1) : load<i32>(head + 2);
}

function afterHead(head: i32): i32 {
  return head + (byteAt(head + 1) < LONG_LENGTH ? 2 : 6);
}

function wordAfter(at: i32): i32 {
  return (at + 3) & ~3;
}

/** `edges` gets where each record starts, in words. Returns where the last ends. */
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
      if (source.id > nextId) to = writeHead(0, source.id - nextId, to);
      nextId = source.id + 1;
      to = copy(from, length, writeHead(tag, length, to));
    }
    store<u64>(to, 0);
    to = wordAfter(to + 2);
    setInt(edges, row + 1, (to - target) >> 2);
  }
  return to;
}

/** Sets each id's size to the length of its text, or to -1 if it has no cell. */
export function measureRecords(records: i32, rows: i32, sizes: i32, ids: i32): void {
  memory.fill(sizes, 0xff, 4 * ids);
  for (let row = 0, at = records; row < rows; row++, at = wordAfter(at + 2)) {
    for (let id = 0; load<u16>(at); ) {
      const length = lengthAt(at);
      const isCell = byteAt(at) !== 0;
      at = afterHead(at);
      if (isCell) {
        setInt(sizes, id, max(0, intAt(sizes, id++)) + length);
        at += length;
      } else id += length;
    }
  }
}

/** There is a target for each id, with its spans and tags cleared, and with room for a copy's excess after its text. */
export function unpackRecords(records: i32, rows: i32, targets: i32): void {
  for (let row = 0, at = records; row < rows; row++, at = wordAfter(at + 2)) {
    for (let id = 0; load<u16>(at); ) {
      const tag = byteAt(at);
      const length = lengthAt(at);
      at = afterHead(at);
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
