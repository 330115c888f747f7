// Reading turns the bytes of each input into batches. source/ supplies the bytes, detect/ picks one of the formats
// listed in formats.ts, and that format's folder (json/, csv/ and so on) has the reader. format.ts and contract.ts
// define what formats and readers implement, shared/ has their common helpers, and findings.ts collects what they find
// besides rows.
import { Failure, plural } from '../base/failure.js';
import { Batch, WAKE_UP } from '../batch/batch.js';
import { TEXT } from '../batch/column.js';
import { columnOfTexts } from '../batch/column-builder.js';
import { Fields } from '../batch/fields.js';
import { isMarker, type Stage } from '../batch/stage.js';
import { Kernel } from '../kernel/kernel.js';
import {
  BadRecord,
  type BadRecordSink,
  checkedDelimiter,
  type FormatReader,
  type ReadContext,
  ReadFailure,
  type ReadOptions,
  type Reporter,
} from './contract.js';
import { detectingReader } from './detect/detect.js';
import { Captions, Findings, type Margins, NO_MARGINS } from './findings.js';
import { PartitionColumns, type Partitions } from './partitions.js';
import type { InputEvent } from './source/inputs.js';
import type { RegularFile } from './source/random-access.js';

const MAX_REPORTED_BAD_RECORDS = 10;
export const RAW_COLUMN = '_raw';
const MAX_EXCERPT_CHARS = 80;
const MAX_RECENT_BATCHES = 64;
const MAX_LEADING_BAD_RECORDS = 200;

function excerpt(text: string): string {
  const characters = [...text.slice(0, 2 * MAX_EXCERPT_CHARS + 2)];
  return characters.length > MAX_EXCERPT_CHARS ? `${characters.slice(0, MAX_EXCERPT_CHARS).join('')}…` : text;
}

/** What the consumer of the rows needs from reading, and where it can show captions. */
export interface ReadTarget
  extends Pick<
    ReadContext,
    | 'keepsLines'
    | 'wanted'
    | 'wrappers'
    | 'findings'
    | 'kernel'
    | 'needed'
    | 'ends'
    | 'needle'
    | 'rangeFilter'
    | 'isText'
    | 'rowsWanted'
  > {
  margins: Margins;
  sink?: BadRecordSink;
  partitions?: Partitions;
}

/** Converts input bytes to batches. Creates a reader for each input, and reports bad records and read errors. */
export class ReadStage implements Stage<InputEvent, Batch> {
  done = false;
  private readonly context: ReadContext;
  private reader: FormatReader | undefined;
  private name = 'input';
  private file: RegularFile | undefined;
  private badRecordCount = 0;
  private readonly sink: BadRecordSink | undefined;
  /** The bad records before the first row, which the sink needs to see before it can judge them. */
  private readonly leading: BadRecord[] = [];
  private readonly partitionColumns: PartitionColumns | undefined;
  private hasTable = false;
  private rows = 0;
  /** The line on which the next batch starts. Undefined before the first batch or bad record of an input. */
  private line: number | undefined;

  constructor(
    options: ReadOptions,
    private readonly reporter: Reporter,
    { findings = new Findings(), margins = NO_MARGINS, sink, partitions, ...target }: Partial<ReadTarget> = {},
  ) {
    this.sink = sink;
    this.context = {
      kernel: new Kernel(),
      keepsLines: false,
      wanted: [],
      needed: (columns) => columns,
      isText: () => false,
      wrappers: 'keep',
      rowsWanted: 'now',
      ...target,
      options: { ...options, delimiter: options.delimiter && checkedDelimiter(options.delimiter) },
      fields: new Fields(options.maxColumns),
      name: () => this.name,
      file: () => this.file,
      note: (message) => reporter.note(`${this.name}: ${message}`),
      warn: (message) => reporter.warn(`${this.name}: ${message}`),
      firstLine: (options.skip ?? 0) + 1,
      findings,
      captions: new Captions(findings, margins, (message, line) => reporter.note(`${this.location(line)}: ${message}`)),
    };
    this.partitionColumns = partitions && new PartitionColumns(partitions, this.context.note);
    this.reader = detectingReader(this.context);
  }

  get keepsNothing(): boolean {
    return !this.reader || this.reader.keepsNothing === true;
  }

  get maxWaitMs(): number | undefined {
    return this.context.rowsWanted === 'last' ? undefined : this.reader?.maxWaitMs;
  }

  *push(event: InputEvent): Generator<Batch> {
    if (event instanceof Uint8Array) {
      yield* this.relay((reader) => reader.push(event));
    } else if ('opens' in event) {
      yield* this.relay((reader) => reader.end());
      this.settleLeading();
      this.context.findings.input++;
      this.line = undefined;
      this.name = this.context.findings.fileName = event.opens;
      this.file = event.file;
      this.reader = this.done ? undefined : detectingReader(this.context);
    } else {
      yield* this.relay((reader) => reader.end());
      this.reader = undefined;
      if (event.isTrailing) this.context.warn(event.unreadable);
      else this.reporter.fail(`${this.name}: cannot be read: ${event.unreadable}`);
    }
  }

  flushEarly(): Iterable<Batch> {
    return this.context.rowsWanted === 'last' ? [] : this.relay((reader) => reader.flushEarly?.() ?? []);
  }

  *end(): Generator<Batch> {
    yield* this.relay((reader) => reader.end());
    this.abandon();
  }

  abandon(): void {
    this.settleLeading();
    this.context.captions.finish(this.hasTable);
    if (this.badRecordCount > MAX_REPORTED_BAD_RECORDS)
      this.reporter.warn(`skipped ${plural(this.badRecordCount, 'bad record')} in all`);
  }

  dispose(): void {
    this.reader?.dispose?.();
  }

  /** Calls `read` on the current reader and yields its batches. A `Failure` is reported and stops all reading. */
  private *relay(read: (reader: FormatReader) => Iterable<Batch | BadRecord>): Generator<Batch> {
    if (!this.reader) return;
    try {
      for (const item of read(this.reader)) {
        if (isMarker(item)) {
          yield item as never;
          continue;
        }
        const batches =
          item instanceof BadRecord
            ? this.offerBadRecord(item)
            : [this.numbered(this.partitionColumns?.addTo(item, this.name) ?? item)];
        for (const batch of batches) {
          this.hasTable ||= batch.rows + batch.columns.length > 0;
          if (batch.rows > 0) this.context.captions.rowsBegan();
          this.recordPlace(batch);
          yield batch;
        }
        this.line = this.reader?.line;
      }
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      this.done = true;
      this.dispose();
      this.reader = undefined;
      this.reporter.fail(`${this.location(error instanceof ReadFailure ? error.line : undefined)}: ${error.message}`);
    }
  }

  /** Remembers which lines a batch came from, so that a note about one of its values can name the line. */
  private recordPlace({ rows }: Batch): void {
    const { findings, firstLine } = this.context;
    const end = this.reader?.line;
    const lines: [number, number] | undefined = end === undefined ? undefined : [this.line ?? firstLine, end];
    if (findings.recentBatches.push({ firstRow: this.rows, rows, name: this.name, lines }) > MAX_RECENT_BATCHES)
      findings.recentBatches.shift();
    this.rows += rows;
  }

  private numbered(batch: Batch): Batch {
    if (!this.sink || batch.rows === 0) return batch;
    const numbered = this.sink.number(batch);
    this.settleLeading();
    return numbered;
  }

  private settleLeading(): void {
    for (const record of this.leading.splice(0)) if (!this.sink?.take(record, true)) this.handleBadRecord(record);
  }

  /** Gives a bad record to the sink if that takes it. In a format such as CSV, it is a broken row and never plain text. */
  private offerBadRecord(record: BadRecord): Iterable<Batch> {
    if (!this.sink || !/json|logfmt/.test(this.context.findings.detection?.format ?? ''))
      return this.handleBadRecord(record);
    if (this.rows > 0) return this.sink.take(record, false) ? [WAKE_UP] : this.handleBadRecord(record);
    if (this.leading.push(record) > MAX_LEADING_BAD_RECORDS) this.settleLeading();
    return [];
  }

  /** Applies the `onError` option to a bad record. Returns a row for it under `keep`, and otherwise no batches. */
  private handleBadRecord({ reason, line, text }: BadRecord): Iterable<Batch> {
    const message = text ? `${reason}: ${excerpt(text)}` : reason;
    const { onError } = this.context.options;
    if (onError === 'stop') throw new ReadFailure(message, line);
    if (onError === 'keep' && text)
      return [new Batch(1, [columnOfTexts(this.context.fields.named(RAW_COLUMN), TEXT, [text])])];
    if (++this.badRecordCount <= MAX_REPORTED_BAD_RECORDS) this.reporter.warn(`${this.location(line)}: ${message}`);
    else if (this.badRecordCount === MAX_REPORTED_BAD_RECORDS + 1)
      this.reporter.warn('further bad records are counted, but not listed');
    return [];
  }

  /** Returns the prefix for a message, such as `data.csv:12`. */
  private location(line: number | undefined): string {
    return line === undefined ? this.name : `${this.name}:${line}`;
  }
}
