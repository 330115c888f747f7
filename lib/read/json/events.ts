// Reads server-sent events (`text/event-stream`), one row per event. An event's data is usually a JSON object.

import { LF } from '../../base/ascii.js';
import type { Batch } from '../../batch/batch.js';
import { ByteWriter } from '../../batch/bytes.js';
import { TEXT, UNICODE } from '../../batch/column.js';
import { atLine, BadRecord, type ReadContext, recordTooLarge, VALUE_COLUMN } from '../contract.js';
import { SCORE } from '../detect/detection.js';
import { isBlankLine, shareOf } from '../detect/sample.js';
import { defineFormat } from '../format.js';
import { HELD_LINE_MAX_WAIT_MS, RecordReader, splitLines } from '../shared/record-reader.js';
import { describeSyntaxError } from './bad-records.js';
import { RecordScanner } from './record-scanner.js';
import { isOneValue } from './value-scanner.js';

const FIELD_LINE = /^(data|event|id|retry|)(?:: ?(.*))?$/s;
/** Matches a field of any name. Other lines, such as an error in JSON or HTML, are reported. */
const ANY_FIELD = /^[^\s{["<][^:]*:/;
/** Matches a field with no colon. Outside an event it is more likely a stray word. */
const BARE_FIELD = /^[\w.-]+$/;
/** Maps an event's fields to column names. `id` becomes `event_id` because the JSON data often has an `id` too. */
const FIELD_COLUMNS = new Map([
  ['event', 'event'],
  ['id', 'event_id'],
]);
/** Matches data such as `[DONE]`, which marks the end of the stream and is not a row. */
const SENTINEL = /^\[[A-Z_]+\]$/;
/** The fraction of non-blank lines that must be event fields for this format to be detected. */
const MIN_FIELD_LINE_SHARE = 0.6;

interface ServerEvent {
  line: number;
  fields: [column: string, text: string][];
  data?: string;
  /** True if the input ended inside the event, so that its data may be cut off. */
  isUnfinished?: boolean;
}

class EventReader extends RecordReader {
  line: number;
  private readonly scanner: RecordScanner;
  private event: ServerEvent | undefined;

  constructor(context: ReadContext) {
    super(context);
    this.line = context.firstLine;
    this.scanner = new RecordScanner(context);
  }

  /**
   * A blank line normally ends an event, but filters such as grep remove blank lines. So an event whose data is already
   * complete is also ended after a short wait.
   */
  override get maxWaitMs(): number | undefined {
    return this.hasCompleteData ? HELD_LINE_MAX_WAIT_MS : super.maxWaitMs;
  }

  /** True if the current event's data is a complete JSON object, or a marker such as `[DONE]`. */
  private get hasCompleteData(): boolean {
    const data = this.event?.data;
    return data !== undefined && (SENTINEL.test(data) || (data.endsWith('}') && isOneValue(Buffer.from(data))));
  }

  override *flushEarly(): Generator<Batch | BadRecord> {
    yield* super.flushEarly();
    if (this.hasCompleteData) yield* this.rowsOf(this.close());
  }

  /** Ends the current event and returns it. The list is empty if no event is open. */
  private close(): ServerEvent[] {
    const { event } = this;
    this.event = undefined;
    return event ? [event] : [];
  }

  protected *readRecords(bytes: Buffer): Generator<Batch | BadRecord, number> {
    const [start, end] = this.wholeLines(bytes);
    const events: ServerEvent[] = [];
    for (const text of splitLines(bytes.toString('utf8', start, end))) {
      const line = this.line++;
      const [whole, name, value = ''] = FIELD_LINE.exec(text) ?? [];
      if (whole === undefined && (ANY_FIELD.test(text) || (this.event && BARE_FIELD.test(text)))) continue;
      if (text === '' || whole === undefined || (name === 'data' && this.hasCompleteData)) events.push(...this.close());
      if (whole === undefined) {
        yield* this.rowsOf(events.splice(0));
        if (!isBlankLine(text)) yield new BadRecord('this line is not part of a server-sent event', line, text);
      } else if (name === 'data' || FIELD_COLUMNS.has(name)) {
        this.event ??= { line, fields: [] };
        const { event } = this;
        if (name !== 'data') event.fields.push([FIELD_COLUMNS.get(name) as string, value]);
        else
          Object.assign(event, event.data === undefined ? { line, data: value } : { data: `${event.data}\n${value}` });
        if ((event.data?.length ?? 0) > this.maxRecordSize) {
          yield* this.rowsOf(events);
          throw recordTooLarge(this.maxRecordSize, event.line);
        }
      }
    }
    if (this.final && this.event) this.event.isUnfinished = true;
    yield* this.rowsOf(this.final ? [...events, ...this.close()] : events);
    return end;
  }

  /**
   * Converts events to batches. Cells are spans of a buffer, so the events are first written into one buffer, each as
   * its fields followed by its data.
   */
  private *rowsOf(all: readonly ServerEvent[]): Generator<Batch | BadRecord> {
    const { scanner, context } = this;
    const out = new ByteWriter();
    const write = (text: string): [start: number, end: number] => {
      const start = out.length;
      out.text(text);
      return [start, out.length];
    };
    const events = all.map((event) => {
      const { fields, data = '' } = event;
      const isJson = /^\s*\{/.test(data);
      const texts = isJson || data === '' ? fields : [...fields, [VALUE_COLUMN, data]];
      const cells = texts.map(([column, text]) => ({ column, span: write(text) }));
      const record = isJson ? write(data) : undefined;
      out.byte(LF);
      return { ...event, cells, record };
    });
    const bytes = out.written();
    scanner.bytes = bytes;
    const addCells = (cells: (typeof events)[number]['cells']): void => {
      for (const { column, span } of cells)
        scanner.builder.add(context.fields.named(column).rank, TEXT | UNICODE, ...span);
    };
    for (const { line, data = '', cells, record, isUnfinished } of events) {
      if (SENTINEL.test(data)) context.captions.addSkipped(`data: ${data}`, line);
      if (SENTINEL.test(data) || (cells.length === 0 && !record)) continue;
      let end = 0;
      let isValid = true;
      try {
        addCells(cells);
        if (record) {
          end = scanner.record(record[0]);
          isValid = end >= 0 && end <= record[1] && isBlankLine(bytes.toString('utf8', end, record[1]));
          if (!isValid && !isUnfinished) {
            scanner.discardRow();
            addCells([...cells, { column: VALUE_COLUMN, span: record }]);
            isValid = true;
          }
        }
      } catch (error) {
        scanner.discardRow();
        yield* scanner.flush();
        throw atLine(error, line);
      }
      if (isValid) scanner.commitRow();
      else scanner.discardRow();
      const errorAt = end < 0 ? Math.min(~end, record?.[1] ?? 0) : end;
      const badRecord = isValid
        ? undefined
        : new BadRecord(
            describeSyntaxError(bytes, errorAt, end < 0 ? scanner.expected : 'the end of the data'),
            line,
            data,
          );
      if (badRecord || scanner.builder.full) yield* scanner.flush();
      if (badRecord) yield badRecord;
    }
    yield* scanner.flush();
  }
}

export const eventsFormat = defineFormat({
  names: ['sse'],
  guess({ lines, nonBlank, paused }, { isNamed }) {
    const isOfEvents = shareOf(nonBlank, (line) => line.includes(':') && FIELD_LINE.test(line)) >= MIN_FIELD_LINE_SHARE;
    const data = nonBlank.filter((line) => line.startsWith('data:'));
    const hasRecords = data.some((line) => /^data: ?\{/.test(line)) || (data.length > 1 && lines.includes(''));
    const isStarting = paused && isOfEvents && data.length === 0;
    if (!isNamed && !isStarting && !(isOfEvents && hasRecords)) return undefined;
    const columns = data.some((line) => line.includes(`"${VALUE_COLUMN}"`)) ? [VALUE_COLUMN] : [];
    return { format: 'sse', score: SCORE.marked, isTyped: true, columns, onlyHeader: isStarting };
  },
  open: (_, context) => new EventReader(context),
});
