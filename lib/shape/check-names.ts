// Checks that the columns named in the options exist in the input, so that a typo is reported with a suggestion.
import { Failure } from '../base/failure.js';
import { listNames, nearest } from '../base/nearest.js';
import type { Batch } from '../batch/batch.js';
import type { Stage } from '../batch/stage.js';
import type { Reporter } from '../read/contract.js';
import { columnNamed, itemsOf, namesInside } from '../value/nested/nested.js';
import { fansOut, isInside } from '../value/nested/path.js';
import { isPattern, matchingPaths, selectsColumn, withoutLeadingDot } from './select.js';

/**
 * Returns the error message for an unknown column. It suggests one of the `known` names if one is close, and otherwise
 * lists them. `mayBeText` is true if the user may have forgotten to quote a string, as in `level == error`; the message
 * then says so.
 */
export function unknownColumnMessage(name: string, known: Iterable<string>, mayBeText: boolean): string {
  const names = [...known];
  const problem = `no column ${isPattern(name) ? 'matches' : 'is named'} "${name}"`;
  const quoting = mayBeText ? ' Text goes in quotes' : '';
  const suggestion = nearest(name, names);
  if (suggestion !== undefined) return `${problem}; did you mean "${suggestion}"?${quoting}`;
  // The list comes last, as the viewer cuts a long message. For a path, the keys beside it lead the list.
  const parent = name.slice(0, name.lastIndexOf('.') + 1);
  const list = listNames([...names.filter((each) => each.startsWith(parent)), ...names], '--schema lists all');
  return `${problem}${quoting && `.${quoting}`}${list && `; the columns are ${list}`}`;
}

/** True if the name, path or pattern that the user gave matches a column of the batch or a value nested in one. */
function appearsIn(batch: Batch, given: string, flattened: boolean): boolean {
  const name = withoutLeadingDot(batch, given);
  if (batch.columns.some(({ field }) => selectsColumn(name, field.name, flattened))) return true;
  return matchingPaths(batch, name).length > 0;
}

export interface NameCheckContext {
  /**
   * True if the input's header or schema, if it has one, lists every column. False with several inputs, for example.
   */
  oneSchema(): boolean;
  /** True if a second schema, with other columns, may follow in the same input, as in concatenated Arrow streams. */
  mayHaveMoreSchemas(): boolean;
  /** Names in `--where` that may be strings without their quotes, such as `error` in `level == error`. */
  bareWords: readonly string[];
  /** Names that also match the columns flattened out of them, as `user` matches `user.id` under `--flatten`. */
  parents: readonly string[];
}

/**
 * The most memory used to hold rows back while a missing column could still appear in a later schema. Holding them
 * means that a mistyped name gives an error and no table.
 */
const MAX_HELD_BYTES = 16 * 1024 * 1024;
/** How long the input may pause before the held rows are released. */
const MAX_WAIT_MS = 200;

/**
 * Reports columns that the user named but the input never had. A name missing from a header or schema is an error. In
 * input without one, such as NDJSON, it is a warning at the end. Batches pass through unchanged.
 */
export class NameCheck implements Stage<Batch, Batch> {
  /** The user's names that have not matched anything yet. */
  private readonly unseen: Set<string>;
  /** The names and paths found in the input, for "did you mean" suggestions. */
  private readonly known = new Set<string>();
  /** The user's names that the input's header or schema lacks. Such a name is an error if it stays in `unseen`. */
  private undeclared: string[] = [];
  /** The batches held back. Undefined once they are released, after which nothing more is held. */
  private held: Batch[] | undefined = [];
  private heldMemory = 0;
  private isFirst = true;
  private sawRows = false;

  constructor(
    names: Iterable<string>,
    private readonly context: NameCheckContext,
    private readonly reporter: Reporter,
  ) {
    this.unseen = new Set(names);
  }

  get keepsNothing(): boolean {
    return !this.held?.length;
  }

  get maxWaitMs(): number | undefined {
    return this.held?.length ? MAX_WAIT_MS : undefined;
  }

  push(batch: Batch): Batch[] {
    for (const name of this.unseen) {
      if (appearsIn(batch, name, this.context.parents.includes(name))) this.unseen.delete(name);
    }
    if (this.unseen.size > 0) {
      const fields = batch.columns.map(({ field }) => field).filter(({ hidden }) => !hidden);
      for (const { name } of fields) this.known.add(name);
      if (this.isFirst && this.context.oneSchema() && fields.some(({ declared }) => declared))
        this.undeclared = [...this.unseen];
      this.undeclared = this.undeclared.filter((name) => !fields.some((field) => isInside(name, field.name)));
      if (!this.context.mayHaveMoreSchemas()) this.throwIfUndeclared();
      if (!this.sawRows) this.learnPaths(batch);
    }
    this.isFirst = false;
    this.sawRows ||= batch.rows > 0;
    if (!this.held) return [batch];
    this.held.push(batch);
    this.heldMemory += batch.memory;
    return this.firstUndeclared() !== undefined && this.heldMemory < MAX_HELD_BYTES ? [] : this.flushEarly();
  }

  flushEarly(): Batch[] {
    const { held = [] } = this;
    const absent = this.held && this.firstUndeclared();
    if (absent !== undefined) this.reporter.note(`so far ${this.messageFor(absent)}`);
    this.held = undefined;
    return held;
  }

  end(): Batch[] {
    if (this.held) this.throwIfUndeclared();
    this.abandon();
    return [];
  }

  abandon(): void {
    for (const name of this.unseen) {
      if (this.undeclared.includes(name)) this.reporter.fail(this.messageFor(name));
      else if (this.sawRows) this.reporter.warn(this.messageFor(name));
    }
  }

  private firstUndeclared(): string | undefined {
    return this.undeclared.find((name) => this.unseen.has(name));
  }

  private throwIfUndeclared(): void {
    const absent = this.firstUndeclared();
    if (absent === undefined) return;
    const message = this.messageFor(absent);
    this.unseen.clear();
    throw new Failure(message);
  }

  /** Adds nested keys to the suggestions: for an unmatched `user.nmae`, the path of every key inside `user`. */
  private learnPaths(batch: Batch): void {
    for (const name of this.unseen) {
      const parent = name.slice(0, Math.max(0, name.lastIndexOf('.')));
      const column = parent && columnNamed(batch, parent);
      if (!column) continue;
      for (const key of namesInside(fansOut(parent) ? itemsOf(column).items : column))
        this.known.add(`${parent}.${key}`);
    }
  }

  private messageFor(name: string): string {
    return unknownColumnMessage(name, this.known, this.context.bareWords.includes(name));
  }
}
