import { CLOSE_BRACE, CLOSE_BRACKET, COMMA, isOpener, OPEN_BRACKET, QUOTE } from '../../../base/ascii.js';
import { type PathSuffix, stepAllInto, stepTo } from '../../../value/nested/path.js';
import { MAX_NESTING_DEPTH, nestedTooDeep } from '../../contract.js';
import type { ValueScanner } from '../value-scanner.js';
import type { RowLocation } from './find-rows.js';

/** An object or array that the walker is currently inside. */
interface Level {
  isArray: boolean;
  /** The path to this container, with `[]` for any array index. */
  steps: PathSuffix;
  /** The remaining steps from this container to the rows (`toRows`) and to their column names (`toNames`). */
  toRows: readonly PathSuffix[];
  toNames: readonly PathSuffix[];
  /** True if this is an array whose items are the rows. */
  holdsRows: boolean;
  /** The key of this container in its parent, if a final `*` in the path matched that key. */
  rowKey: string | undefined;
  count: number;
  needsComma: boolean;
}

/** A value at which the walker stops. The caller scans the value and then calls `advance` with its end. */
export interface Stop {
  at: number;
  what: 'row' | 'columns' | 'names' | 'resource';
  rowKey?: string;
  /** True if the value is an item of an array of rows, so that the items after it are rows too. */
  isItem?: boolean;
}

/**
 * Called with the path of each value outside the rows. `read` returns the text of a scalar, and is undefined for a
 * container. An empty container is reported a second time, with a `read` that returns `[]` or `{}`.
 */
export type Watcher = (steps: PathSuffix, read: (() => string) | undefined) => void;

/**
 * Walks the documents in the scanner's buffer token by token, stopping at the values at a path. It stores only the
 * stack of open containers, so skipped values can be of any size. A step that runs out of input is retried from its
 * start.
 */
export class Walker {
  /** The position at which the last complete step ended. `line` is its line number. */
  at = 0;
  line = 0;
  /** True once the path has matched a value. */
  found = false;
  private readonly levels: Level[] = [];

  constructor(
    private readonly scanner: ValueScanner,
    private readonly rows: RowLocation,
    private readonly watch: Watcher,
  ) {}

  get isInsideDocument(): boolean {
    return this.levels.length > 0;
  }

  /**
   * Returns the next value for the caller to scan, or `~position` on a syntax error. An error at `limit` only means
   * that the buffer is exhausted. `final` is true if no more input will come.
   */
  next(limit: number, final: boolean): Stop | number {
    const { scanner, levels } = this;
    const { bytes } = scanner;
    for (;;) {
      scanner.lines = this.line;
      const level = levels.at(-1);
      let at = level ? scanner.space(this.at) : scanner.spaceBetweenDocuments(this.at);
      const closer = level?.isArray ? CLOSE_BRACKET : CLOSE_BRACE;
      if (level?.needsComma && bytes[at] === COMMA) at = scanner.space(at + 1);
      else if (level?.needsComma && bytes[at] !== closer)
        return scanner.syntaxError(at, `"," or "${String.fromCharCode(closer)}"`);
      if (at >= limit) return scanner.syntaxError(at, 'a value');
      if (level && bytes[at] === closer) {
        if (level.count === 0 && !level.holdsRows) this.watch(level.steps, () => (level.isArray ? '[]' : '{}'));
        levels.pop();
        this.advance(at + 1);
      } else if (level?.holdsRows) {
        if (this.rows.form === 'otlp') return { at, what: 'resource' };
        return { at, what: 'row', rowKey: level.rowKey, isItem: true };
      } else {
        const stop = this.enter(level, at, final ? Infinity : limit);
        if (stop !== undefined) return stop;
      }
    }
  }

  /** Moves past the current value, which ends at `end`. */
  advance(end: number): void {
    const level = this.levels.at(-1);
    this.at = end;
    this.line = this.scanner.lines;
    if (!level) return;
    level.count++;
    level.needsComma = true;
  }

  /**
   * Handles the member, item or document at `start`. Returns a `Stop` if the caller must scan it, `~position` on a
   * syntax error, or undefined after entering a container or skipping a scalar.
   */
  private enter(parent: Level | undefined, start: number, limit: number): Stop | number | undefined {
    const { scanner, rows } = this;
    const { bytes } = scanner;
    let at = start;
    let key = `${parent?.count}`;
    if (parent && !parent.isArray) {
      at = scanner.key(start);
      if (at < 0) return at;
      key = scanner.keyText(start);
      at = scanner.space(at);
    }
    if (at >= limit) return scanner.syntaxError(at, 'a value');
    const toRows = parent ? stepAllInto(parent.toRows, key) : rows.suffixes;
    const toNames = parent ? stepAllInto(parent.toNames, key) : rows.names ? [rows.names.steps] : [];
    const steps = parent ? parent.steps + (parent.isArray ? '[]' : stepTo(key)) : '';
    const rowKey = parent && !parent.isArray && parent.toRows.includes('.*') ? key : undefined;
    const isArray = bytes[at] === OPEN_BRACKET;
    const opens = isOpener(bytes[at]);
    // If the path was detected rather than given, a scalar there, such as `"items": null` on one page, is not a row.
    const isTarget = toRows.includes('') && (opens || !rows.wrapper || rowKey !== undefined);
    this.found ||= isTarget;
    if (isTarget && !isArray) return { at, what: rows.form === 'columns' ? 'columns' : 'row', rowKey };
    if (isArray && toNames.includes('')) return { at, what: 'names' };
    if (opens) {
      if (this.levels.length >= MAX_NESTING_DEPTH) throw nestedTooDeep();
      if (!isTarget) this.watch(steps, undefined);
      this.levels.push({ isArray, steps, toRows, toNames, holdsRows: isTarget, rowKey, count: 0, needsComma: false });
      this.at = at + 1;
      this.line = scanner.lines;
      return undefined;
    }
    const end = scanner.scalar(at);
    // A number at the end of the buffer may have more digits to come.
    if (end < 0 || end >= limit) return end < 0 ? end : scanner.syntaxError(end, 'a value');
    const text = (): string => bytes.toString('utf8', at, end);
    this.watch(steps, bytes[at] === QUOTE ? () => JSON.parse(text()) : text);
    this.advance(end);
    return undefined;
  }
}
