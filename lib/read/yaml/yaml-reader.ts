import type { Batch } from '../../batch/batch.js';
import { TURN } from '../../batch/stage.js';
import { BadRecord, DEFAULT_MAX_RECORD_BYTES, type FormatReader, type ReadContext, ReadFailure } from '../contract.js';
import { WrappingReader } from '../detect/wrapping-reader.js';
import { documentsReader } from '../json/format.js';
import { Converter, DocumentError } from './converter.js';
import { jsonOfDocument } from './document.js';
import { DocumentSplitter, type DocumentText } from './splitter.js';

const DEFAULT_MAX_DOCUMENT_BYTES = 16 * 2 ** 20;
/** However high `--max-record-size` is, a document and its aliases must fit in one JavaScript string. */
const HIGHEST_LIMIT_BYTES = 128 * 2 ** 20;
/** The JSON of short documents is passed on in pieces of about this size. */
const PIECE_CHARS = 16 * 1024;

type Item = Batch | BadRecord;

/** Converts each YAML document to JSON, and passes that to the JSON reader, which finds the rows. */
export class YamlReader extends WrappingReader implements FormatReader {
  private readonly splitter: DocumentSplitter;
  /** JSON that has not been passed on yet. */
  private json = '';
  /** The line on which the JSON so far ends. */
  private jsonLine: number;

  constructor(private readonly context: ReadContext) {
    super(documentsReader(context));
    this.splitter = new DocumentSplitter(context.firstLine, this.raised(DEFAULT_MAX_DOCUMENT_BYTES));
    this.jsonLine = context.firstLine;
  }

  push(chunk: Buffer): Iterable<Item> {
    return this.read(this.splitter.push(chunk));
  }

  flushEarly(): Iterable<Item> {
    return this.reader.flushEarly?.() ?? [];
  }

  *end(): Generator<Item> {
    yield* this.read(this.splitter.end());
    yield* this.reader.end();
  }

  private raised(limit: number): number {
    return Math.min(Math.max(limit, this.context.options.maxRecordSize ?? 0), HIGHEST_LIMIT_BYTES);
  }

  private *read(documents: Iterable<DocumentText>): Generator<Item> {
    for (const document of untilFailure(documents)) {
      const fault = document instanceof ReadFailure ? document : yield* this.convert(document);
      if (fault || this.json.length >= PIECE_CHARS) yield* this.passOn();
      if (fault) yield* this.flushEarly();
      if (fault instanceof ReadFailure) throw fault;
      if (fault) yield fault;
    }
    yield* this.passOn();
  }

  private *passOn(): Generator<Item> {
    const { json } = this;
    this.json = '';
    if (json === '') return;
    yield* this.reader.push(Buffer.from(json));
    yield TURN;
  }

  /** Adds a document to `json`, or returns it as a bad record. */
  private *convert({ text, firstLine }: DocumentText): Generator<never, BadRecord | undefined> {
    const converter = new Converter(text, this.raised(DEFAULT_MAX_RECORD_BYTES));
    try {
      const json = yield* jsonOfDocument(text, converter);
      if (json === '') return undefined;
      this.json += `${'\n'.repeat(firstLine - this.jsonLine)}${json}\n`;
      this.jsonLine = firstLine + converter.lineBreaks + 1;
      return undefined;
    } catch (error) {
      if (!(error instanceof DocumentError)) throw error;
      const lines = text.trimEnd().split('\n');
      const at = Math.min(text.slice(0, error.offset).split('\n').length, lines.length) - 1;
      const quoted = this.context.options.onError === 'keep' ? text.trimEnd() : lines[at].trim();
      return new BadRecord(`${error.message}, so its document is skipped`, firstLine + at, quoted);
    }
  }
}

/** Yields the documents, and then the failure that ended them, if any, so that their rows can go out before it. */
function* untilFailure(documents: Iterable<DocumentText>): Generator<DocumentText | ReadFailure> {
  try {
    yield* documents;
  } catch (error) {
    if (!(error instanceof ReadFailure)) throw error;
    yield error;
  }
}
