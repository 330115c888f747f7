// A miss is a cell that a condition could not use, such as the text `slow` in `ms > 100`. Misses are counted, and
// reported in notes, so that the user learns why rows did not match.
import { plural } from '../../base/failure.js';
import { printableShellWord } from '../../text/shell-word.js';
import { Amount, type CellValue, isQuantity } from '../../value/meaning/cell-value.js';
import type { Expression, Literal } from './expression-syntax.js';

const MAX_EXCERPT_CHARS = 40;

export function excerptOf(text: string): string {
  const characters = [...text.slice(0, 2 * MAX_EXCERPT_CHARS + 2)];
  return characters.length > MAX_EXCERPT_CHARS ? `${characters.slice(0, MAX_EXCERPT_CHARS).join('')}…` : text;
}

/** Counts the cells of one column that one comparison or arithmetic operation could not use. */
export class Miss {
  count = 0;
  /** True if at least one cell had a type that the operation could use. */
  hasHit = false;
  example: CellValue = null;

  /**
   * `name` is the column's name. `other` is the operation's other operand, if that is a literal. The purpose `nested`
   * counts objects that are compared with text, and `quotes` counts cells that spell the name of the column that they are
   * compared with, as in `level == error`. `zero` counts divisions by zero, and `unit` values such as `5m` that were
   * read without their unit.
   */
  constructor(
    readonly name: string,
    readonly purpose: 'equality' | 'order' | 'arithmetic' | 'nested' | 'quotes' | 'zero' | 'unit',
    readonly other: Literal | undefined,
  ) {}

  add(value: CellValue): void {
    if (this.count++ === 0) this.example = value;
  }

  /**
   * The note for the user, or undefined if none is needed. For `==`, a cell of another type is simply unequal, so there
   * is a note only if no cell at all had a type that could match.
   */
  get message(): string | undefined {
    const { name, count, example, other, purpose, hasHit } = this;
    if (count === 0 || (purpose === 'equality' && (hasHit || !other))) return undefined;
    if (purpose === 'zero')
      return `${plural(count, 'division')} by zero gave null${name && `; "${name}" is the divisor in at least one`}`;
    const text = excerptOf(
      example instanceof Amount
        ? (example.text ?? example.plain + (example.meaning.scale === 'duration' ? 's' : ''))
        : `${example}`,
    );
    if (purpose === 'unit') {
      const remedy = name ? `use --type ${printableShellWord(`${name}=duration`)}` : 'write "min" in place of "m"';
      return `the m of "${text}" may be minutes or metres, and is dropped; for minutes, ${remedy}`;
    }
    if (purpose === 'quotes')
      return `"${name}" is compared with the column ${text}; to compare it with the word, put that in quotes: "${text}"`;
    if (purpose === 'nested') {
      const [kind, path] =
        text[0] === '[' ? ['lists', `${name}[]`] : ['objects', `${name}.${/"(\w+)"/.exec(text)?.[1] ?? 'key'}`];
      return `"${name}" holds ${kind} such as ${text}, not text such as ${other?.raw}; name what is inside, as in ${path}`;
    }
    const isNumber = isQuantity(example) && (typeof example === 'number' || example.text === undefined);
    if (!hasHit && isNumber && typeof other?.value === 'string')
      return `"${name}" holds numbers, which never match the text "${other.value}"; leave out the quotes`;
    if (purpose === 'equality') {
      if (isNumber && typeof other?.value === 'boolean')
        return `"${name}" holds numbers, which are never ${other.raw}; if they are 1 and 0, use --type ${printableShellWord(`${name}=boolean`)}`;
      const isTextAgainstNumber = other && isQuantity(other.value) && typeof example !== 'boolean';
      return isTextAgainstNumber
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

/** Returns the counter that is stored for a syntax node, creating it on first use. It thus lasts across batches. */
export function missUnder(misses: Map<Expression, Miss>, node: Expression, create: () => Miss): Miss {
  const miss = misses.get(node) ?? create();
  misses.set(node, miss);
  return miss;
}

/** Returns at most one note for each column, from the operation that missed the most cells of that column. */
export function notesOf(misses: Iterable<Miss>): string[] {
  const topicOf = ({ name, purpose }: Miss): string =>
    purpose === 'zero' || purpose === 'unit' ? purpose : `"${name}"`;
  const worst = [...misses].filter(({ message }) => message).sort((a, b) => a.count - b.count);
  return [...new Map(worst.map((miss) => [topicOf(miss), miss.message as string])).values()];
}
