import { Failure } from './failure.js';
import { nearest } from './nearest.js';

/** Throws a message that names the option, unless the value is right for it. */
export type Check = (value: unknown, option: string) => void;

function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function') return 'a function';
  return Array.isArray(value) ? 'a list' : value !== null && typeof value === 'object' ? 'an object' : String(value);
}

export function wrongOption(option: string, value: unknown, expected: string): Failure {
  return new Failure(`${option ? `option ${option}` : 'options'}: expected ${expected}, not ${describe(value)}`);
}

export function check(expected: string, test: (value: unknown) => boolean): Check {
  return (value, option) => {
    if (!test(value)) throw wrongOption(option, value, expected);
  };
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isWhole(value: unknown, least: number): boolean {
  return Number.isSafeInteger(value) && (value as number) >= least;
}

export function isPercentage(value: unknown): boolean {
  return typeof value === 'string' && /^\d+(\.\d+)?%$/.test(value);
}

export const aText = check('text', (value) => typeof value === 'string');
export const aSwitch = check('true or false', (value) => typeof value === 'boolean');
export const aFunction = check('a function', (value) => typeof value === 'function');
export const aWeight = check('a number from 0', (value) => Number.isFinite(value) && (value as number) >= 0);

export function aWholeNumber(least: number, most = Infinity): Check {
  const range = most === Infinity ? `from ${least}` : `from ${least} to ${most}`;
  return check(`a whole number ${range}`, (value) => isWhole(value, least) && (value as number) <= most);
}

export function oneOfThese(choices: readonly unknown[]): Check {
  return check(`one of ${choices.join(', ')}`, (value) => choices.includes(value));
}

/** Text that `parse` takes without throwing. */
export function parsedBy(parse: (text: string) => unknown): Check {
  return (value, option) => {
    aText(value, option);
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

/** An object whose every defined value passes the check for its key. */
export function anObjectOf(checkFor: (key: string, option: string) => Check): Check {
  return (value, option) => {
    if (!isObject(value)) throw wrongOption(option, value, 'an object');
    for (const [key, each] of Object.entries(value)) {
      const inner = option ? `${option}.${key}` : key;
      if (each !== undefined) checkFor(key, inner)(each, inner);
    }
  };
}

/** An object with only these keys. The type makes sure that no option is left without a check. */
export function anObjectWith<T>(checks: { [Key in keyof Required<T>]: Check }): Check {
  return anObjectOf((key, option) => {
    if (Object.hasOwn(checks, key)) return checks[key as keyof T];
    throw new Failure(`unknown option ${option}; did you mean ${nearest(key, Object.keys(checks))}?`);
  });
}

/** Picks the check by the kind of the value. A kind that is not listed fails the first check. */
export function byKind(checks: Partial<Record<'string' | 'number' | 'function' | 'list' | 'object', Check>>): Check {
  return (value, option) => {
    const kind = Array.isArray(value) ? 'list' : typeof value;
    (checks[kind as keyof typeof checks] ?? Object.values(checks)[0])(value, option);
  };
}

/** An object that passes `whole`, and has these keys. */
export function withRequired(keys: readonly string[], whole: Check): Check {
  return (value, option) => {
    whole(value, option);
    const missing = keys.find((key) => (value as Record<string, unknown>)[key] === undefined);
    if (missing) throw new Failure(`option ${option ? `${option}.` : ''}${missing} is required`);
  };
}
