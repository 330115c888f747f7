// The main file of lib/cli/flags: the `Flag` and `Command` types, and the argument parser. ttable.ts and tpick.ts each
// define a `Command`, using the shared flags in table.ts; fzf.ts adds tpick's flags for compatibility with fzf.
// values.ts parses the values of flags, and help.ts generates the help and the man page's options.
import { parseArgs } from 'node:util';
import { Failure } from '../../base/failure.js';
import { nearest } from '../../base/nearest.js';

/** The definition of one flag. The parser, the help, the man page and shell completion are all driven by these. */
export interface Flag<Target> {
  name: string;
  short?: string;
  /** Other spellings, written in full with their prefix: `+s`, `--phony`. */
  aliases?: readonly string[];
  /** Names that other programs use for this flag. They are rejected, but the error message suggests this flag. */
  mistakenFor?: readonly string[];
  /** The placeholder for the flag's value in the help, such as `FILE`. A flag without one is a switch. */
  value?: string;
  /** The allowed values, if there is a fixed set. */
  choices?: readonly string[];
  /**
   * Makes completion offer column names: for a value that is one column, a list of columns, or a condition that starts
   * with one. `COL=` in `value` has the same effect.
   */
  takesColumns?: 'one' | 'list' | 'condition';
  /** A one-line description for `--help`, completion and the man page. */
  help: string;
  /** Marks a flag that most people need, and is its description in `-h`. A newline continues it on a second line. */
  brief?: string;
  /** Extra text for the man page, in Markdown. */
  more?: string;
  /** Applies the flag to `target`. Throws `InvalidValue` if the value is wrong. */
  set(target: Target, value: string): void;
  /** Makes the value optional. Called instead of `set` when the flag is given without a value. */
  alone?(target: Target): void;
  /**
   * For an optional value: true if `word`, which follows the flag, is its value. By default any word but a known flag
   * is.
   */
  acceptsValue?(word: string): boolean;
  /** True if the words after the value, up to the next flag, are values too. `set` gets them joined by NUL. */
  isVariadic?: boolean;
}

export interface Command<Target> {
  name: string;
  usage: string;
  summary: string;
  takesFiles?: boolean;
  groups: Readonly<Record<string, readonly Flag<Target>[]>>;
  /** Flags that the help lists by name only. Each key is the heading that describes its flags. */
  listedByName?: Readonly<Record<string, readonly Flag<Target>[]>>;
  /** Flags that are accepted, but left out of the help and the man page. */
  unlisted?: readonly Flag<Target>[];
  /**
   * Returns the error text for another program's flag that this command does not support, or undefined for any other
   * name. A command that defines this suggests a flag only for a close misspelling.
   */
  refusal?(name: string): string | undefined;
  examples: readonly (readonly [command: string, meaning: string])[];
}

/** Thrown for a flag's invalid value. The message completes "expected ...", as in "a size, as in 500K, 64M or 1G". */
export class InvalidValue extends Failure {}

/** The part of a flag's definition that parses and applies its value, without the name and help. */
export type Effect<Target> = Pick<Flag<Target>, 'set' | 'choices' | 'value'>;

/**
 * Builds a row of a flag table. `spellings` is the flag's name followed by its short form or aliases, all as they are
 * typed: `--from -f`, `--no-sort +s`.
 */
export function defineFlag<Target>(
  spellings: string,
  effect: Effect<Target>,
  details: Omit<Flag<NoInfer<Target>>, 'name' | 'short' | 'aliases' | keyof Effect<Target>>,
): Flag<Target> {
  const [long, ...others] = spellings.split(' ');
  const short = others[0]?.length === 2 && others[0].startsWith('-') ? others.shift()?.slice(1) : undefined;
  return { name: long.slice(2), short, aliases: others.length > 0 ? others : undefined, ...effect, ...details };
}

/**
 * Returns helpers that define flags which set a property of `Target`: `option` for a flag with a value, `switchOn` for
 * a switch.
 */
export function effectsOn<Target extends object>(): {
  option<Key extends keyof Target>(
    key: Key,
    value: string,
    parse: (text: string, before: Target[Key]) => Target[Key],
  ): Effect<Target>;
  switchOn(settings: Partial<Target>): Effect<Target>;
} {
  return {
    option: (key, value, parse) => ({
      value,
      set: (target, text) => Object.assign(target, { [key]: parse(text, target[key]) }),
    }),
    switchOn: (settings) => ({ set: (target) => Object.assign(target, settings) }),
  };
}

export function oneOf<Choice extends string>(value: string, choices: readonly Choice[]): Choice {
  const choice = choices.find((known) => known === value);
  if (choice === undefined) throw new InvalidValue(`one of ${choices.join(', ')}`);
  return choice;
}

export const SHELLS = ['bash', 'zsh', 'fish'] as const;
export type Shell = (typeof SHELLS)[number];

export interface GeneralOptions {
  /** If set, the command only prints its short or full help, its version, or the completion script for this shell. */
  about?: 'usage' | 'help' | 'version' | Shell;
}

export const GENERAL_FLAGS: Flag<GeneralOptions>[] = [
  {
    name: 'completion',
    value: 'SHELL',
    choices: SHELLS,
    set: (target, shell) => Object.assign(target, { about: oneOf(shell, SHELLS) }),
    help: 'Print the completion script for a shell',
    more: 'The script completes flags, their choices, and the column names of a file on the command line. In fish, the file must come before the cursor.',
  },
  {
    name: 'usage',
    short: 'h',
    set: (target) => Object.assign(target, { about: 'usage' }),
    help: 'Show examples and the most common flags',
  },
  { name: 'help', set: (target) => Object.assign(target, { about: 'help' }), help: 'Show every flag' },
  { name: 'version', set: (target) => Object.assign(target, { about: 'version' }), help: 'Show the version' },
];

export function flagsOf<Target>(command: Command<Target>): Flag<Target>[] {
  return Object.values(command.groups).flat();
}

/**
 * Calls `parse`, and prefixes the message of any `Failure` with `origin`, such as a flag or an environment variable.
 */
export function withOrigin<T>(origin: string, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    throw error instanceof Failure
      ? new Failure(`${origin}: ${error instanceof InvalidValue ? 'expected ' : ''}${error.message}`)
      : error;
  }
}

function setFlag<Target>(flag: Flag<Target>, target: Target, value: string | undefined): void {
  if (flag.alone && value === undefined) {
    flag.alone(target);
    return;
  }
  if (flag.value && value === undefined)
    throw new Failure(`--${flag.name} needs a value: --${flag.name} ${flag.choices?.join('|') ?? flag.value}`);
  if (!flag.value && value !== undefined) throw new Failure(`--${flag.name} takes no value; write just --${flag.name}`);
  withOrigin(`--${flag.name} ${value?.includes('"') ? `'${value}'` : `"${value}"`}`, () =>
    flag.set(target, value ?? ''),
  );
}

/**
 * Returns the error for an unknown flag, which suggests the most similar flag. If the name is another flag's value,
 * that usage is suggested instead: `--json` gets `--from json or --to json`.
 */
function unknownFlagError<Target>(command: Command<Target>, rawName: string, typed: string): Failure {
  const refusal = command.refusal?.(typed);
  if (refusal) return new Failure(`${rawName} ${refusal}`);
  const flags = flagsOf(command);
  const usages = flags.filter(({ choices }) => choices?.includes(typed)).map(({ name }) => `--${name} ${typed}`);
  const names = flags.map(({ name }) => name);
  const synonym = flags.find(({ mistakenFor }) => mistakenFor?.includes(typed));
  const near = synonym?.name ?? nearest(typed, names);
  const suggestion = usages.join(' or ') || (near && `--${near}`);
  return new Failure(
    `unknown flag ${rawName}; ${suggestion ? `did you mean ${suggestion}? See` : 'see'} ${command.name} --help`,
  );
}

export function spellingsOf<Target>({ name, short, aliases = [] }: Flag<Target>): string[] {
  return [`--${name}`, ...(short ? [`-${short}`] : []), ...aliases];
}

/**
 * Rewrites each known flag as `--name` or `--name=value`, consuming `args`. This resolves what `parseArgs` cannot, such
 * as aliases like `+s` and optional values.
 */
function* normaliseArguments<Target>(flags: readonly Flag<Target>[], args: string[]): Generator<string> {
  const bySpelling = new Map(flags.flatMap((flag) => spellingsOf(flag).map((spelling) => [spelling, flag] as const)));
  const split = (arg: string): [flag: Flag<Target> | undefined, joined: string] => {
    const [, spelling = arg, joined = ''] = bySpelling.has(arg) ? [] : (/^(--[^=]+(?==)|-[^-])(.*)$/s.exec(arg) ?? []);
    return [bySpelling.get(spelling), joined];
  };
  const furtherValues = ({ isVariadic }: Flag<Target>): string => {
    let values = '';
    while (isVariadic && /^[^-+]/.test(args[0] ?? '')) values += `\0${args.shift()}`;
    return values;
  };
  for (let arg = args.shift(); arg !== undefined; arg = args.shift()) {
    if (arg === '--') return yield* [arg, ...args];
    const [flag, joined] = split(arg);
    const next = args[0];
    if (!flag) {
      yield arg;
    } else if (arg.startsWith('--') && joined) {
      yield `--${flag.name}${joined}${furtherValues(flag)}`;
    } else if (joined) {
      const isValue = flag.value && (flag.acceptsValue?.(joined) ?? true);
      if (!isValue) args.unshift(`-${joined}`);
      yield `--${flag.name}${isValue ? `=${joined}` : ''}`;
    } else {
      const isValue =
        flag.value && next !== undefined && (!flag.alone || (flag.acceptsValue?.(next) ?? !split(next)[0]));
      yield `--${flag.name}${isValue ? `=${args.shift()}${furtherValues(flag)}` : ''}`;
    }
  }
}

/**
 * Splits arguments into flags and positional arguments. `flags` is lazy: an unknown flag throws only when iteration
 * reaches it.
 */
export function splitArguments<Target>(
  command: Command<Target>,
  given: readonly string[],
): { flags: Iterable<{ flag: Flag<Target>; value?: string }>; files: string[] } {
  if (!given.some((arg) => /^[-+]/.test(arg))) return { flags: [], files: [...given] };
  const all = [...flagsOf(command), ...Object.values(command.listedByName ?? {}).flat(), ...(command.unlisted ?? [])];
  const args = [...normaliseArguments(all, [...given])];
  const { tokens, positionals } = parseArgs({ args, strict: false, tokens: true });
  function* found(): Generator<{ flag: Flag<Target>; value?: string }> {
    for (const token of tokens) {
      if (token.kind !== 'option') continue;
      const isLong = token.rawName.startsWith('--');
      const flag = isLong && all.find(({ name }) => name === token.name);
      if (!flag) throw unknownFlagError(command, token.rawName, isLong ? token.name : args[token.index].slice(1));
      yield { flag, value: token.value };
    }
  }
  return { flags: found(), files: positionals };
}

/** Applies each flag to `target`, in order, and returns the positional arguments. */
export function parseFlags<Target>(command: Command<Target>, args: readonly string[], target: Target): string[] {
  const { flags, files } = splitArguments(command, args);
  for (const { flag, value } of flags) setFlag(flag, target, value);
  return files;
}
