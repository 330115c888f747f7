// Infers the meaning (size, duration, date...) of the columns that later stages sort, compare or aggregate, and records
// it in their cells' tags.
import { plural } from '../base/failure.js';
import { Batch } from '../batch/batch.js';
import { type Column, type Field, NUMERAL, TEXT } from '../batch/column.js';
import type { Stage } from '../batch/stage.js';
import type { Kernel } from '../kernel/kernel.js';
import type { Reporter } from '../read/contract.js';
import type { Detection } from '../read/detect/detection.js';
import type { Findings } from '../read/findings.js';
import { shellWord } from '../text/shell-word.js';
import { cellValueAt } from '../value/meaning/cell-value.js';
import { Evidence } from '../value/meaning/evidence.js';
import type { Guess } from '../value/meaning/guess.js';
import { isNullPlaceholder, meaningNamed, type TypeName, withMeaning } from '../value/meaning/meaning.js';
import { columnNamed, itemsOf } from '../value/nested/nested.js';
import { fansOut } from '../value/nested/path.js';
import { readBoolean } from '../value/number/amounts.js';
import { excerptOf } from './where/misses.js';

/** Limits on the rows held back while meanings are inferred. They equal those in table/paginate/look-ahead.ts. */
const MAX_HELD_TEXT_BYTES = 8 * 1024 * 1024;
const MAX_HELD_MEMORY_BYTES = 32 * 1024 * 1024;
/** How long the input may pause before the held rows are released with the best guess so far. */
const MAX_WAIT_MS = 50;

/** Says which columns need a meaning, and what for. */
export interface MeaningUses {
  names: readonly string[];
  /** The names of the columns that rows are sorted by. */
  sorted: readonly string[];
  /**
   * Set if every column needs a meaning. `used`: something depends on each one, as `--summary` does. `offered`: columns
   * are typed only where possible (type `auto`), so an ambiguous column gets no note unless it is in `names`.
   */
  all?: 'used' | 'offered';
  /** Restricts `all` to the columns for which this returns true. */
  isShown?(name: string): boolean;
  /** Returns the type that the user gave the column, as with `--type`, if any. */
  typeOf(name: string): TypeName | undefined;
  /** True if nothing is shown until the input ends, as with a sort, so a pause need not force an early guess. */
  canWait: boolean;
  /**
   * True if the meanings are only for conditions and bars. Plain integers and words work there without a meaning, so
   * rows that have only those are not held back.
   */
  onlyConditionsAndBars: boolean;
}

/** The parts of the run that `Interpreter` uses. */
export interface InterpreterState {
  /** `detection` is a new object for each input, which is how `Interpreter` notices that the next input has begun. */
  readonly findings: Readonly<Pick<Findings, 'detection' | 'isTyped'>>;
  /** Receives the meaning of each column, by name. */
  readonly meanings: Map<string, Guess>;
}

/** The progress of inferring one column's meaning. */
interface Inference {
  evidence: Evidence;
  /** The type that the user gave the column, if any. */
  type: TypeName | undefined;
  /** The final guess. Undefined while further cells could change it. */
  guess?: Guess;
}

/** True if the column has a text or numeral cell that cannot be used correctly until its meaning is known. */
function needsMeaning(column: Column, onlyConditionsAndBars: boolean): boolean {
  for (let row = 0; row < column.rows; row++) {
    const kind = column.kind(row);
    if (kind !== TEXT && kind !== NUMERAL) continue;
    if (!onlyConditionsAndBars) return true;
    const text = column.text(row);
    const isPlain =
      kind === NUMERAL
        ? /^-?\d*$/.test(text)
        : !/[\d０-９]/.test(text) && !isNullPlaceholder(text) && !readBoolean(text);
    if (!isPlain) return true;
  }
  return false;
}

/**
 * Finds the column for a name or path. For a path inside another column, such as `user.age`, returns a hidden derived
 * column that can carry the meaning. `fields` caches the derived fields, so that every batch uses the same ones.
 */
function columnToMark(batch: Batch, name: string, fields: Map<string, Field>, kernel: Kernel): Column | undefined {
  const column = columnNamed(batch, name, kernel);
  if (!column || batch.columns.includes(column)) return column;
  if (!fields.has(name)) fields.set(name, { name, rank: -Number.MAX_SAFE_INTEGER, hidden: true, isDerived: true });
  return column.as(fields.get(name) as Field);
}

/**
 * Tags the cells of the columns in use with their meaning. At the start of each input, it holds rows back until it has
 * seen enough values of each such column to guess.
 */
export class Interpreter implements Stage<Batch, Batch> {
  private readonly inferences = new Map<Field, Inference>();
  private readonly derived = new Map<string, Field>();
  private held: { batch: Batch; used: Column[] }[] = [];
  private heldText = 0;
  private heldMemory = 0;
  /** True once the input has paused. From then on rows are not held, and are tagged with the best guess so far. */
  private hasFlushedEarly = false;
  private detection: Detection | undefined;
  /** The columns that have had a note about their guessed meaning, so that each gets only one. */
  private readonly notedColumns = new Set<string>();
  /** For each column with a user-given type, the cells that could not be read as that type. */
  private readonly misfits = new Map<string, { type: string; count: number; example: string }>();

  constructor(
    private readonly uses: MeaningUses,
    private readonly shared: InterpreterState,
    private readonly reporter: Reporter,
    private readonly kernel: Kernel,
  ) {}

  get keepsNothing(): boolean {
    return this.held.length === 0;
  }

  get maxWaitMs(): number | undefined {
    return this.held.length > 0 && !this.uses.canWait ? MAX_WAIT_MS : undefined;
  }

  *push(batch: Batch): Generator<Batch> {
    if (this.detection !== this.shared.findings.detection) {
      yield* this.release(true);
      this.inferences.clear();
      this.detection = this.shared.findings.detection;
    }
    const used = this.usedIn(batch);
    const undecided = used.filter((column) => this.addEvidence(column));
    const mustWait =
      this.held.length > 0
        ? [...this.inferences.values()].some(({ guess }) => !guess)
        : !this.hasFlushedEarly &&
          undecided.some((column) => needsMeaning(cellsOf(column), this.uses.onlyConditionsAndBars));
    this.held.push({ batch, used });
    this.heldText += batch.textBytes;
    this.heldMemory += batch.memory;
    const isFull = this.heldText >= MAX_HELD_TEXT_BYTES || this.heldMemory >= MAX_HELD_MEMORY_BYTES;
    if (!mustWait || isFull) yield* this.release(mustWait);
  }

  flushEarly(): Iterable<Batch> {
    this.hasFlushedEarly = true;
    return this.release(false);
  }

  *end(): Generator<Batch> {
    yield* this.release(true);
    this.abandon();
  }

  abandon(): void {
    for (const [name, { type, count, example }] of this.misfits)
      this.reporter.note(`${plural(count, 'cell')} of "${name}" could not be read as ${type}, such as "${example}"`);
    this.misfits.clear();
  }

  private usedIn(batch: Batch): Column[] {
    const { names, all, isShown = () => true } = this.uses;
    const named = names.flatMap((name) => columnToMark(batch, name, this.derived, this.kernel) ?? []);
    return [
      ...new Set([...named, ...(all ? batch.columns.filter(({ field }) => !field.hidden && isShown(field.name)) : [])]),
    ];
  }

  /** Adds the column's cells to its evidence. Returns true if its meaning is still undecided. */
  private addEvidence(column: Column): boolean {
    const { field } = column;
    let inference = this.inferences.get(field);
    if (!inference) {
      const type = this.uses.typeOf(field.name);
      const meaning = type && meaningNamed(type);
      const evidence = new Evidence(field.name, this.shared.findings.isTyped, type === 'time');
      inference = { type, evidence, guess: meaning && { meaning, label: meaning.name } };
      this.inferences.set(field, inference);
    }
    if (inference.guess) return false;
    inference.evidence.add(cellsOf(column));
    if (inference.evidence.isComplete) inference.guess = inference.evidence.guess(true);
    return !inference.guess;
  }

  /** Tags and yields the held batches. If `isFinal`, the guesses so far become final first. */
  private *release(isFinal: boolean): Generator<Batch> {
    const { held } = this;
    this.held = [];
    this.heldText = this.heldMemory = 0;
    for (const inference of isFinal ? this.inferences.values() : [])
      if (inference.evidence.hasText) inference.guess ??= inference.evidence.guess(true);
    for (const { batch, used } of held) {
      const marked = new Map(used.map((column) => [column.field, this.marked(column)]));
      const inner = [...marked.values()].filter(({ field }) => field.isDerived);
      yield used.length === 0
        ? batch
        : new Batch(batch.rows, [...inner, ...batch.columns.map((column) => marked.get(column.field) ?? column)]);
    }
  }

  /** Returns the column with its meaning in its tags, and prints a note if the guess is doubtful. */
  private marked(column: Column): Column {
    const { name } = column.field;
    const { evidence, type, guess: final } = this.inferences.get(column.field) as Inference;
    if (!final && !evidence.hasText) return column;
    const guess = final ?? evidence.guess();
    this.shared.meanings.set(name, guess);
    const isUsed = this.uses.all !== 'offered' || this.uses.names.includes(name);
    if (guess.doubt && isUsed && !this.notedColumns.has(name)) {
      this.notedColumns.add(name);
      this.reporter.note(doubtText(name, guess.doubt));
    }
    if (guess.misfit && guess.meaning && this.uses.sorted.includes(name) && !this.notedColumns.has(name)) {
      this.notedColumns.add(name);
      this.reporter.note(
        `"${name}" is sorted as ${guess.label}, and what is not, such as "${excerptOf(guess.misfit)}", as text`,
      );
    }
    const isStated = type !== undefined && type !== 'auto';
    const marked = guess.meaning ? withMeaning(column, guess.meaning, isStated) : column;
    if (isStated && type !== 'text') this.countMisfits(marked, type);
    return marked;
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

/** Returns the values to infer from: the individual items for a path such as `sizes[]`, or else the column itself. */
function cellsOf(column: Column): Column {
  return column.field.isDerived && fansOut(column.field.name) ? itemsOf(column).items : column;
}

/** Returns the note for an ambiguous column, which includes the `--type` flag that picks the other meaning. */
export function doubtText(name: string, { cause, type }: NonNullable<Guess['doubt']>): string {
  return `in "${name}", ${cause}; if that is wrong, use --type ${shellWord(`${name}=${type}`)}`;
}
