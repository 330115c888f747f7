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
import { isNoValue, meaningNamed, type TypeName, withMeaning } from '../value/meaning/meaning.js';
import { columnNamed, itemsOf } from '../value/nested/nested.js';
import { fansOut } from '../value/nested/path.js';
import { readBoolean } from '../value/number/amounts.js';
import { excerptOf } from './where/misses.js';

/** As much as a table's own look-ahead holds. */
const MAX_TEXT_HELD = 8 * 1024 * 1024;
const MAX_MEMORY_HELD = 32 * 1024 * 1024;
const MAX_WAIT_MS = 50;

/** The columns whose meanings matter. */
export interface Uses {
  names: readonly string[];
  /** Those of them that rows are sorted by. */
  sorted: readonly string[];
  /** Every column is used; or every column is to be typed where it can be, which leaves nothing to doubt. */
  all?: 'used' | 'offered';
  /** Which of all the columns count, if not all do. */
  isShown?(name: string): boolean;
  /** What the user says of a column. */
  typeOf(name: string): TypeName | undefined;
  /** Nothing is shown before the input ends, so a pause is no reason to decide early. */
  canWait: boolean;
  /** Only conditions and bars use them, so a plain integer or word needs no meaning and is not held for one. */
  areTests: boolean;
}

/** The parts of the run that `Interpreter` uses. */
export interface Interpretation {
  /** `detection` is another object for each input. */
  readonly findings: Readonly<Pick<Findings, 'detection' | 'isTyped'>>;
  /** Receives the meaning of each column, by name. */
  readonly meanings: Map<string, Guess>;
}

interface Judged {
  evidence: Evidence;
  type: TypeName | undefined;
  /** Set once it is final. */
  guess?: Guess;
}

function needsMeaning(column: Column, areTests: boolean): boolean {
  for (let row = 0; row < column.rows; row++) {
    const kind = column.kind(row);
    if (kind !== TEXT && kind !== NUMERAL) continue;
    if (!areTests) return true;
    const text = column.text(row);
    const isPlain =
      kind === NUMERAL ? /^-?\d*$/.test(text) : !/[\d０-９]/.test(text) && !isNoValue(text) && !readBoolean(text);
    if (!isPlain) return true;
  }
  return false;
}

/** The column of a name, as a hidden one of its own if it lies inside another. */
function columnToMark(batch: Batch, name: string, fields: Map<string, Field>, kernel: Kernel): Column | undefined {
  const column = columnNamed(batch, name, kernel);
  if (!column || batch.columns.includes(column)) return column;
  if (!fields.has(name)) fields.set(name, { name, rank: -Number.MAX_SAFE_INTEGER, hidden: true, isDerived: true });
  return column.as(fields.get(name) as Field);
}

/** Gives the columns that are used their meanings. It holds rows back until it has seen enough of each, in each input. */
export class Interpreter implements Stage<Batch, Batch> {
  private readonly judged = new Map<Field, Judged>();
  private readonly derived = new Map<string, Field>();
  private held: { batch: Batch; used: Column[] }[] = [];
  private heldText = 0;
  private heldMemory = 0;
  /** The input has paused, so rows go on under the best guess so far. */
  private isHurried = false;
  private detection: Detection | undefined;
  private readonly doubted = new Set<string>();
  private readonly misfits = new Map<string, { type: string; count: number; example: string }>();

  constructor(
    private readonly uses: Uses,
    private readonly shared: Interpretation,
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
      this.judged.clear();
      this.detection = this.shared.findings.detection;
    }
    const used = this.usedIn(batch);
    const open = used.filter((column) => this.judge(column));
    const mustWait =
      this.held.length > 0
        ? [...this.judged.values()].some(({ guess }) => !guess)
        : !this.isHurried && open.some((column) => needsMeaning(cellsOf(column), this.uses.areTests));
    this.held.push({ batch, used });
    this.heldText += batch.textBytes;
    this.heldMemory += batch.memory;
    const isFull = this.heldText >= MAX_TEXT_HELD || this.heldMemory >= MAX_MEMORY_HELD;
    if (!mustWait || isFull) yield* this.release(mustWait);
  }

  flushEarly(): Iterable<Batch> {
    this.isHurried = true;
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

  /** Takes in a column's cells, and tells whether its meaning is still open. */
  private judge(column: Column): boolean {
    const { field } = column;
    let judged = this.judged.get(field);
    if (!judged) {
      const type = this.uses.typeOf(field.name);
      const meaning = type && meaningNamed(type);
      const evidence = new Evidence(field.name, this.shared.findings.isTyped, type === 'time');
      judged = { type, evidence, guess: meaning && { meaning, label: meaning.name } };
      this.judged.set(field, judged);
    }
    if (judged.guess) return false;
    judged.evidence.add(cellsOf(column));
    if (judged.evidence.isComplete) judged.guess = judged.evidence.guess(true);
    return !judged.guess;
  }

  private *release(isFinal: boolean): Generator<Batch> {
    const { held } = this;
    this.held = [];
    this.heldText = this.heldMemory = 0;
    for (const judged of isFinal ? this.judged.values() : [])
      if (judged.evidence.hasText) judged.guess ??= judged.evidence.guess(true);
    for (const { batch, used } of held) {
      const marked = new Map(used.map((column) => [column.field, this.marked(column)]));
      const inner = [...marked.values()].filter(({ field }) => field.isDerived);
      yield used.length === 0
        ? batch
        : new Batch(batch.rows, [...inner, ...batch.columns.map((column) => marked.get(column.field) ?? column)]);
    }
  }

  private marked(column: Column): Column {
    const { name } = column.field;
    const { evidence, type, guess: final } = this.judged.get(column.field) as Judged;
    if (!final && !evidence.hasText) return column;
    const guess = final ?? evidence.guess();
    this.shared.meanings.set(name, guess);
    const isUsed = this.uses.all !== 'offered' || this.uses.names.includes(name);
    if (guess.doubt && isUsed && !this.doubted.has(name)) {
      this.doubted.add(name);
      this.reporter.note(doubtText(name, guess.doubt));
    }
    if (guess.misfit && guess.meaning && this.uses.sorted.includes(name) && !this.doubted.has(name)) {
      this.doubted.add(name);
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

function cellsOf(column: Column): Column {
  return column.field.isDerived && fansOut(column.field.name) ? itemsOf(column).items : column;
}

export function doubtText(name: string, { cause, type }: NonNullable<Guess['doubt']>): string {
  return `in "${name}", ${cause}; if that is wrong, use --type ${shellWord(`${name}=${type}`)}`;
}
