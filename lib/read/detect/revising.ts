import { countLineEnds, endOfLine, startOfNextLine } from '../../base/ascii.js';
import { plural } from '../../base/failure.js';
import { Batch, headerOf } from '../../batch/batch.js';
import type { Field } from '../../batch/column.js';
import type { BadRecord, FormatReader, ReadContext } from '../contract.js';
import { WAIT } from '../format.js';
import { type Choice, chooseText, type Request } from './choose.js';
import { type Detection, SCORE } from './detection.js';
import { MAX_SAMPLE_BYTES } from './sample.js';
import { WrappingReader } from './wrapping-reader.js';

/** A guess is final once it rests on this many lines, which is enough for a title, a header and some rows. */
const MAX_REVISED_LINES = 32;

type Item = Batch | BadRecord;

function isSameReading(a: Detection, b: Detection): boolean {
  return a.format === b.format && a.delimiter === b.delimiter && a.header === b.header && a.skip === b.skip;
}

/**
 * Wraps a reader that was chosen from a short sample because the input paused. The guess is made again as more lines
 * arrive. If it changes, a new reader takes over, having read the input from its start.
 */
export class Revising extends WrappingReader implements FormatReader {
  /** The whole input so far. Undefined once the guess is final. */
  private head: Buffer | undefined = Buffer.alloc(0);
  /** How many bytes of `head` the reader has been given. */
  private given = 0;
  private rowsShown = 0;
  private readonly fields = new Set<Field>();

  constructor(
    private choice: Choice,
    private readonly context: ReadContext,
    private readonly request: Request,
    private readonly open: (choice: Choice) => FormatReader,
  ) {
    super(open(choice));
  }

  push(chunk: Buffer): Iterable<Item> {
    if (!this.head) return this.reader.push(chunk);
    this.head = Buffer.concat([this.head, chunk]);
    return this.revise(this.head, 'paused');
  }

  flushEarly(): Iterable<Item> {
    return this.counting(this.reader.flushEarly?.() ?? []);
  }

  *end(): Generator<Item> {
    if (this.head) yield* this.revise(this.head, 'ended');
    yield* this.reader.end();
  }

  private *revise(head: Buffer, urgency: 'paused' | 'ended'): Generator<Item> {
    const isLast = head.length > MAX_SAMPLE_BYTES || countLineEnds(head, 0, head.length) >= MAX_REVISED_LINES;
    const next = this.given === 0 ? this.choice : chooseText({ bytes: head, urgency }, this.request);
    if (next === WAIT && !isLast) return;
    if (next !== WAIT && this.isBetter(next)) yield* this.switchTo(next, head);
    const rest = head.subarray(this.given);
    this.given = head.length;
    if (isLast) this.head = undefined;
    if (rest.length > 0) yield* this.counting(this.reader.push(rest));
  }

  /**
   * True if a new guess should replace the current one. Columns without a header can line up by chance in a few lines
   * of a log, so such a guess counts only if it takes all the lines read so far for a title.
   */
  private isBetter({ detection: next, format }: Choice): boolean {
    const { detection } = this.choice;
    if (isSameReading(next, detection)) return false;
    const isSameFormat = next.format === detection.format;
    const isStrong = next.header === true || next.score >= SCORE.mixed || format.isLog;
    return isStrong || isSameFormat || (next.skip ?? 0) >= this.linesRead;
  }

  private get linesRead(): number {
    return (this.reader.line ?? this.context.firstLine) - this.context.firstLine;
  }

  /** Opens the new reader, and takes it silently past the lines whose rows have been shown. */
  private *switchTo(next: Choice, head: Buffer): Generator<Item> {
    const { context, linesRead, rowsShown } = this;
    if (rowsShown > 0)
      context.note(
        `the input paused, and ${plural(rowsShown, 'row')} had been printed before the format was clear; ` +
          `the rest is read as ${next.detection.format}; to read it all that way, use --from or --skip`,
      );
    for (const field of this.fields) context.findings.bannerFields.add(field);
    this.choice = next;
    this.reader = this.open(next);
    this.given = 0;
    if (rowsShown === 0) return;
    for (let line = 0; line < linesRead; line++) this.given = startOfNextLine(head, endOfLine(head, this.given));
    const replayed = [...this.reader.push(head.subarray(0, this.given)), ...(this.reader.flushEarly?.() ?? [])];
    for (const item of replayed)
      if (item instanceof Batch && item.rows === 0) yield headerOf(item.columns.map(({ field }) => field));
  }

  private *counting(items: Iterable<Item>): Generator<Item> {
    for (const item of items) {
      if (item instanceof Batch) {
        this.rowsShown += item.rows;
        for (const { field } of item.columns) this.fields.add(field);
      }
      yield item;
    }
  }
}
