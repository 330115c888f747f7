import { type Batch, headerOf } from '../../batch/batch.js';
import { BatchBuilder, TextBatchBuilder } from '../../batch/batch-builder.js';
import type { Field } from '../../batch/column.js';
import { compactCopy } from '../../batch/gather.js';
import { NESTED } from '../../kernel/constants/tags.js';
import { kindOfText } from '../../value/number/numerals.js';
import { atLine, BadRecord, type ReadContext, recordTooLarge } from '../contract.js';
import { FastPath } from '../shared/fast-path.js';
import { HELD_LINE_MAX_WAIT_MS, RecordReader, splitLines } from '../shared/record-reader.js';
import type { InputState, Parser, Sink } from './parser.js';

/**
 * The reader for all line-based text formats. It splits the input into lines, runs a `Parser` on them, and builds
 * batches.
 */
export class LineReader extends RecordReader {
  /** The line number of `held[0]`, the first line not yet parsed. */
  line: number;
  private readonly builder: TextBatchBuilder;
  /** Lines that the parser cannot handle until it has seen the lines after them. */
  private held: string[] = [];
  private heldSize = 0;
  /** True if the parser has chosen to keep the held lines through a pause. */
  private isWaitingOut = false;
  private fields: Field[] | undefined;
  /** The captions collected above the first table, and their first line number. Undefined once they are handed over. */
  private title: { lines: string[]; line?: number } | undefined = { lines: [] };
  /** Output queued by the sink, to be yielded in order when the parser returns. */
  private ready: (Batch | BadRecord)[] = [];

  /** `headers` are those of all tables in the sample. Their columns are declared together with the first header. */
  constructor(
    context: ReadContext,
    private readonly parse: Parser,
    private headers: readonly (readonly string[])[] = [],
  ) {
    super(context);
    this.line = context.firstLine;
    this.builder = new TextBatchBuilder(context.fields);
  }

  override get maxWaitMs(): number | undefined {
    return this.held.length > 0 && !this.isWaitingOut ? HELD_LINE_MAX_WAIT_MS : super.maxWaitMs;
  }

  override *flushEarly(): Generator<Batch | BadRecord> {
    yield* super.flushEarly();
    yield* this.parseHeld('paused');
  }

  protected *readRecords(bytes: Buffer): Generator<Batch | BadRecord, number> {
    const [start, end] = this.wholeLines(bytes);
    const scanned = this.scanWhole(bytes.subarray(start, end));
    if (scanned) {
      for (const batch of scanned) this.line += batch.rows;
      yield* scanned;
      return end;
    }
    const lines = splitLines(bytes.toString('utf8', start, end));
    const { maxRecordSize } = this;
    const tooLong =
      end - start > maxRecordSize ? lines.findIndex((line) => Buffer.byteLength(line) > maxRecordSize) : -1;
    this.held = this.held.concat(tooLong < 0 ? lines : lines.slice(0, tooLong));
    const isFull = this.heldSize > maxRecordSize;
    yield* this.parseHeld(this.final || tooLong >= 0 || isFull ? 'ended' : 'more');
    if (tooLong >= 0) throw recordTooLarge(maxRecordSize, this.line);
    if (this.final) this.flushTitle();
    return end;
  }

  /**
   * Parses whole lines in the kernel and returns their batches, or undefined if the kernel declines any line. It is all
   * or nothing because the fallback parser needs to see each line's neighbours.
   */
  private scanWhole(bytes: Buffer): Batch[] | undefined {
    const { context, fields } = this;
    const scan = this.held.length === 0 && !this.final && this.parse.scanner?.(context.kernel);
    if (!scan || !fields) return undefined;
    const builder = new BatchBuilder(context.fields);
    const fastPath = new FastPath(context, builder);
    const batches: Batch[] = [];
    for (let at = 0; at < bytes.length; ) {
      const run = fastPath.tryRun(bytes, at, { scan, fieldsByPlace: fields });
      if (!run || (run.end < bytes.length && !builder.full)) return undefined;
      batches.push(compactCopy(builder.finish(bytes), context.kernel));
      at = run.end;
    }
    return batches;
  }

  private flushTitle(): void {
    if (this.title) this.context.captions.title(this.title.lines, this.title.line);
    this.title = undefined;
  }

  private *parseHeld(inputState: InputState): Generator<Batch | BadRecord> {
    const { held, builder } = this;
    const sink = this.sinkFor(held);
    let at = 0;
    for (let taken = 1; at < held.length && taken > 0; at += taken) {
      try {
        taken = this.parse(held, at, inputState, sink);
      } catch (error) {
        yield* [...this.ready.splice(0), ...builder.flush()];
        throw atLine(error, this.line + at);
      }
      if (this.ready.length > 0 || builder.full) yield* [...this.ready.splice(0), ...builder.flush()];
    }
    this.held = held.slice(at);
    this.isWaitingOut = inputState === 'paused';
    this.heldSize = this.held.reduce((total, line) => total + line.length, 0);
    this.line += at;
    yield* builder.flush();
  }

  private sinkFor(lines: readonly string[]): Sink {
    const { builder, context } = this;
    return {
      columns: (names, isHeader) => {
        this.flushTitle();
        this.fields = isHeader ? context.fields.declare(names) : names.map((name) => context.fields.named(name));
        if (!isHeader) return;
        const later = this.headers.flatMap((header) => context.fields.declare(header));
        this.headers = [];
        this.ready.push(...builder.flush(), headerOf([...new Set([...this.fields, ...later])]));
      },
      row: (cells) => {
        const fields = this.fields ?? [];
        for (let at = 0; at < cells.length; at++) {
          const cell = cells[at];
          if (cell === undefined || (at >= fields.length && cell === '')) continue;
          const field = fields[at] ?? context.fields.named(`${at + 1}`);
          if (typeof cell === 'string') builder.addText(field, kindOfText(cell), cell);
          else builder.addText(field, NESTED, JSON.stringify(cell));
        }
        builder.endRow();
      },
      caption: (index, text = lines[index].trim()) => {
        if (this.title && this.title.lines.length >= MAX_TITLE_LINES) this.flushTitle();
        if (this.title) this.title.line ??= this.line + index;
        if (this.title) this.title.lines.push(text);
        else context.captions.addSkipped(text, this.line + index);
      },
      badRecord: (index, reason) =>
        this.ready.push(...builder.flush(), new BadRecord(reason, this.line + index, lines[index])),
    };
  }
}

/** The most captions above the first table that become its title. Any more are reported as skipped lines. */
const MAX_TITLE_LINES = 100;
