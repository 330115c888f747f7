import { plural } from '../../base/failure.js';
import { shellWord } from '../../text/shell-word.js';
import type { CellValue } from '../../value/meaning/cell-value.js';
import { Amount, isQuantity } from '../../value/meaning/cell-value.js';
import type { Literal } from './expression-syntax.js';

const LONGEST_EXAMPLE = 40;

export function excerptOf(text: string): string {
  const characters = [...text.slice(0, 2 * LONGEST_EXAMPLE + 2)];
  return characters.length > LONGEST_EXAMPLE ? `${characters.slice(0, LONGEST_EXAMPLE).join('')}…` : text;
}

/** The cells of one column that one part of a condition could do nothing with. */
export class Miss {
  count = 0;
  /** Some cell was of a kind that it could use. */
  hasHit = false;
  example: CellValue = null;

  /** `other` is what they met, if the condition spells it out. */
  constructor(
    readonly name: string,
    readonly purpose: 'equality' | 'order' | 'arithmetic',
    readonly other: Literal | undefined,
  ) {}

  add(value: CellValue): void {
    if (this.count++ === 0) this.example = value;
  }

  /** That two kinds are not equal is an answer, and worth a note only if it is the only one there could be. */
  get message(): string | undefined {
    const { name, count, example, other, purpose, hasHit } = this;
    if (count === 0 || (purpose === 'equality' && (hasHit || !other))) return undefined;
    const text = excerptOf(
      example instanceof Amount
        ? (example.text ?? example.plain + (example.meaning.scale === 'duration' ? 's' : ''))
        : `${example}`,
    );
    const isNumber = isQuantity(example) && (typeof example === 'number' || example.text === undefined);
    if (!hasHit && isNumber && typeof other?.value === 'string')
      return `"${name}" holds numbers, which never match the text "${other.value}"; leave out the quotes`;
    if (purpose === 'equality') {
      if (isNumber && typeof other?.value === 'boolean')
        return `"${name}" holds numbers, which are never ${other.raw}; if they are 1 and 0, use --type ${shellWord(`${name}=boolean`)}`;
      const isAlien = other && isQuantity(other.value) && typeof example !== 'boolean';
      return isAlien
        ? `"${name}" holds text such as "${text}", which never matches the number ${other.raw}; match it with =~`
        : undefined;
    }
    const use = purpose === 'arithmetic' ? 'used in arithmetic' : other ? `compared with ${other.raw}` : 'compared';
    const wantsUnit =
      example instanceof Amount && example.meaning.scale !== 'number' && typeof other?.value !== 'string';
    const hint = wantsUnit
      ? `; put ${example.meaning.scale === 'time' ? 'a time in quotes, as in "2031-03-04"' : 'a duration in quotes, as in "90s"'}`
      : '';
    return `${plural(count, 'cell')} of "${name}" could not be ${use}, such as "${text}"${hint}`;
  }
}

/** One note for each column: that of its part of the condition which missed the most. */
export function notesOf(misses: Iterable<Miss>): string[] {
  const worst = [...misses].filter(({ message }) => message).sort((a, b) => a.count - b.count);
  return [...new Map(worst.map(({ name, message }) => [name, message as string])).values()];
}
