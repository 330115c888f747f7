import { Batch } from '../../../batch/batch.js';
import { ByteQueue } from '../../../batch/bytes.js';
import { printableShellWord } from '../../../text/shell-word.js';
import type { BadRecord, FormatReader, ReadContext } from '../../contract.js';
import { MAX_SAMPLE_BYTES } from '../../detect/sample.js';
import { WAIT } from '../../format.js';
import { findObviousRows, flagPath } from './find-rows.js';

/**
 * Passes input through a JSON reader unchanged. At the end, suggests `--unwrap` in a note if the input was a single
 * document that wraps its rows.
 */
export class WrapperHint implements FormatReader {
  /** The start of the input. Dropped as soon as the input is known not to be a single wrapper. */
  private head: ByteQueue | undefined = new ByteQueue();
  private rows = 0;

  constructor(
    private readonly context: ReadContext,
    private readonly reader: FormatReader,
  ) {}

  get keepsNothing(): boolean {
    return !this.head && this.reader.keepsNothing === true;
  }

  get maxWaitMs(): number | undefined {
    return this.reader.maxWaitMs;
  }

  push(chunk: Buffer): Iterable<Batch | BadRecord> {
    const { head } = this;
    if (!head) return this.reader.push(chunk);
    if (head.length <= MAX_SAMPLE_BYTES) head.add(chunk);
    return this.counting(this.reader.push(chunk));
  }

  flushEarly(): Iterable<Batch | BadRecord> {
    return this.counting(this.reader.flushEarly?.() ?? []);
  }

  *end(): Generator<Batch | BadRecord> {
    yield* this.counting(this.reader.end());
    const rows = this.head && findObviousRows({ bytes: this.head.take(), urgency: 'ended' }, this.context.wanted);
    if (!rows || rows === WAIT) return;
    const path = rows.form === 'items' && !rows.names ? `, or --path ${printableShellWord(flagPath(rows))}` : '';
    this.context.note(`this is one document that wraps its rows; to see them, use --unwrap${path}`);
  }

  private *counting(items: Iterable<Batch | BadRecord>): Generator<Batch | BadRecord> {
    for (const item of items) {
      this.rows += item instanceof Batch ? item.rows : 1;
      // A second row rules out a single wrapper, unless the input is an array of arrays of rows, such as `[[{...}],
      // [{...}]]`.
      if (this.rows > 1 && !/^\s*\[\s*\[\s*[[{\]]/.test(this.head?.peek(64).toString('latin1') ?? ''))
        this.head = undefined;
      yield item;
    }
  }
}
