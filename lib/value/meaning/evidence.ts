// Collects what a column's meaning is guessed from. It looks at every cell, in bounded memory, by sorting cells into
// forms: `$12.50` and `$47.25` have one form, and `$1,200` and `¥900` each have another. Small columns are sampled whole.
// A large one keeps a few values of each form and counts the rest, so a new form is noticed however late it comes, and
// the guess does not depend on the order of the rows.
import { isDigit, OPEN_PARENTHESIS, ZERO } from '../../base/ascii.js';
import { type Column, kindsAmong } from '../../batch/column.js';
import { DECIMAL_COMMA, KIND_MASK, MEANING_MASK, NUMBER, NUMERAL, TEXT } from '../../kernel/constants/tags.js';
import { findDistinctRows } from '../../kernel/jobs/groups.js';
import { type Tally, tallyForms } from '../../kernel/jobs/keys.js';
import type { Kernel } from '../../kernel/kernel.js';
import { readBoolean, readInfinity } from '../number/amounts.js';
import { readInstant } from '../time/instants.js';
import { guessMeaning, hasDigit } from './guess.js';
import { guessTime } from './guess-times.js';
import { isNullPlaceholder, MEANINGS } from './meaning.js';
import type { Guess } from './sample.js';

/** A column with at most this many distinct values is sampled whole. */
const MAX_WHOLE_SAMPLE = 1000;
/** In a larger column, a form gains values until it has this many. */
const VALUES_PER_FORM = 3;
/** Further forms are counted in two shared ones: those that some meaning can parse, and the rest. */
const MAX_FORMS = 5000;
/** A column is text for good once it has this many forms that no meaning can parse, in over a quarter of its cells. */
const MAX_TEXT_FORMS = 1000;
/** A longer cell is sampled as `…`, which counts as ordinary text. */
const MAX_SAMPLED_CELL_BYTES = 400;
const LONG_FORM = 0;
const ISO_START = /^\d{4}-\d\d-\d\d/;

/** Says where a column's cells came from. */
export interface CellSource {
  /** The number of the input, counting from 0. */
  input: number;
  /** True if the input's format has real numbers as well as strings, as JSON has. */
  isTyped: boolean;
  /** Returns where a row is, such as `data.csv:12`. */
  locate?(row: number): string;
  kernel?: Kernel;
}

interface Form {
  cells: number;
  sampled: number;
  /** True if no meaning can parse the form's first value. */
  isText: boolean;
  /** The inputs that have this form, in rising order. */
  inputs: number[];
}

/**
 * Hashes the form of a cell: its bytes, with each run of digits reduced to its length, and without a remark in
 * brackets. The first two runs also keep what tells a day from a month, a duration from a time of day, and `007` from 7.
 */
function formOf(bytes: Buffer, start: number, end: number): number {
  let hash = 0;
  for (let at = start, runs = 0; at < end; ) {
    let token = bytes[at++];
    if (isDigit(token)) {
      const first = at - 1;
      while (at < end && isDigit(bytes[at])) at++;
      const length = at - first;
      const value = runs < 2 && length === 2 ? 10 * (token - ZERO) + bytes[first + 1] - ZERO : 0;
      const flags = (value > 23 ? 2 : value > 12 ? 1 : 0) + (runs++ === 0 && token === ZERO ? 3 : 0);
      token = 256 + 8 * Math.min(length, 5) + flags;
    } else if (token === OPEN_PARENTHESIS && runs > 0) at = end;
    hash = Math.imul(hash + token, 0x01000193);
  }
  return hash >> 1;
}

function hashOf(bytes: Buffer, start: number, end: number): number {
  let hash = end - start;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
  return hash >> 1;
}

/** Like the kernel's `tallyForms`, but by `hashOf`. Returns undefined if there are too many values to sample them all. */
function tallyValues(kernel: Kernel, column: Column): Tally | undefined {
  const { bytes, spans, tags } = column;
  if (kindsAmong(tags) === 1 << NUMBER) return { pairs: [], numbers: tags.length, hasDecimalComma: false };
  const hasText = kindsAmong(tags) & ((1 << TEXT) | (1 << NUMERAL));
  const distinct = hasText ? findDistinctRows(kernel, [column]) : undefined;
  if (!distinct || distinct.counts.length > MAX_WHOLE_SAMPLE) return undefined;
  const tally = { pairs: [] as number[], numbers: 0, hasDecimalComma: false };
  for (const [id, row] of distinct.firstRows.entries()) {
    const [kind, start, end] = [column.kind(row), spans[2 * row], spans[2 * row + 1]];
    if (kind === NUMBER) tally.numbers += distinct.counts[id];
    if (kind !== TEXT && (kind !== NUMERAL || start === end)) continue;
    tally.pairs.push(hashOf(bytes, start, Math.min(end, start + MAX_SAMPLED_CELL_BYTES)), distinct.counts[id]);
    tally.hasDecimalComma ||= (tags[row] & MEANING_MASK) === DECIMAL_COMMA;
  }
  return tally;
}

/** True if some meaning reads the text as more than text, so that sorting or grouping it must wait for the guess. */
function dependsOnMeaning(text: string): boolean {
  if (!hasDigit(text)) return readBoolean(text) !== undefined || readInfinity(text) !== undefined;
  const { point, size, timeOfDay, dayFirst, monthFirst } = MEANINGS;
  return [point, size, timeOfDay, dayFirst, monthFirst].some(({ read }) => read(text) !== undefined);
}

export class Evidence {
  /** True if some cell so far would be read differently under another meaning. Words and JSON numbers would not. */
  dependsOnGuess = false;
  /** True if no further cell can change the guess. */
  isFinal = false;
  /** The sampled values, in order of appearance, each with its form and its place in the input. */
  private readonly sampled = new Map<string, { form: Form; location: string | undefined }>();
  private readonly forms = new Map<number, Form>();
  /** The form of each sampled value, by the hash of its bytes. Undefined once the column is too large to sample whole. */
  private formsByValue: Map<number, Form> | undefined = new Map();
  private numbers = 0;
  private areQuoted = true;
  private hintsComma = false;
  private cached: { guess: Guess; values: number; state: string; byInput: Map<number, Guess> } | undefined;

  /** `isTime` is true if the column is known to hold times, so that only how they are written is left to guess. */
  constructor(
    private readonly name: string,
    private isTime = false,
  ) {}

  get hasText(): boolean {
    return this.forms.size > 0;
  }

  /** True if there are enough values for a stream to go on without waiting for more. */
  get isAmple(): boolean {
    return this.isFinal || (!this.formsByValue && !this.guess().isAmbiguous);
  }

  get values(): string[] {
    return [...this.sampled.keys()];
  }

  locationOf(value: string): string | undefined {
    return this.sampled.get(value)?.location;
  }

  add(column: Column, source: CellSource): void {
    if (this.isFinal || this.addKnownForms(column, source)) return;
    const { bytes, spans, tags } = column;
    for (let row = 0; row < tags.length; row++) {
      const kind = tags[row] & KIND_MASK;
      if (kind === NUMBER) this.numbers++;
      if (kind !== TEXT && kind !== NUMERAL) continue;
      const start = spans[2 * row];
      const end = spans[2 * row + 1];
      if (start === end && kind === NUMERAL) continue;
      const last = Math.min(end, start + MAX_SAMPLED_CELL_BYTES);
      let form = this.formsByValue?.get(hashOf(bytes, start, last));
      if (!this.formsByValue) form = this.forms.get(last < end ? LONG_FORM : formOf(bytes, start, end));
      if (!form || this.wantsValues(form)) form = this.sample(column, row, source);
      if (this.isFinal) return;
      form.cells++;
      if (form.inputs[form.inputs.length - 1] !== source.input) form.inputs.push(source.input);
      this.hintsComma ||= (tags[row] & MEANING_MASK) === DECIMAL_COMMA;
    }
    this.areQuoted &&= source.isTyped;
  }

  /** Makes the guess rest on these values alone, so that it is the same whichever of them are then read. */
  settleOn(values: Column): void {
    this.add(values, { input: -1, isTyped: false });
    this.isFinal ||= this.hasText;
  }

  private wantsValues({ sampled, cells }: Form): boolean {
    return !this.formsByValue && sampled < VALUES_PER_FORM && cells < MAX_WHOLE_SAMPLE;
  }

  /** Counts a whole column by the kernel's tally. Returns false, having done nothing, if some cell must be sampled. */
  private addKnownForms(column: Column, { kernel, input, isTyped }: CellSource): boolean {
    const tally =
      kernel && (this.formsByValue ? tallyValues(kernel, column) : tallyForms(kernel, column, MAX_SAMPLED_CELL_BYTES));
    if (!tally) return false;
    const forms: Form[] = [];
    for (let at = 0; at < tally.pairs.length; at += 2) {
      const form = (this.formsByValue ?? this.forms).get(tally.pairs[at]);
      if (!form || this.wantsValues(form)) return false;
      forms.push(form);
    }
    for (const [at, form] of forms.entries()) {
      form.cells += tally.pairs[2 * at + 1];
      if (form.inputs.at(-1) !== input) form.inputs.push(input);
    }
    this.numbers += tally.numbers;
    this.hintsComma ||= tally.hasDecimalComma;
    this.areQuoted &&= isTyped;
    return true;
  }

  /** Adds a cell to the sample if its form needs it, and returns the form. */
  private sample(column: Column, row: number, source: CellSource): Form {
    const [start, end] = column.spans.subarray(2 * row);
    const last = Math.min(end, start + MAX_SAMPLED_CELL_BYTES);
    const text = last < end ? '…' : column.text(row);
    const isPlaceholder = isNullPlaceholder(text);
    const key = last < end ? LONG_FORM : formOf(column.bytes, start, end);
    const form = this.forms.get(key) ?? this.newForm(key, !isPlaceholder && !dependsOnMeaning(text));
    this.formsByValue?.set(hashOf(column.bytes, start, last), form);
    this.dependsOnGuess ||= !form.isText && !(this.isTime && ISO_START.test(text));
    if (!isPlaceholder && !this.sampled.has(text) && (this.formsByValue || form.sampled < VALUES_PER_FORM)) {
      form.sampled++;
      this.sampled.set(text, { form, location: source.locate?.(row) });
    }
    if (this.formsByValue && this.formsByValue.size > MAX_WHOLE_SAMPLE) this.endWholeSample();
    return form;
  }

  private newForm(key: number, isText: boolean): Form {
    const { forms } = this;
    // Hashes of forms have 31 bits, so these two keys are free.
    const ownKey = forms.size < MAX_FORMS ? key : 2 ** 31 + Number(isText);
    const form = forms.get(ownKey) ?? { cells: 0, sampled: 0, isText, inputs: [] };
    forms.set(ownKey, form);
    if (ownKey === key && forms.size >= MAX_TEXT_FORMS && forms.size % 100 === 0 && !this.isTime) {
      const cellsOf = (some: Form[]): number => some.reduce((total, { cells }) => total + cells, 0);
      const texts = [...forms.values()].filter((each) => each.isText);
      this.isFinal = texts.length >= MAX_TEXT_FORMS && 4 * cellsOf(texts) > cellsOf([...forms.values()]) + this.numbers;
    }
    return form;
  }

  /**
   * So many ISO timestamps make a column one of times for good. They read the same in any order of day and month, so
   * they need not wait for the rest of the input.
   */
  private endWholeSample(): void {
    this.formsByValue = undefined;
    if (!this.values.every((value) => ISO_START.test(value) && readInstant(value))) return;
    this.isTime = true;
    this.dependsOnGuess = false;
  }

  /**
   * Returns the guess for the whole run. If the inputs prove different spellings, as a British and an American file do,
   * each `input` gets its own, of the same type. With `isRough`, a guess is reused until the sample has a new form or
   * has grown by a tenth, because guessing again for each row of a slow stream would take quadratic time.
   */
  guess(input?: number, isRough = false): Guess {
    const { size } = this.sampled;
    const forms = isRough && !this.cached?.guess.meaning && size >= 64 ? 0 : this.forms.size;
    const state = `${forms} ${this.numbers > 0} ${this.areQuoted} ${this.hintsComma} ${this.isFinal}`;
    const isFresh = this.cached?.state === state && (isRough && size >= 64 ? size < 1.1 * this.cached.values : false);
    if (!this.cached || !isFresh)
      this.cached = { guess: this.guessFrom(this.values), values: size, state, byInput: new Map() };
    const { guess, byInput } = this.cached;
    if (input === undefined || !guess.hasMixedSpelling) return guess;
    const own =
      byInput.get(input) ??
      this.guessFrom(this.values.filter((value) => this.sampled.get(value)?.form.inputs.includes(input)));
    byInput.set(input, own);
    return own.meaning?.scale === guess.meaning?.scale && !own.isAmbiguous ? own : guess;
  }

  private guessFrom(values: readonly string[]): Guess {
    const { name, areQuoted, hintsComma, sampled } = this;
    // In a whole sample each distinct value counts once. Otherwise it stands for its share of the cells of its form.
    const weightOf = (value: string): number => {
      const { cells, sampled: count } = (sampled.get(value) as { form: Form }).form;
      return Math.max(1, cells / count);
    };
    const weigh = (some: readonly string[]): number =>
      this.formsByValue ? some.length : some.reduce((total, value) => total + weightOf(value), 0);
    const numbers = this.formsByValue ? Math.min(this.numbers, MAX_WHOLE_SAMPLE) : this.numbers;
    const sample = { name, values, weigh, numbers, areQuoted, hintsComma };
    return this.isTime ? guessTime(sample) : guessMeaning(sample);
  }
}
