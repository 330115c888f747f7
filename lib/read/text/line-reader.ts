import type split2 from 'split2';
import { CR, isLineEnd, LF } from '../../base/ascii.js';
import { lazyModule } from '../../base/lazy.js';
import { type Batch, headerOf } from '../../batch/batch.js';
import { TextBatchBuilder } from '../../batch/batch-builder.js';
import type { Field } from '../../batch/column.js';
import { kindOfText } from '../../value/numerals.js';
import { atLine, type Damage, type ReadContext, recordTooLarge } from '../contract.js';
import { PatientReader } from '../patient-reader.js';

const loadSplit2 = lazyModule<typeof split2>('split2');

/** A function from chunks to the lines that they complete. */
export function lineSplitter(): (chunk: Buffer | string) => string[] {
  const lines: string[] = [];
  // A mapper that returns nothing leaves the stream with no output to wait on, so each write is done when it returns.
  const splitter = loadSplit2()(/\r\n|[\r\n]/, (line: string) => void lines.push(line));
  return (chunk) => {
    splitter.write(chunk);
    return lines.splice(0);
  };
}

/** How lines become rows. */
export interface LineFormat {
  names: readonly string[];
  /** The first line that is not blank is a header, and no row. */
  hasHeader: boolean;
  cells(line: string): readonly (string | undefined)[];
}

export const WHOLE_LINES: LineFormat = { names: ['value'], hasHeader: false, cells: (line) => [line] };

/** Text with a row on each line that is not blank. */
export class LineReader extends PatientReader {
  private readonly split = lineSplitter();
  private readonly builder: TextBatchBuilder;
  private fields: Field[] | undefined;
  private afterReturn = false;

  constructor(
    context: ReadContext,
    private readonly format: LineFormat,
    public line: number,
  ) {
    super(context);
    this.builder = new TextBatchBuilder(context.fields);
  }

  protected *readRecords(bytes: Buffer): Generator<Batch | Damage, number> {
    const start = Number(this.afterReturn && bytes[0] === LF);
    const end = this.final ? bytes.length : Math.max(bytes.lastIndexOf(LF), bytes.lastIndexOf(CR)) + 1;
    if (end > 0) this.afterReturn = bytes[end - 1] === CR;
    const lines = this.split(bytes.subarray(start, end));
    const lacksLineEnd = end > start && !isLineEnd(bytes[end - 1]);
    for (const text of lacksLineEnd ? [...lines, ...this.split('\n')] : lines) {
      try {
        yield* this.take(text);
      } catch (error) {
        yield* this.builder.flush();
        throw atLine(error, this.line);
      }
      this.line++;
    }
    yield* this.builder.flush();
    return end;
  }

  private take(text: string): Batch[] {
    const { builder, format } = this;
    if (text.length * 3 > this.maxRecordSize && Buffer.byteLength(text) > this.maxRecordSize)
      throw recordTooLarge(this.maxRecordSize);
    if (text.trim() === '') return [];
    if (!this.fields) {
      const { fields } = this.context;
      this.fields = format.hasHeader ? fields.declare(format.names) : format.names.map((name) => fields.named(name));
      if (format.hasHeader) return [headerOf(this.fields)];
    }
    for (const [at, cell] of format.cells(text).entries()) {
      if (cell !== undefined) builder.addText(this.fields[at], kindOfText(cell, this.fields[at]), cell);
    }
    builder.endRow();
    return builder.full ? builder.flush() : [];
  }
}
