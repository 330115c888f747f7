// The functions of expressions, such as `lower(name)`. The parser, the evaluator and the manual all read this table.
import { Failure } from '../../base/failure.js';
import { listNames, nearest } from '../../base/nearest.js';
import { Amount, type CellValue, plainOf, scaleOf } from '../../value/meaning/cell-value.js';
import { MEANINGS } from '../../value/meaning/meaning.js';
import { Exact, type Rounding } from '../../value/number/exact.js';

/** What a function receives for each kind of parameter. It is not called if an argument is null. */
interface Arguments {
  /** A cell's text as it was written, so `007` has three characters. For `{"S":"hoe"}` it is `hoe`. */
  text: string;
  /** The same, but a list gives the text of each of its items. */
  textOrList: string | readonly string[];
  /** The same, but an object also gives the text of each of its values. */
  textOrMembers: string | readonly string[];
  number: number | Amount;
  /** The same, for a function that converts units. */
  quantity: number | Amount;
  regex: RegExp;
  value: CellValue;
}
export type ParameterKind = keyof Arguments;
export type Argument = Arguments[ParameterKind];
export type FunctionResult = CellValue | readonly string[];

export interface FunctionSpec {
  /** How it is called. Parameters in square brackets may be left out. */
  usage: string;
  help: string;
  parameters: readonly ParameterKind[];
  apply(...values: Argument[]): FunctionResult;
}

function define<const Kinds extends readonly ParameterKind[]>(
  usage: string,
  help: string,
  parameters: Kinds,
  apply: (...values: { -readonly [At in keyof Kinds]: Arguments[Kinds[At]] }) => FunctionResult,
): [string, FunctionSpec] {
  return [usage.slice(0, usage.indexOf('(')), { usage, help, parameters, apply: apply as FunctionSpec['apply'] }];
}

/** Returns a result in the units of `like`, so that a rounded duration is still a duration. */
function inUnitsOf(like: number | Amount, plain: string): Amount {
  return new Amount(plain, like instanceof Amount && scaleOf(like) !== 'number' ? like.meaning : MEANINGS.point);
}

function rounded(value: number | Amount, places: number, rounding: Rounding): CellValue {
  if (Number.isInteger(value) && places >= 0) return value;
  const exact = Exact.of(plainOf(value));
  return exact ? inUnitsOf(value, exact.rounded(places, rounding).shortest()) : value;
}

function split(text: string, separator: string, index?: number | Amount): FunctionResult {
  const parts = separator === '' ? [...text] : text.split(separator);
  return index === undefined ? parts : (parts.at(Number(plainOf(index))) ?? null);
}

function extract(text: string, pattern: RegExp): string | null {
  const match = pattern.exec(text);
  return match && (match[match.length > 1 ? 1 : 0] ?? null);
}

// biome-ignore format: a table
const FUNCTIONS: ReadonlyMap<string, FunctionSpec> = new Map([
  define('len(x)', 'The number of characters in text, items in a list, or members of an object', ['textOrMembers'], (x) => [...x].length),
  define('lower(text)', 'The text in lower case', ['text'], (text) => text.toLowerCase()),
  define('upper(text)', 'The text in upper case', ['text'], (text) => text.toUpperCase()),
  define('trim(text)', 'The text without leading and trailing white space', ['text'], (text) => text.trim()),
  define('replace(text, old, new)', 'The text with every `old` replaced by `new`. `old` is plain text, not a regular expression',
    ['text', 'text', 'text'], (text, old, replacement) => (old === '' ? text : text.split(old).join(replacement))),
  define('split(text, separator[, index])', 'The list of the parts between separators, or the part at `index`, where 0 is the first and -1 the last.\n  `split("a/b", "/", -1)` is `b`',
    ['text', 'text', 'number'], split),
  define('extract(text, regex)', 'The text that the first group of `regex` matches, or the whole match if it has no group, or null if nothing matches.\n  `extract("took 25ms", "([0-9]+)ms")` is `25`',
    ['text', 'regex'], extract),
  define('contains(x, part)', 'True if `x` is text that contains `part`, or a list that has `part` as an item',
    ['textOrList', 'text'], (x, part) => x.includes(part)),
  define('starts(text, part)', 'True if the text starts with `part`', ['text', 'text'], (text, part) => text.startsWith(part)),
  define('ends(text, part)', 'True if the text ends with `part`', ['text', 'text'], (text, part) => text.endsWith(part)),
  define('round(x[, digits])', '`x` rounded to `digits` decimal places, or to a whole number. Halves round away from zero',
    ['number', 'number'], (x, digits = 0) => rounded(x, Math.trunc(Number(plainOf(digits))), 'nearest')),
  define('floor(x)', '`x` rounded down to a whole number', ['number'], (x) => rounded(x, 0, 'down')),
  define('ceil(x)', '`x` rounded up to a whole number', ['number'], (x) => rounded(x, 0, 'up')),
  define('abs(x)', 'The absolute value of `x`', ['number'],
    (x) => (typeof x === 'number' ? Math.abs(x) : inUnitsOf(x, x.plain.replace(/^-/, '')))),
  define('num(x)', '`x` as a plain number. Text is parsed, a size gives its bytes, and a duration or a time gives its seconds', ['quantity'],
    (x) => (typeof x === 'number' ? x : new Amount(x.plain, MEANINGS.point))),
  define('text(x)', '`x` as text', ['text'], (text) => text),
  // The parser makes a `choice` node of `if`, so that only the chosen branch is evaluated.
  define('if(condition, a, b)', '`a` if the condition is true, and otherwise `b`', ['value', 'value', 'value'],
    (condition, a, b) => (condition ? a : b)),
]);

/** Returns the function with this name. Throws if there is none, or if it does not take `count` arguments. */
export function functionCalled(name: string, count: number): FunctionSpec {
  const spec = FUNCTIONS.get(name);
  if (!spec) {
    const hint = /coalesce|ifnull|nvl/.test(name)
      ? 'a ?? b'
      : FUNCTIONS.get(nearest(name, FUNCTIONS.keys()) ?? '')?.usage;
    const advice = hint
      ? `did you mean ${hint}?`
      : `the functions are ${listNames(FUNCTIONS.keys(), 'see man ttable')}`;
    throw new Failure(`there is no function "${name}"; ${advice}`);
  }
  const { usage, parameters } = spec;
  const required = parameters.length - Number(usage.includes('['));
  if (count < required || count > parameters.length) throw new Failure(`${name} is called as in: ${usage}`);
  return spec;
}

/** Returns the manual's list of functions, in Markdown. */
export function manualFunctions(): string {
  return [...FUNCTIONS.values()].map(({ usage, help }) => `- \`${usage}\`:\n  ${help}.\n`).join('');
}
