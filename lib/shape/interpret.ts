// Infers the meaning (size, duration, date...) of the columns that later stages sort, compare or aggregate, and records
// it in their cells' tags. A column has one meaning for the whole run, whatever inputs its cells come from.

import { Failure, plural } from '../base/failure.js';
import { Batch } from '../batch/batch.js';
import type { Column, Field } from '../batch/column.js';
import { compactCopy, detachedFrom } from '../batch/gather.js';
import { RowStore } from '../batch/row-store.js';
import { type Stage, TURN } from '../batch/stage.js';
import { NUMERAL, TEXT } from '../kernel/constants/tags.js';
import type { Kernel } from '../kernel/kernel.js';
import type { Reporter } from '../read/contract.js';
import type { Findings } from '../read/findings.js';
import { cellValueAt } from '../value/meaning/cell-value.js';
import { Evidence } from '../value/meaning/evidence.js';
import { hasDigit } from '../value/meaning/guess.js';
import { isNullPlaceholder, meaningNamed, type TypeName, withMeaning } from '../value/meaning/meaning.js';
import type { Guess } from '../value/meaning/sample.js';
import { withScalarsUnwrapped } from '../value/meaning/wrapped-scalars.js';
import { columnNamed, itemsOf } from '../value/nested/nested.js';
import { fansOut } from '../value/nested/path.js';
import { readBoolean } from '../value/number/amounts.js';
import { type ColumnUse, MeaningNotes } from './meaning-notes.js';
import { excerptOf } from './where/misses.js';

/** Limits on the rows held in memory. They equal those in table/paginate/look-ahead.ts. */
const MAX_HELD_TEXT_BYTES = 8 * 1024 * 1024;
const MAX_HELD_MEMORY_BYTES = 32 * 1024 * 1024;
/** The most that is held in a temporary file. A larger input goes on from there as a stream does. */
const MAX_SPILLED_BYTES = 4 * 1024 ** 3;
/** How long the input may pause before the held rows are released with the best guess so far. */
const MAX_WAIT_MS = 50;

/** Says which columns need a meaning, and what for. */
export interface MeaningUses {
  names: readonly string[];
  /** Returns how the run uses a column, which decides what notes it gets. */
  useOf?(name: string): ColumnUse;
  /**
   * Set if every column needs a meaning. `used`: something depends on each one, as `--summary` does. `offered`: columns
   * are typed only where possible (type `auto`), so an ambiguous column gets no note unless it is in `names`.
   */
  all?: 'used' | 'offered';
  /** Restricts `all` to the columns for which this returns true. */
  isShown?(name: string): boolean;
  /** Returns the type that the user gave the column, as with `--type`, if any. */
  typeOf(name: string): TypeName | undefined;
  /** True if nothing is shown until the input ends, as with a sort, so the guess can wait for all the values. */
  canWait: boolean;
  /** The columns of `min` and `max`. Even their words must wait, since those are left out among sizes but not among text. */
  extremes?: readonly string[];
  /** Returns false for a column that no later stage reads, so that it need not be held. */
  isNeeded?(name: string): boolean;
  /**
   * True if the meanings are only for conditions and bars. Plain integers and words work there without a meaning, so
   * rows that have only those are not held back.
   */
  onlyConditionsAndBars: boolean;
}

/** The parts of the run that `Interpreter` uses. */
export interface InterpreterState {
  readonly findings: Readonly<Pick<Findings, 'input' | 'fileName' | 'isTyped' | 'locate'>>;
  /** Receives the meaning of each column, by name. */
  readonly meanings: Map<string, Guess>;
}

/** The progress of inferring one column's meaning. */
interface Inference {
  evidence: Evidence;
  notes: MeaningNotes | undefined;
  /** The type that the user gave the column, if any, and its guess if that leaves nothing to infer. */
  type: TypeName | undefined;
  stated: Guess | undefined;
  /** True if held rows are waiting for more of this column's values. */
  isAwaited: boolean;
  /** True once rows that waited for it have gone on. No later rows wait. */
  isReleased: boolean;
}

/** True if the column has a cell that a condition or a bar cannot use correctly until its meaning is known. */
function needsMeaning(column: Column): boolean {
  for (let row = 0; row < column.rows; row++) {
    const kind = column.kind(row);
    if (kind !== TEXT && kind !== NUMERAL) continue;
    const text = column.text(row);
    if (kind === NUMERAL ? !/^-?\d*$/.test(text) : hasDigit(text) || isNullPlaceholder(text) || readBoolean(text))
      return true;
  }
  return false;
}

/** Returns the values to infer from: the individual items for a path such as `sizes[]`, or else the column itself. */
function cellsOf(column: Column): { items: Column; owners?: number[] } {
  return column.field.isDerived && fansOut(column.field.name) ? itemsOf(column) : { items: column };
}

/**
 * Tags the cells of the columns in use with their meaning. Rows are held back from the first cell whose value depends on
 * the guess: to the end of the input if the output waits for that anyway, and otherwise until there are enough values.
 */
export class Interpreter implements Stage<Batch, Batch> {
  /** Held batches are copies, so that the reader can use its buffers again. */
  readonly keepsNothing = true;
  private readonly inferences = new Map<Field, Inference>();
  /** The hidden fields that carry the meanings of paths such as `user.age`, by path. */
  private readonly derived = new Map<string, Field>();
  private held = new RowStore(MAX_HELD_MEMORY_BYTES);
  /** For each held batch, the number of its input. */
  private heldInputs: number[] = [];
  private heldText = 0;
  private heldMemory = 0;
  private rowsSeen = 0;
  /** True once the input has paused, or outgrown the temporary file. From then on no rows are held. */
  private isStreaming = false;
  /** For each column with a user-given type, the cells that could not be read as that type. */
  private readonly misfits = new Map<string, { type: string; count: number; example: string }>();

  constructor(
    private readonly uses: MeaningUses,
    private readonly run: InterpreterState,
    private readonly reporter: Reporter,
    private readonly kernel: Kernel,
  ) {}

  get maxWaitMs(): number | undefined {
    return this.heldInputs.length > 0 && !this.uses.canWait ? MAX_WAIT_MS : undefined;
  }

  *push(given: Batch): Generator<Batch> {
    const batch = this.withEvidenceAdded(given);
    const { input } = this.run.findings;
    const mustWait = !this.isStreaming && [...this.inferences.values()].some(({ isAwaited }) => isAwaited);
    if (mustWait && this.hold(batch, input)) return;
    yield* this.release();
    yield this.tagged(batch, input);
  }

  flushEarly(): Iterable<Batch> {
    this.isStreaming = true;
    return this.release();
  }

  *end(): Generator<Batch> {
    yield* this.release();
    // The rough guesses that a stream went on under may have missed what its last values show.
    for (const { evidence, notes, stated } of this.inferences.values())
      if (!stated && evidence.hasText)
        notes?.check(evidence.guess(this.run.findings.input), evidence, this.run.findings.input);
    this.abandon();
  }

  abandon(): void {
    for (const [name, { type, count, example }] of this.misfits)
      this.reporter.note(`${plural(count, 'cell')} of "${name}" could not be read as ${type}, such as "${example}"`);
    this.misfits.clear();
  }

  dispose(): void {
    this.held.close();
  }

  /** Adds the batch's cells to the evidence, and returns it with a hidden column for each path that is in use. */
  private withEvidenceAdded(batch: Batch): Batch {
    const { names, all, isShown = () => true, canWait, onlyConditionsAndBars, extremes } = this.uses;
    const { findings } = this.run;
    const named = names.flatMap((name) => this.columnToTag(batch, name) ?? []);
    const others = all ? batch.columns.filter(({ field }) => !field.hidden && isShown(field.name)) : [];
    const firstRow = this.rowsSeen;
    this.rowsSeen += batch.rows;
    for (const column of new Set([...named, ...others])) {
      const inference = this.inferenceOf(column.field);
      const { evidence } = inference;
      if (inference.stated) continue;
      const { items: cells, owners } = cellsOf(column);
      const items = named.includes(column) ? withScalarsUnwrapped(cells) : cells;
      const locate = (item: number): string => findings.locate(firstRow + (owners?.[item] ?? item));
      evidence.add(items, { input: findings.input, isTyped: findings.isTyped, locate, kernel: this.kernel });
      const depends = evidence.dependsOnGuess || (evidence.hasText && !!extremes?.includes(column.field.name));
      inference.isAwaited =
        !inference.isReleased &&
        (canWait ? depends && !evidence.isFinal : depends && !evidence.isAmple) &&
        (inference.isAwaited || !onlyConditionsAndBars || canWait || needsMeaning(items));
    }
    const paths = named.filter((column) => !batch.columns.includes(column));
    return paths.length > 0 ? new Batch(batch.rows, [...paths, ...batch.columns]) : batch;
  }

  private columnToTag(batch: Batch, name: string): Column | undefined {
    const column = columnNamed(batch, name, this.kernel);
    if (!column || batch.columns.includes(column)) return column;
    const field = this.derived.get(name) ?? { name, rank: -Number.MAX_SAFE_INTEGER, hidden: true, isDerived: true };
    this.derived.set(name, field);
    return column.as(field);
  }

  private inferenceOf(field: Field): Inference {
    let inference = this.inferences.get(field);
    if (!inference) {
      const { name } = field;
      const { typeOf, useOf, all, names } = this.uses;
      const type = typeOf(name);
      const meaning = type && meaningNamed(type);
      const getsNotes = all !== 'offered' || names.includes(name);
      inference = {
        type,
        stated: meaning && { meaning, label: meaning.name },
        evidence: new Evidence(name, type === 'time'),
        notes: getsNotes ? new MeaningNotes(name, useOf?.(name) ?? {}, this.reporter) : undefined,
        isAwaited: false,
        isReleased: false,
      };
      if (field.partition) inference.evidence.settleOn(field.partition);
      this.inferences.set(field, inference);
    }
    return inference;
  }

  /** Holds a copy of the batch, and returns true; or returns false if there is no room for it. */
  private hold(batch: Batch, input: number): boolean {
    const { canWait, isNeeded = () => true } = this.uses;
    const columns = batch.columns.filter(({ field }) => field.isDerived || isNeeded(field.name));
    const part = new Batch(batch.rows, columns);
    const isFull = canWait
      ? this.heldMemory >= MAX_SPILLED_BYTES
      : this.heldText + batch.textBytes >= MAX_HELD_TEXT_BYTES ||
        this.heldMemory + batch.memory >= MAX_HELD_MEMORY_BYTES;
    if (isFull) {
      this.isStreaming = canWait;
      return false;
    }
    // A library caller's values are not in a reader's buffers, and a batch that goes whole to the file is copied there.
    const isCopied = this.heldMemory >= MAX_HELD_MEMORY_BYTES && columns.length === batch.columns.length;
    const { kernel } = this;
    const pack = (): Batch => detachedFrom(kernel, compactCopy(part, kernel));
    const copy = isCopied || columns.some(({ originals }) => originals) ? part : kernel.outsideRegions(pack);
    try {
      this.held.append(copy);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      // Without a temporary file the run can still go on, with a note if a later value contradicts the guess.
      this.isStreaming = true;
      return false;
    }
    this.heldInputs.push(input);
    this.heldText += copy.textBytes;
    this.heldMemory += copy.memory;
    return true;
  }

  private *release(): Generator<Batch> {
    for (const inference of this.inferences.values()) {
      inference.isReleased ||= inference.isAwaited;
      inference.isAwaited = false;
    }
    const { held, heldInputs } = this;
    if (heldInputs.length === 0) return;
    for (const { evidence } of this.inferences.values()) evidence.guess();
    this.heldInputs = [];
    this.heldText = this.heldMemory = 0;
    let at = 0;
    for (const batch of held.batches()) {
      yield this.tagged(batch, heldInputs[at++]);
      yield TURN;
    }
    held.close();
    this.held = new RowStore(MAX_HELD_MEMORY_BYTES);
  }

  private tagged(batch: Batch, input: number): Batch {
    const columns = batch.columns.map((column) => {
      const inference = this.inferences.get(column.field);
      if (!inference || (!inference.stated && !inference.evidence.hasText && inference.type !== 'time')) return column;
      const { evidence, notes, type, stated } = inference;
      const guess = stated ?? evidence.guess(input, true);
      this.run.meanings.set(column.field.name, guess);
      if (!stated) notes?.check(guess, evidence, input);
      const isStated = type !== undefined && type !== 'auto';
      const tagged = guess.meaning ? withMeaning(column, guess.meaning, isStated, guess.provesPoint) : column;
      if (isStated && type !== 'text') this.countMisfits(tagged, type);
      return tagged;
    });
    return new Batch(batch.rows, columns);
  }

  private countMisfits(column: Column, type: string): void {
    const { name } = column.field;
    for (let row = 0; row < column.rows; row++) {
      if (column.kind(row) !== TEXT || typeof cellValueAt(column, row) !== 'string') continue;
      const misfit = this.misfits.get(name) ?? { type, count: 0, example: excerptOf(column.text(row)) };
      misfit.count++;
      this.misfits.set(name, misfit);
    }
  }
}
