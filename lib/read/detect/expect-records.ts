import { Batch } from '../../batch/batch.js';
import { BadRecord, type FormatReader, ReadFailure } from '../contract.js';

/**
 * Wraps the reader of a format that `--from` named, and fails at the end if it found neither a row nor a header.
 * `mayBeEmpty` is true for a format in which valid text can hold no records, as JSON's `[]` does. Such input fails only
 * if it had bad records.
 */
export function expectingRecords(reader: FormatReader, format: string, mayBeEmpty: boolean): FormatReader {
  let hasFound = false;
  let isExcused = mayBeEmpty;
  function* watch(items: Iterable<Batch | BadRecord>): Generator<Batch | BadRecord> {
    for (const item of items) {
      if (item instanceof Batch) hasFound ||= item.rows + item.columns.length > 0;
      else if (item instanceof BadRecord) isExcused = false;
      yield item;
    }
  }
  return {
    push: (chunk) => watch(reader.push(chunk)),
    flushEarly: () => watch(reader.flushEarly?.() ?? []),
    *end() {
      yield* watch(reader.end());
      if (!hasFound && !isExcused)
        throw new ReadFailure(`--from ${format} finds no record here; leave out --from to detect the format`);
    },
    dispose: () => reader.dispose?.(),
    get line() {
      return reader.line;
    },
    get done() {
      return reader.done;
    },
    get keepsNothing() {
      return reader.keepsNothing;
    },
    get maxWaitMs() {
      return reader.maxWaitMs;
    },
  };
}
