// Composable run-time validators for options, such as `anObjectWith({ limit: aWholeNumber(0) })`.
import { Failure } from './failure.js';
import { suggestOrList } from './nearest.js';

/**
 * Validates one option, and throws a Failure that names it if the value is invalid. `option` is the option's path, such
 * as `columns[0].width`, or '' for the options object itself.
 */
export type Check = (value: unknown, option: string) => void;

function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function') return 'a function';
  return Array.isArray(value) ? 'a list' : value !== null && typeof value === 'object' ? 'an object' : String(value);
}

export function wrongOption(option: string, value: unknown, expected: string): Failure {
  return new Failure(`${option ? `option ${option}` : 'options'}: expected ${expected}, not ${describe(value)}`);
}

/** Makes a Check from a predicate. `expected` completes the message "expected ..., not ...". */
export function check(expected: string, test: (value: unknown) => boolean): Check {
  return (value, option) => {
    if (!test(value)) throw wrongOption(option, value, expected);
  };
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isIntegerAtLeast(value: unknown, min: number): boolean {
  return Number.isSafeInteger(value) && (value as number) >= min;
}

export function isPercentage(value: unknown): boolean {
  return typeof value === 'string' && /^\d+(\.\d+)?%$/.test(value);
}

export const aString = check('text', (value) => typeof value === 'string');
export const aBoolean = check('true or false', (value) => typeof value === 'boolean');
export const aFunction = check('a function', (value) => typeof value === 'function');
export const aNonNegativeNumber = check(
  'a number, 0 or more',
  (value) => Number.isFinite(value) && (value as number) >= 0,
);

export function aWholeNumber(min: number, max = Infinity): Check {
  const range = max === Infinity ? `from ${min}` : `from ${min} to ${max}`;
  return check(`a whole number ${range}`, (value) => isIntegerAtLeast(value, min) && (value as number) <= max);
}

export function oneOfThese(choices: readonly unknown[]): Check {
  return check(`one of ${choices.join(', ')}`, (value) => choices.includes(value));
}

/**
 * Accepts a string that `parse` can parse. A Failure from `parse` is rethrown with the option's name and value added.
 */
export function parsedBy(parse: (text: string) => unknown): Check {
  return (value, option) => {
    aString(value, option);
    try {
      parse(value as string);
    } catch (error) {
      throw error instanceof Failure ? new Failure(`option ${option} ${describe(value)}: ${error.message}`) : error;
    }
  };
}

export function aListOf(item: Check): Check {
  return (value, option) => {
    if (!Array.isArray(value)) throw wrongOption(option, value, 'a list');
    for (const [index, each] of value.entries()) item(each, `${option}[${index}]`);
  };
}

/**
 * Accepts an object in which every value passes the Check that `checkFor` returns for its key. Undefined values are
 * skipped.
 */
export function anObjectOf(checkFor: (key: string, option: string) => Check): Check {
  return (value, option) => {
    if (!isObject(value)) throw wrongOption(option, value, 'an object');
    for (const [key, each] of Object.entries(value)) {
      const inner = option ? `${option}.${key}` : key;
      if (each !== undefined) checkFor(key, inner)(each, inner);
    }
  };
}

/**
 * Accepts an object that has no keys other than those of `checks`. The parameter's type requires a Check for every key
 * of `T`, so that none can be forgotten.
 */
export function anObjectWith<T>(checks: { [Key in keyof Required<T>]: Check }): Check {
  return anObjectOf((key, option) => {
    if (Object.hasOwn(checks, key)) return checks[key as keyof T];
    throw new Failure(
      `unknown option ${option}; ${suggestOrList(key, Object.keys(checks), 'options', 'see man 3 ttable')}`,
    );
  });
}

/**
 * Accepts several types of value, with one Check for each. A value of an unlisted type goes to the first Check, which
 * supplies the error message.
 */
export function byKind(checks: Partial<Record<'string' | 'number' | 'function' | 'list' | 'object', Check>>): Check {
  return (value, option) => {
    const kind = Array.isArray(value) ? 'list' : typeof value;
    (checks[kind as keyof typeof checks] ?? Object.values(checks)[0])(value, option);
  };
}

/** Accepts an object that passes `objectCheck` and has a defined value for each of `keys`. */
export function withRequired(keys: readonly string[], objectCheck: Check): Check {
  return (value, option) => {
    objectCheck(value, option);
    const missing = keys.find((key) => (value as Record<string, unknown>)[key] === undefined);
    if (missing) throw new Failure(`option ${option ? `${option}.` : ''}${missing} is required`);
  };
}

export const aSignal = check(
  'an AbortSignal',
  (value) => typeof (value as Partial<AbortSignal> | null)?.addEventListener === 'function',
);
