import { countLineEnds, endOfLine, LF, startOfNextLine } from '../../base/ascii.js';
import type { Batch } from '../../batch/batch.js';
import type { BadRecord, FormatReader, ReadContext } from '../contract.js';
import { WrappingReader } from './wrapping-reader.js';

const BANNER_START = '==> ';
const BANNER = /^==> (.+) <==$/s;
const MAX_BANNER_BYTES = 4096;

/**
 * Splits text at the banners that `tail a b` and `head a b` print, such as `==> a <==`. Each part gets a reader of its
 * own, and its rows get the banner's name as their `_file`.
 */
export class FileBanners extends WrappingReader implements FormatReader {
  /** The number of lines passed so far. */
  private linesRead = 0;
  private atLineStart = true;
  /** An unfinished line that may prove to be a banner. */
  private unfinished: Buffer = Buffer.alloc(0);

  constructor(
    private readonly context: ReadContext,
    private readonly open: (context: ReadContext) => FormatReader,
  ) {
    super(open(context));
  }

  push(chunk: Buffer): Iterable<Batch | BadRecord> {
    const bytes = this.unfinished.length > 0 ? Buffer.concat([this.unfinished, chunk]) : chunk;
    const last = bytes.lastIndexOf(LF) + 1;
    const mayBeBanner =
      (last > 0 || this.atLineStart) &&
      bytes.length - last <= MAX_BANNER_BYTES &&
      BANNER_START.startsWith(bytes.toString('latin1', last, last + BANNER_START.length));
    const end = mayBeBanner ? last : bytes.length;
    this.unfinished = Buffer.from(bytes.subarray(end));
    return this.split(bytes.subarray(0, end));
  }

  flushEarly(): Iterable<Batch | BadRecord> {
    return this.reader.flushEarly?.() ?? [];
  }

  *end(): Generator<Batch | BadRecord> {
    yield* this.split(this.unfinished);
    yield* this.reader.end();
  }

  dispose(): void {
    this.reader.dispose?.();
  }

  private *split(bytes: Buffer): Generator<Batch | BadRecord> {
    const { context } = this;
    let from = 0;
    for (let at = bytes.indexOf(BANNER_START); at >= 0; at = bytes.indexOf(BANNER_START, at + 1)) {
      if (at === 0 ? !this.atLineStart : bytes[at - 1] !== LF) continue;
      const end = endOfLine(bytes, at);
      const name = end - at <= MAX_BANNER_BYTES && BANNER.exec(bytes.toString('utf8', at, end))?.[1];
      if (!name) continue;
      yield* this.read(bytes.subarray(from, at));
      yield* this.reader.end();
      from = startOfNextLine(bytes, end);
      context.findings.input++;
      context.findings.fileName = name;
      this.reader = this.open({ ...context, firstLine: context.firstLine + ++this.linesRead });
    }
    yield* this.read(bytes.subarray(from));
    if (bytes.length > 0) this.atLineStart = bytes[bytes.length - 1] === LF;
  }

  private read(bytes: Buffer): Iterable<Batch | BadRecord> {
    this.linesRead += countLineEnds(bytes, 0, bytes.length);
    return bytes.length > 0 && !this.reader.done ? this.reader.push(bytes) : [];
  }
}
