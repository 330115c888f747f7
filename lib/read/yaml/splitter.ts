import { ReadFailure } from '../contract.js';
import { CODE_FENCE } from '../detect/sample.js';
import { splitLines } from '../shared/record-reader.js';

/** These markers cannot occur inside a value, so documents can be split without parsing them. */
const DOCUMENT_START = /^\ufeff?---(?:[ \t]|$)/;
const DOCUMENT_END = /^\.\.\.(?:[ \t]|$)/;
/** Matches a line that may come before a document: a blank line, a comment or a directive. */
export const PROLOGUE_LINE = /^(?:%|\s*(?:#|$))/;

/** True for a Markdown code fence around the YAML. An indented one is part of a value. */
export function isOuterFence(line: string): boolean {
  return line[0] === '`' && CODE_FENCE.test(line);
}

export interface DocumentText {
  /** The document's source, with LF as its line ends. */
  text: string;
  firstLine: number;
}

/** Splits a YAML stream into documents. */
export class DocumentSplitter {
  private lines: string[] = [];
  private unfinished = '';
  /** The size in bytes of `lines`, and of `unfinished`. */
  private size = 0;
  private unfinishedSize = 0;
  private hasBegun = false;
  private isFenced = false;

  constructor(
    private firstLine: number,
    private readonly maxBytes: number,
  ) {}

  /** `chunk` must hold whole characters. Throws as soon as a document is too large. */
  *push(chunk: Buffer): Generator<DocumentText> {
    const text = chunk.toString();
    // A CR at the very end may be the first half of a CRLF.
    const end = Math.max(text.lastIndexOf('\n'), text.slice(0, -1).lastIndexOf('\r')) + 1;
    if (end > 0) {
      const lines = splitLines(this.unfinished + text.slice(0, end));
      this.unfinished = '';
      this.unfinishedSize = 0;
      for (const line of lines) yield* this.add(line);
    }
    this.unfinished += text.slice(end);
    this.unfinishedSize += Buffer.byteLength(text.slice(end));
    this.checkSize(this.size + this.unfinishedSize);
  }

  *end(): Generator<DocumentText> {
    for (const line of splitLines(this.unfinished)) yield* this.add(line);
    if (this.hasBegun) yield this.take();
  }

  private *add(text: string): Generator<DocumentText> {
    const isFence = (this.isFenced || !this.hasBegun) && isOuterFence(text);
    if (isFence) this.isFenced = !this.isFenced;
    const line = isFence ? '' : text;
    if (this.hasBegun && DOCUMENT_START.test(line)) yield this.take();
    this.lines.push(line);
    this.size += Buffer.byteLength(line) + 1;
    this.checkSize(this.size);
    this.hasBegun ||= !PROLOGUE_LINE.test(line);
    if (DOCUMENT_END.test(line)) yield this.take();
  }

  private checkSize(size: number): void {
    if (size <= this.maxBytes) return;
    const limit = `${Math.floor(this.maxBytes / 2 ** 20)} MiB`;
    throw new ReadFailure(
      `a YAML document is larger than ${limit}; split it with --- lines, convert it to JSON, or raise the limit with --max-record-size`,
      this.firstLine,
    );
  }

  private take(): DocumentText {
    const { lines, firstLine } = this;
    this.firstLine += lines.length;
    this.lines = [];
    this.size = 0;
    this.hasBegun = false;
    return { text: `${lines.join('\n')}\n`, firstLine };
  }
}
