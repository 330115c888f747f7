import { Failure } from '../base/failure.js';
import { nearest } from '../base/nearest.js';
import type { Batch } from '../batch/batch.js';
import type { Stage } from '../batch/stage.js';
import type { Reporter } from '../read/contract.js';
import { columnNamed, itemsOf, keysInside } from '../value/nested/nested.js';
import { fansOut, isInside } from '../value/nested/path.js';
import { covers, isPattern, pathsFitting, undotted } from './select.js';

/** The message for a name that is none of the `known` ones. `mayBeText`: it stands where text in quotes could. */
export function noSuchColumn(name: string, known: Iterable<string>, mayBeText: boolean): string {
  const suggestion = nearest(name, known);
  const instead = suggestion === undefined ? '' : `; did you mean "${suggestion}"?`;
  return `no column ${isPattern(name) ? 'matches' : 'is named'} "${name}"${instead}${mayBeText ? ' Text goes in quotes' : ''}`;
}

function appearsIn(batch: Batch, typed: string, flattened: boolean): boolean {
  const name = undotted(batch, typed);
  if (batch.columns.some(({ field }) => covers(name, field.name, flattened))) return true;
  return pathsFitting(batch, name).length > 0;
}

export interface NameNotes {
  /** Whether a header or schema names every column there will be. */
  oneSchema(): boolean;
  /** Unless another such schema follows it. */
  mayHaveMoreSchemas(): boolean;
  /** Names that may be meant as text. */
  bareWords: readonly string[];
  /** Names that may stand for the columns flattened out of them. */
  parents: readonly string[];
}

/** While a later schema may yet bring a name, rows are held up to this much, so that a slip still prints no table. */
const MAX_HELD = 16 * 1024 * 1024;
const MAX_WAIT_MS = 200;

/** Reports the columns that the user named and the input never had. Batches pass through unchanged. */
export class NameCheck implements Stage<Batch, Batch> {
  private readonly unseen: Set<string>;
  private readonly known = new Set<string>();
  /** Names that no schema has had so far. */
  private undeclared: string[] = [];
  private held: Batch[] | undefined = [];
  private heldMemory = 0;
  private isFirst = true;
  private sawRows = false;

  constructor(
    names: Iterable<string>,
    private readonly notes: NameNotes,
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
      if (appearsIn(batch, name, this.notes.parents.includes(name))) this.unseen.delete(name);
    }
    if (this.unseen.size > 0) {
      const fields = batch.columns.map(({ field }) => field).filter(({ hidden }) => !hidden);
      for (const { name } of fields) this.known.add(name);
      if (this.isFirst && this.notes.oneSchema() && fields.some(({ declared }) => declared))
        this.undeclared = [...this.unseen];
      this.undeclared = this.undeclared.filter((name) => !fields.some((field) => isInside(name, field.name)));
      if (!this.notes.mayHaveMoreSchemas()) this.refuseUndeclared();
      if (!this.sawRows) this.learnPaths(batch);
    }
    this.isFirst = false;
    this.sawRows ||= batch.rows > 0;
    if (!this.held) return [batch];
    this.held.push(batch);
    this.heldMemory += batch.memory;
    return this.firstUndeclared() !== undefined && this.heldMemory < MAX_HELD ? [] : this.flushEarly();
  }

  flushEarly(): Batch[] {
    const { held = [] } = this;
    const absent = this.held && this.firstUndeclared();
    if (absent !== undefined) this.reporter.note(`so far ${this.complaint(absent)}`);
    this.held = undefined;
    return held;
  }

  end(): Batch[] {
    if (this.held) this.refuseUndeclared();
    this.abandon();
    return [];
  }

  abandon(): void {
    for (const name of this.unseen) {
      if (this.undeclared.includes(name)) this.reporter.fail(this.complaint(name));
      else if (this.sawRows) this.reporter.warn(this.complaint(name));
    }
  }

  private firstUndeclared(): string | undefined {
    return this.undeclared.find((name) => this.unseen.has(name));
  }

  private refuseUndeclared(): void {
    const absent = this.firstUndeclared();
    if (absent === undefined) return;
    const complaint = this.complaint(absent);
    this.unseen.clear();
    throw new Failure(complaint);
  }

  private learnPaths(batch: Batch): void {
    for (const name of this.unseen) {
      const parent = name.slice(0, Math.max(0, name.lastIndexOf('.')));
      const column = parent && columnNamed(batch, parent);
      if (!column) continue;
      for (const key of keysInside(fansOut(parent) ? itemsOf(column).items : column))
        this.known.add(`${parent}.${key}`);
    }
  }

  private complaint(name: string): string {
    return noSuchColumn(name, this.known, this.notes.bareWords.includes(name));
  }
}
