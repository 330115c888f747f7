import { isLineEnd, QUOTE } from '../../base/ascii.js';
import { Batch } from '../../batch/batch.js';
import type { Field } from '../../batch/column.js';
import type { Damage, FormatReader, ReadContext } from '../contract.js';
import { JsonReader } from '../json/json-reader.js';
import type { PatientReader } from '../patient-reader.js';

const RECORD_START = '{"';

/** Text that may turn out to be a banner, as when a server starts slowly: a JSON record switches the reader. */
export class TextUntilJson implements FormatReader {
  private json: JsonReader | undefined;
  private readonly guessed = new Set<Field>();
  private atLineStart = true;

  constructor(
    private readonly context: ReadContext,
    private readonly text: PatientReader,
  ) {}

  get patience(): number | undefined {
    return (this.json ?? this.text).patience;
  }

  *push(chunk: Buffer): Generator<Batch | Damage> {
    if (this.json) return yield* this.json.push(chunk);
    const at = this.firstRecordIn(chunk);
    yield* this.asGuesses(this.text.push(at < 0 ? chunk : chunk.subarray(0, at)));
    if (at < 0) return;
    yield* this.asGuesses(this.text.end());
    for (const field of this.guessed) field.guess = 'wrong';
    this.json = new JsonReader(this.context, 'records', this.text.line);
    yield* this.json.push(chunk.subarray(at));
  }

  hurry(): Iterable<Batch | Damage> {
    return this.json?.hurry() ?? this.asGuesses(this.text.hurry());
  }

  end(): Iterable<Batch | Damage> {
    return (this.json ?? this.text).end();
  }

  private *asGuesses(items: Iterable<Batch | Damage>): Generator<Batch | Damage> {
    for (const item of items) {
      for (const { field } of item instanceof Batch ? item.columns : []) {
        field.guess = 'open';
        this.guessed.add(field);
      }
      yield item;
    }
  }

  private firstRecordIn(chunk: Buffer): number {
    // `{""` is the inside of a quoted CSV field.
    const startsRecord = (at: number): boolean =>
      (at === 0 ? this.atLineStart : isLineEnd(chunk[at - 1])) && chunk[at + RECORD_START.length] !== QUOTE;
    let at = chunk.indexOf(RECORD_START);
    while (at >= 0 && !startsRecord(at)) at = chunk.indexOf(RECORD_START, at + 1);
    this.atLineStart = isLineEnd(chunk[chunk.length - 1]);
    return at;
  }
}
