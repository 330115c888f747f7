// What the writers of JSON and CSV share. lib/kernel/jobs/write.ts fills in the sources.

/** A column to write. */
export class Source {
  text: i32;
  spans: i32;
  tags: i32;
  /** For JSON, the bytes before a value, such as `,"age":`. For CSV, the field that stands for null. */
  label: i32;
  labelLength: i32;
}

export function sourceAt(sources: i32, index: i32): Source {
  return changetype<Source>(sources + index * <i32>offsetof<Source>());
}

/** How many more bytes escapes and quotes may add to the output. A writer declines once this is negative. */
let spareBytes = 0;

export function setSpareBytes(count: i32): void {
  spareBytes = count;
}

/** Takes `count` of the spare bytes. Returns false if there are not so many. */
export function takeSpare(count: i32): bool {
  spareBytes -= count;
  return spareBytes >= 0;
}
