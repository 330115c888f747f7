import { CLOSE_BRACE, CLOSE_BRACKET, COMMA, isOpener, OPEN_BRACKET, QUOTE } from '../../../base/ascii.js';
import type { PathSuffix } from '../../../value/nested/path.js';
import { stepAllInto, stepTo } from '../../../value/nested/path.js';
import { MAX_NESTING, nestedTooDeep } from '../../contract.js';
import type { ValueScanner } from '../value-scanner.js';
import type { RowsAt } from './find-rows.js';

/** An object or array that is open around the walker. */
interface Level {
  isArray: boolean;
  /** Its own path, in which `[]` stands for any index. */
  steps: PathSuffix;
  /** What is left, inside it, of the paths to the rows and to their names. */
  toRows: readonly PathSuffix[];
  toNames: readonly PathSuffix[];
  /** Its items are the rows. */
  holdsRows: boolean;
  /** The key by which a `*` at the end of the path reached it. */
  rowKey: string | undefined;
  count: number;
  needsComma: boolean;
}

/** A value that the walker leaves to its caller, who scans it and then calls `pass`. */
export interface Stop {
  at: number;
  what: 'row' | 'columns' | 'names';
  rowKey?: string;
  /** It is an item of an array of rows, and so are those that follow it. */
  isItem?: boolean;
}

/** Called for each value that is neither a row nor inside one. Containers have no `read`, unless they are empty. */
export type Watcher = (steps: PathSuffix, read: (() => string) | undefined) => void;

/**
 * Walks through the documents in the scanner's input, token by token, to the values at a path. It keeps only the levels
 * that are open, so what it passes by can be of any size. A step that runs out of input is taken again from its start.
 */
export class Walker {
  /** Where the last whole step ended, and on what line. */
  at = 0;
  line = 0;
  found = false;
  private readonly levels: Level[] = [];

  constructor(
    private readonly scanner: ValueScanner,
    private readonly rows: RowsAt,
    private readonly watch: Watcher,
  ) {}

  get isInsideDocument(): boolean {
    return this.levels.length > 0;
  }

  /** The next stop; or, as the scanner gives them, the place of a fault, which at `limit` is only the end of the input. */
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
        return scanner.fault(at, `"," or "${String.fromCharCode(closer)}"`);
      if (at >= limit) return scanner.fault(at, 'a value');
      if (level && bytes[at] === closer) {
        if (level.count === 0 && !level.holdsRows) this.watch(level.steps, () => (level.isArray ? '[]' : '{}'));
        levels.pop();
        this.pass(at + 1);
      } else if (level?.holdsRows) {
        return { at, what: 'row', rowKey: level.rowKey, isItem: true };
      } else {
        const stop = this.enter(level, at, final ? Infinity : limit);
        if (stop !== undefined) return stop;
      }
    }
  }

  /** Takes the value that ends here as done. */
  pass(end: number): void {
    const level = this.levels.at(-1);
    this.at = end;
    this.line = this.scanner.lines;
    if (!level) return;
    level.count++;
    level.needsComma = true;
  }

  /** Takes one step into a member, an item or a document. */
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
    if (at >= limit) return scanner.fault(at, 'a value');
    const toRows = parent ? stepAllInto(parent.toRows, key) : rows.rests;
    const toNames = parent ? stepAllInto(parent.toNames, key) : rows.names ? [rows.names.steps] : [];
    const steps = parent ? parent.steps + (parent.isArray ? '[]' : stepTo(key)) : '';
    const rowKey = parent && !parent.isArray && parent.toRows.includes('.*') ? key : undefined;
    const isArray = bytes[at] === OPEN_BRACKET;
    const opens = isOpener(bytes[at]);
    // Where the path is a guess, `"items": null` on some page is one of its other values.
    const isTarget = toRows.includes('') && (opens || !rows.wrapper || rowKey !== undefined);
    this.found ||= isTarget;
    if (isTarget && !isArray) return { at, what: rows.form === 'columns' ? 'columns' : 'row', rowKey };
    if (isArray && toNames.includes('')) return { at, what: 'names' };
    if (opens) {
      if (this.levels.length >= MAX_NESTING) throw nestedTooDeep();
      if (!isTarget) this.watch(steps, undefined);
      this.levels.push({ isArray, steps, toRows, toNames, holdsRows: isTarget, rowKey, count: 0, needsComma: false });
      this.at = at + 1;
      this.line = scanner.lines;
      return undefined;
    }
    const end = scanner.scalar(at);
    // A number at the end of the input may yet go on.
    if (end < 0 || end >= limit) return end < 0 ? end : scanner.fault(end, 'a value');
    const text = (): string => bytes.toString('utf8', at, end);
    this.watch(steps, bytes[at] === QUOTE ? () => JSON.parse(text()) : text);
    this.pass(end);
    return undefined;
  }
}
