import type { Token } from 'stream-json/core/parser.js';
import { Failure, reasonOf } from '../../base/failure.js';
import { lazyModule } from '../../base/lazy.js';
import { nearest } from '../../base/nearest.js';
import { type Batch, headerOf } from '../../batch/batch.js';
import { TextBatchBuilder } from '../../batch/batch-builder.js';
import { BOOLEAN, NESTED, NULL, NUMBER, TEXT } from '../../batch/column.js';
import {
  Damage,
  type FormatReader,
  MAX_NESTING,
  nestedTooDeep,
  type ReadContext,
  ReadFailure,
  recordSizeLimit,
  recordTooLarge,
} from '../contract.js';

const streamJson = lazyModule<typeof import('stream-json/core/parser.js')>('stream-json/core/parser.js');
const END_OF_INPUT = Symbol.for('object-stream.none');

/** The parser loses the tokens of a piece that holds a fault, and gives no position. So pieces are short, and lines. */
const PIECES = /[^\n\r}]*(?:\}|\r\n|[\n\r])|[^\n\r}]+/g;
const MOST_PATHS_REMEMBERED = 200;

interface Level {
  isArray: boolean;
  /** The key of the member being read. */
  key: string;
  /** Members finished so far. */
  count: number;
}

function scalarOf(token: Token): [kind: number, text: string] | undefined {
  if (token.name === 'stringValue') return [TEXT, token.value];
  if (token.name === 'numberValue') return [NUMBER, token.value];
  if (token.name === 'nullValue') return [NULL, 'null'];
  return token.name === 'trueValue' || token.name === 'falseValue' ? [BOOLEAN, `${token.value}`] : undefined;
}

/**
 * The general JSON reader, on stream-json's tokens: the rows are the items of the array at a dotted path of each
 * document, or the value there if it is no array. With an empty path it is the span scanner's plain twin.
 */
export class TokenReader implements FormatReader {
  done = false;
  private readonly parse: (text: string | symbol) => unknown;
  private readonly builder: TextBatchBuilder;
  private readonly maxRecordSize: number;
  private readonly levels: Level[] = [];
  /** How many levels surround a record; undefined outside the path. */
  private recordDepth: number | undefined;
  private inRecordList = false;
  private afterReturn = false;
  private cells: [name: string, kind: number, text: string][] = [];
  private nested = '';
  private recordSize = 0;
  private found = false;
  private readonly pathsSeen = new Set<string>();

  constructor(
    private readonly context: ReadContext,
    private readonly path: string,
    private line = 1,
  ) {
    this.maxRecordSize = recordSizeLimit(context.options);
    const options = {
      jsonStreaming: true,
      streamValues: false,
      maxDepth: Infinity,
      maxPackedLength: this.maxRecordSize,
    };
    this.parse = streamJson().jsonParser(options) as typeof this.parse;
    this.builder = new TextBatchBuilder(context.fields);
  }

  /** Chunks hold whole characters. */
  push(chunk: Buffer): Iterable<Batch | Damage> {
    return this.read(chunk.toString().match(PIECES) ?? []);
  }

  *end(): Generator<Batch | Damage> {
    if (!this.done) yield* this.read([END_OF_INPUT]);
    if (this.found) yield headerOf([]);
    if (this.done || this.found || this.pathsSeen.size === 0) return;
    throw new ReadFailure(`nothing is at --path ${this.path}; did you mean ${nearest(this.path, this.pathsSeen)}?`);
  }

  private *read(pieces: readonly (string | symbol)[]): Generator<Batch | Damage> {
    for (const piece of pieces) {
      try {
        const { values = [] } = this.parse(piece) as { values?: Token[] };
        for (const token of values) {
          this.take(token);
          if (this.builder.full) yield* this.builder.flush();
        }
      } catch (error) {
        this.done = true;
        this.builder.dropRow();
        yield* this.builder.flush();
        if (error instanceof RangeError) throw recordTooLarge(this.maxRecordSize, this.line);
        if (error instanceof Failure) throw new ReadFailure(error.message, this.line);
        const reason = reasonOf(error).replace(/^Parser (cannot parse input: |has )?/, '');
        const cause =
          piece === END_OF_INPUT ? 'the input is cut off' : `broken JSON: ${reason}; the rest cannot be read`;
        if (this.path !== '' && !this.found) throw new ReadFailure(cause, this.line);
        yield new Damage(cause, this.line, typeof piece === 'string' ? piece.trim() : '');
        return;
      }
      if (typeof piece === 'string' && /[\n\r]$/.test(piece) && !(piece === '\n' && this.afterReturn)) this.line++;
      this.afterReturn = typeof piece === 'string' && piece.endsWith('\r');
    }
    yield* this.builder.flush();
  }

  private take(token: Token): void {
    const { levels } = this;
    const level = levels.at(-1);
    if (token.name === 'keyValue' && level) {
      level.key = token.value;
    } else if (token.name === 'endObject' || token.name === 'endArray') {
      levels.pop();
      this.closeContainer(token.name === 'endArray' ? ']' : '}');
    } else {
      const scalar = scalarOf(token);
      const isArray = token.name === 'startArray';
      if (this.recordDepth === undefined) this.lookForPath(isArray);
      if (scalar) this.takeScalar(...scalar);
      else this.openContainer(isArray);
    }
  }

  private lookForPath(isArray: boolean): void {
    const { levels, path } = this;
    if (levels.length > path.length + 1) return;
    const here = levels.map((level) => (level.isArray ? level.count : level.key)).join('.');
    if (here === path && (path !== '' || levels.length === 0)) {
      this.found = true;
      this.inRecordList = isArray;
      this.recordDepth = levels.length + (isArray ? 1 : 0);
    } else if (
      here &&
      this.pathsSeen.size < MOST_PATHS_REMEMBERED &&
      !levels.some((level) => level.isArray && level.count > 0)
    ) {
      this.pathsSeen.add(here);
    }
  }

  /** 0 for a record itself, 1 for a cell, more inside a cell, and negative outside the records. */
  private get depthInRecord(): number {
    return this.levels.length - (this.recordDepth ?? Infinity);
  }

  private openContainer(isArray: boolean): void {
    if (this.depthInRecord >= 1) this.writeNested(isArray ? '[' : '{');
    if (this.levels.length - (this.recordDepth ?? 0) >= MAX_NESTING) throw nestedTooDeep();
    this.levels.push({ isArray, key: '', count: 0 });
  }

  private closeContainer(closer: string): void {
    if (this.depthInRecord >= 1) this.nested += closer;
    if (this.depthInRecord === 1) this.addCell(NESTED, this.nested);
    this.endValue();
  }

  private takeScalar(kind: number, text: string): void {
    if (this.depthInRecord >= 2) this.writeNested(kind === TEXT ? JSON.stringify(text) : text);
    else if (this.depthInRecord >= 0) this.addCell(kind, text);
    this.endValue();
  }

  private writeNested(json: string): void {
    const { isArray, key, count } = this.levels[this.levels.length - 1];
    if (this.depthInRecord === 1) this.nested = json;
    else this.nested += `${count > 0 ? ',' : ''}${isArray ? '' : `${JSON.stringify(key)}:`}${json}`;
    if (this.recordSize + this.nested.length > this.maxRecordSize) throw recordTooLarge(this.maxRecordSize);
  }

  private addCell(kind: number, text: string): void {
    const level = this.levels[this.levels.length - 1];
    const name = this.depthInRecord === 0 ? 'value' : level.isArray ? `${level.count + 1}` : level.key;
    this.cells.push([name, kind, text]);
    this.recordSize += name.length + text.length + 1;
    if (this.recordSize > this.maxRecordSize) throw recordTooLarge(this.maxRecordSize);
  }

  private endValue(): void {
    const depth = this.depthInRecord;
    if (depth === 0) {
      for (const [name, kind, text] of this.cells) this.builder.addText(this.context.fields.named(name), kind, text);
      this.builder.endRow();
      this.cells = [];
      this.recordSize = 0;
    }
    if (depth === (this.inRecordList ? -1 : 0)) this.recordDepth = undefined;
    const parent = this.levels.at(-1);
    if (parent) parent.count++;
  }
}
