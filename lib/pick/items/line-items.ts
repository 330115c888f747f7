import { isUtf8 } from 'node:buffer';
import { eachWithRegexLimit } from '../../base/regex-limit.js';
import type { ColorDepth } from '../../text/color.js';
import { cut, cutAround, pad } from '../../text/cut.js';
import { stripEscapes } from '../../text/escapes.js';
import { stripStyles } from '../../text/foreign-styles.js';
import { highlight } from '../../text/highlight.js';
import { makeSafe } from '../../text/safe.js';
import { openStyle, styled } from '../../text/style.js';
import { expandTabs } from '../../text/tabs.js';
import { displayWidth } from '../../text/width.js';
import { type FieldRange, FieldSplitter, isFieldList, parseFieldRanges } from '../match/fields.js';
import { FIELD_SEPARATOR, type Matcher } from '../match/matcher.js';
import type { MatchedText } from '../match/tiebreak.js';
import { type ItemDrawing, type Items, MATCH_STYLE } from './items.js';
import { LineList } from './line-list.js';

/** Only this many bytes of an item are drawn, although all of it is searched and printed. */
const MAX_DRAWN_BYTES = 4096;
const MAX_MEASURED_ITEMS = 5000;

export interface LineOptions {
  /** True if items end in a NUL byte instead of a newline. */
  read0?: boolean;
  ansi?: boolean;
  /** The field delimiter, as the source of a regular expression. */
  delimiter?: string;
  /** The fields to search. They are numbered after `withNth` has been applied. */
  nth?: readonly FieldRange[];
  /** The fields to show. */
  withNth?: readonly FieldRange[];
  headerLines?: number;
}

/** Items that are lines of text. */
export class LineItems implements Items {
  readonly raw: LineList;
  readonly haystack: LineList;
  readonly hasFields: boolean;
  private readonly headerLines: LineList;
  private readonly splitter: FieldSplitter;
  private readonly terminator: number;
  private measured = { count: 0, widest: 0 };

  constructor(
    private readonly options: LineOptions,
    private readonly depth: ColorDepth,
  ) {
    this.terminator = options.read0 ? 0 : 0x0a;
    this.raw = new LineList(this.terminator);
    this.headerLines = new LineList(this.terminator);
    this.haystack = options.ansi || options.nth || options.withNth ? new LineList() : this.raw;
    this.hasFields = options.nth !== undefined;
    this.splitter = new FieldSplitter(options.delimiter);
  }

  feed(chunk: Buffer): void {
    let start = 0;
    while (start < chunk.length && this.headerLines.count < (this.options.headerLines ?? 0)) {
      const end = chunk.indexOf(this.terminator, start) + 1 || chunk.length;
      this.headerLines.feed(chunk.subarray(start, end));
      start = end;
    }
    this.raw.feed(chunk.subarray(start));
    this.updateHaystack();
  }

  addAll(lines: readonly string[]): void {
    this.raw.addAll(lines);
    this.updateHaystack();
  }

  finish(): void {
    this.raw.finish();
    this.updateHaystack();
  }

  /**
   * True if the searched text is derived from each line (`--ansi`, `--nth`, `--with-nth`). That is slower, so input
   * should then be fed in small chunks.
   */
  get isRewritten(): boolean {
    return this.haystack !== this.raw;
  }

  /** Adds the searchable text of the new lines in `raw` to `haystack`, if the two are separate lists. */
  private updateHaystack(): void {
    const { haystack, raw, options } = this;
    if (!this.isRewritten) return;
    const searched: string[] = [];
    const step = (at: number): void => {
      const line = this.plain(haystack.count + at);
      const fields = options.nth && this.splitter.locate(line, options.nth);
      searched[at] =
        fields?.map(({ start, contentEnd }) => line.slice(start, contentEnd)).join(FIELD_SEPARATOR) ?? line;
    };
    for (const _ of eachWithRegexLimit(this.splitter.slowPattern, raw.count - haystack.count, step));
    haystack.addAll(searched);
  }

  private plain(index: number): string {
    const shown = this.shown(this.raw.line(index).toString());
    return this.options.ansi ? stripStyles(shown) : shown;
  }

  private shown(line: string): string {
    return this.options.withNth ? this.splitter.extract(line, this.options.withNth) : line;
  }

  private safe(line: Buffer, withColor = this.depth > 0): string {
    const escapes = this.options.ansi ? (withColor ? 'keep' : 'drop') : 'show';
    return makeSafe(expandTabs(this.shown(line.toString('utf8', 0, MAX_DRAWN_BYTES).replace(/\r$/, ''))), { escapes });
  }

  widest(): number {
    const { measured, raw } = this;
    // The width of a grid's columns is measured on the first items only, so that no frame takes long to draw.
    for (; measured.count < Math.min(raw.count, MAX_MEASURED_ITEMS); measured.count++) {
      measured.widest = Math.max(measured.widest, displayWidth(this.safe(raw.line(measured.count))));
    }
    return measured.widest;
  }

  surroundingLines(width: number): { above: string[]; below: string[] } {
    const header = (index: number): string =>
      styled(cut(this.safe(this.headerLines.line(index)), width), { bold: true }, this.depth);
    return { above: Array.from({ length: this.headerLines.count }, (_, index) => header(index)), below: [] };
  }

  private matchOffsets(plain: string, matcher: Matcher, takesLast = false): number[][] {
    const { nth } = this.options;
    const ranges = nth ? this.splitter.locate(plain, nth) : [{ start: 0, contentEnd: plain.length }];
    return ranges.flatMap(({ start, contentEnd }) => {
      const terms = matcher.matchOffsets(plain.slice(start, contentEnd), undefined, takesLast);
      return terms.map((termOffsets) => termOffsets.map((offset) => start + offset));
    });
  }

  matchedText(index: number, matcher: Matcher, takesLast: boolean): MatchedText {
    const text = this.plain(index);
    return { text, places: this.matchOffsets(text, matcher, takesLast) };
  }

  draw(index: number, { width, style, matcher }: ItemDrawing): string {
    const safe = this.safe(this.raw.line(index));
    const marks = new Set(this.matchOffsets(stripEscapes(safe), matcher).flat());
    const marked = highlight(safe, marks, openStyle(MATCH_STYLE, this.depth));
    return styled(pad(cutAround(marked, Math.max(0, ...marks), width), width), style, this.depth);
  }

  spoken(index: number): string {
    return this.safe(this.raw.line(index), false);
  }

  /** Returns the input line. With `--ansi` its colour codes are removed, as in fzf. */
  original(index: number): Buffer {
    const line = this.raw.line(index);
    return this.options.ansi ? transformAsText(line, stripStyles) : line;
  }

  part(index: number, name: string): Buffer | undefined {
    if (!isFieldList(name)) return undefined;
    return transformAsText(this.original(index), (text) => this.splitter.extract(text, parseFieldRanges(name)));
  }
}

/**
 * Applies a string function to a line. A line that is not valid UTF-8 is decoded as Latin-1, which preserves its bytes.
 */
function transformAsText(line: Buffer, change: (text: string) => string): Buffer {
  const encoding = isUtf8(line) ? 'utf8' : 'latin1';
  return Buffer.from(change(line.toString(encoding)), encoding);
}
