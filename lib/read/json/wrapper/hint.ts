import { Batch } from '../../../batch/batch.js';
import { ByteQueue } from '../../../batch/bytes.js';
import { shellWord } from '../../../text/shell-word.js';
import type { Damage, FormatReader, ReadContext } from '../../contract.js';
import { WAIT } from '../../format.js';
import { LARGEST_SAMPLE } from '../../sample.js';
import { findPlainRows, flagPath } from './find-rows.js';

/** Reads JSON as it stands, and at the end tells of `--unwrap` if it was one document that wraps its rows. */
export class WrapperHint implements FormatReader {
  /** The start of the input, for as long as it may be one wrapper. */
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

  push(chunk: Buffer): Iterable<Batch | Damage> {
    const { head } = this;
    if (!head) return this.reader.push(chunk);
    if (head.length <= LARGEST_SAMPLE) head.add(chunk);
    return this.counting(this.reader.push(chunk));
  }

  hurry(): Iterable<Batch | Damage> {
    return this.counting(this.reader.hurry?.() ?? []);
  }

  *end(): Generator<Batch | Damage> {
    yield* this.counting(this.reader.end());
    const rows = this.head && findPlainRows({ bytes: this.head.take(), urgency: 'ended' }, this.context.wanted);
    if (!rows || rows === WAIT) return;
    const path = rows.form === 'items' && !rows.names ? `, or --path ${shellWord(flagPath(rows))}` : '';
    this.context.note(`this is one document that wraps its rows; to see them, use --unwrap${path}`);
  }

  private *counting(items: Iterable<Batch | Damage>): Generator<Batch | Damage> {
    for (const item of items) {
      this.rows += item instanceof Batch ? item.rows : 1;
      // Only arrays within an array are one wrapper and yet several rows.
      if (this.rows > 1 && !/^\s*\[\s*\[\s*[[{\]]/.test(this.head?.peek(64).toString('latin1') ?? ''))
        this.head = undefined;
      yield item;
    }
  }
}
