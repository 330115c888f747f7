import type { Batch } from '../../batch/batch.js';
import { isLineEnd } from '../ascii.js';
import type { Damage, FormatReader, ReadContext } from '../contract.js';
import { JsonReader } from '../json/json-reader.js';
import { LineReader, WHOLE_LINES } from './line-reader.js';

const RECORD_START = '{"';

/** Plain lines that may turn out to be a banner, as when a server starts slowly: a JSON record switches the reader. */
export class LinesUntilJson implements FormatReader {
  private reader: FormatReader;
  private atLineStart = true;

  constructor(
    private readonly context: ReadContext,
    firstLine: number,
  ) {
    this.reader = new LineReader(context, WHOLE_LINES, firstLine);
  }

  get patience(): number | undefined {
    return this.reader.patience;
  }

  *push(chunk: Buffer): Generator<Batch | Damage> {
    const { reader } = this;
    const at = reader instanceof LineReader ? this.firstRecordIn(chunk) : -1;
    yield* reader.push(at < 0 ? chunk : chunk.subarray(0, at));
    if (at < 0 || !(reader instanceof LineReader)) return;
    yield* reader.hurry();
    this.context.fields.named(WHOLE_LINES.names[0]).banner = true;
    this.reader = new JsonReader(this.context, 'records', reader.line);
    yield* this.reader.push(chunk.subarray(at));
  }

  hurry(): Iterable<Batch | Damage> {
    return this.reader.hurry?.() ?? [];
  }

  end(): Iterable<Batch | Damage> {
    return this.reader.end();
  }

  private firstRecordIn(chunk: Buffer): number {
    let at = chunk.indexOf(RECORD_START);
    while (at >= 0 && !(at === 0 ? this.atLineStart : isLineEnd(chunk[at - 1])))
      at = chunk.indexOf(RECORD_START, at + 1);
    this.atLineStart = isLineEnd(chunk[chunk.length - 1]);
    return at;
  }
}
