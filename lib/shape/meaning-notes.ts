// Tells the user when a result rests on a guess about a column that may be wrong, and which `--type` settles it.

import type { Reporter } from '../read/contract.js';
import { printableShellWord } from '../text/shell-word.js';
import type { Evidence } from '../value/meaning/evidence.js';
import { MEANINGS } from '../value/meaning/meaning.js';
import type { Guess } from '../value/meaning/sample.js';
import { plainNumeral } from '../value/number/numbers.js';
import { excerptOf } from './where/misses.js';

/** How a run uses a column. A doubt that cannot affect the result gets no note. */
export interface ColumnUse {
  /** The direction in which rows are sorted by it, if they are. */
  sorted?: 'asc' | 'desc';
  /** True if it is summed, averaged, or compared with a plain number. */
  isMeasured?: boolean;
  /** True if a condition compares its values. */
  isTested?: boolean;
}

/** Returns the value that text has under a guess. A numeral is a number even in a column with no meaning. */
function valueUnder({ meaning }: Guess, text: string): string | undefined {
  return meaning === MEANINGS.text ? undefined : (meaning?.read(text) ?? plainNumeral(text));
}

/** The notes about one column. Each topic gets at most one. */
export class MeaningNotes {
  private readonly topics = new Set<string>();
  /** The guess that the latest rows went on under, and how many values had been sampled by then. */
  private applied: { guess: Guess; input: number | undefined; values: number } | undefined;

  constructor(
    private readonly name: string,
    private readonly use: ColumnUse,
    private readonly reporter: Reporter,
  ) {}

  /** Writes the notes that are due when rows of an `input` go on under `guess`. */
  check(guess: Guess, evidence: Evidence, input?: number): void {
    if (guess === this.applied?.guess) return;
    const { name, use } = this;
    const { values } = evidence;
    const quoted = (value: string): string => {
      const location = evidence.locationOf(value);
      return `"${excerptOf(value)}"${location ? ` (${location})` : ''}`;
    };
    const flag = (type: string): string => `--type ${printableShellWord(`${name}=${type}`)}`;
    for (const { topic, cause, type, value, onlyIf } of guess.doubts ?? []) {
      if (onlyIf && !(onlyIf === 'sorted' ? use.sorted : use.isMeasured)) continue;
      const remedy =
        topic === 'order'
          ? `if that is right, ${flag(type)} silences this note`
          : `if that is wrong, use ${flag(type)}`;
      this.note(topic, `in "${name}", ${cause}${value ? `, from ${quoted(value)} on` : ''}; ${remedy}`);
    }
    const { meaning, label, misfit } = guess;
    // Text sorts after every value, so in descending order a word such as `absent` would pass for the greatest.
    const word =
      use.sorted === 'desc' &&
      meaning &&
      meaning !== MEANINGS.text &&
      values.find((text) => valueUnder(guess, text) === undefined);
    const stray = misfit ?? word;
    if (stray && use.sorted) {
      const location = evidence.locationOf(stray);
      const advice = `${location ? ` (${location})` : ''}; ${flag('text')} sorts it all as text`;
      this.note(
        'misfit',
        `"${name}" is sorted as ${label}, and its other values, such as "${excerptOf(stray)}", as text${advice}`,
      );
    } else if (misfit && use.isTested) {
      this.note(
        'misfit',
        `"${name}" is read as ${label}, but ${quoted(misfit)} is not; if it is all text, use ${flag('text')}`,
      );
    }
    const earlier = this.applied;
    this.applied = { guess, input, values: values.length };
    // Inputs that prove their own spellings contradict nothing. Conditions read `yes` and `no` alike under any guess.
    if (!earlier || earlier.guess.meaning === meaning || earlier.guess.meaning === MEANINGS.boolean) return;
    const isOwnSpelling =
      earlier.input !== input && evidence.guess(earlier.input, true).meaning === earlier.guess.meaning;
    const wasMisread = (text: string): boolean => valueUnder(earlier.guess, text) !== valueUnder(guess, text);
    if (isOwnSpelling || !values.slice(0, earlier.values).some(wasMisread)) return;
    const later = values.slice(earlier.values);
    const proof =
      later.find((text) => valueUnder(earlier.guess, text) === undefined) ?? later.find(wasMisread) ?? later[0];
    const shows = `${proof ? quoted(proof) : 'a later row'} shows that "${name}" is ${label}`;
    this.note(
      'change',
      `${shows}, but earlier rows were read as ${earlier.guess.label}; use ${flag(meaning?.name ?? 'text')}`,
    );
  }

  private note(topic: string, message: string): void {
    if (!this.topics.has(topic)) this.reporter.note(message);
    this.topics.add(topic);
  }
}
