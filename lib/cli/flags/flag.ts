import { parseArgs } from 'node:util';
import { Failure } from '../../base/failure.js';
import { nearest, slipFor } from '../../base/nearest.js';

/** One row of a flag table, which feeds the parser, the help, the man page and the completions. */
export interface Flag<Target> {
  name: string;
  short?: string;
  /** Other spellings, whole: `+s`, `--phony`. */
  aliases?: readonly string[];
  /** What other programs call it. These are not taken, but lead to it in the message. */
  mistakenFor?: readonly string[];
  /** What its value is called in the help. A flag without one is a switch. */
  value?: string;
  /** All the values that it takes. */
  choices?: readonly string[];
  /** Its value starts with a column's name, or is a list of them, which completion then offers. `COL=` in `value` says so too. */
  takesColumns?: 'one' | 'list' | 'condition';
  /** One line for the help. */
  help: string;
  /** What the man page adds, in Markdown. */
  more?: string;
  /** Throws `Expected` at a wrong value. */
  set(target: Target, value: string): void;
  /** For a value that may be left out: what the flag does then, and whether the next word is its value. By default any that is no flag is. */
  alone?(target: Target): void;
  takes?(word: string): boolean;
}

export interface Command<Target> {
  name: string;
  usage: string;
  summary: string;
  takesFiles?: boolean;
  groups: Readonly<Record<string, readonly Flag<Target>[]>>;
  /** Flags that the help gives only by name, under a sentence for all. */
  briefly?: Readonly<Record<string, readonly Flag<Target>[]>>;
  unlisted?: readonly Flag<Target>[];
  /** Another program's flags that this one refuses, each with what to say. With them, only a near miss gets a suggestion. */
  refusal?(name: string): string | undefined;
  examples: readonly (readonly [command: string, meaning: string])[];
}

/** Says what a flag's value should have been, with a right form. */
export class Expected extends Failure {}

/** What a flag does, apart from its name and help. */
export type Effect<Target> = Pick<Flag<Target>, 'set' | 'choices' | 'value'>;

/** Makes the effects of flags that set properties of the target itself. */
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
  if (choice === undefined) throw new Expected(`one of ${choices.join(', ')}`);
  return choice;
}

export const SHELLS = ['bash', 'zsh', 'fish'] as const;
export type Shell = (typeof SHELLS)[number];

export interface General {
  /** Print this about the command, and do nothing else. */
  about?: 'help' | 'version' | Shell;
}

export const GENERAL_FLAGS: Flag<General>[] = [
  {
    name: 'completion',
    value: 'SHELL',
    choices: SHELLS,
    set: (target, shell) => Object.assign(target, { about: oneOf(shell, SHELLS) }),
    help: 'Print a completion script',
    more: 'It completes flags, their choices, and the columns of a file on the line, which in fish must stand before the cursor.',
  },
  { name: 'help', short: 'h', set: (target) => Object.assign(target, { about: 'help' }), help: 'Show the help' },
  { name: 'version', set: (target) => Object.assign(target, { about: 'version' }), help: 'Show the version' },
];

export function flagsOf<Target>(command: Command<Target>): Flag<Target>[] {
  return Object.values(command.groups).flat();
}

/** Runs `parse`, and says in any message where the text came from. */
export function from<T>(origin: string, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    throw error instanceof Failure
      ? new Failure(`${origin}: ${error instanceof Expected ? 'expected ' : ''}${error.message}`)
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
  from(`--${flag.name} ${value?.includes('"') ? `'${value}'` : `"${value}"`}`, () => flag.set(target, value ?? ''));
}

/** Names the nearest flag; or for a word such as `json`, the flags that take it. */
function unknown<Target>(command: Command<Target>, rawName: string, typed: string): Failure {
  const refusal = command.refusal?.(typed);
  if (refusal) return new Failure(`${rawName} ${refusal}`);
  const flags = flagsOf(command);
  const takers = flags.filter(({ choices }) => choices?.includes(typed)).map(({ name }) => `--${name} ${typed}`);
  const names = flags.map(({ name }) => name);
  const synonym = flags.find(({ mistakenFor }) => mistakenFor?.includes(typed));
  const near = synonym?.name ?? (command.refusal ? slipFor : nearest)(typed, names);
  const meant = takers.join(' or ') || (near && `--${near}`);
  return new Failure(`unknown flag ${rawName}; ${meant ? `did you mean ${meant}? See` : 'see'} ${command.name} --help`);
}

export function spellingsOf<Target>({ name, short, aliases = [] }: Flag<Target>): string[] {
  return [`--${name}`, ...(short ? [`-${short}`] : []), ...aliases];
}

/** The arguments with each known flag as `--name` or `--name=value`, which settles all that `parseArgs` cannot. */
function* spelledOut<Target>(flags: readonly Flag<Target>[], args: string[]): Generator<string> {
  const bySpelling = new Map(flags.flatMap((flag) => spellingsOf(flag).map((spelling) => [spelling, flag] as const)));
  const split = (arg: string): [flag: Flag<Target> | undefined, joined: string] => {
    const [, spelling = arg, joined = ''] = bySpelling.has(arg) ? [] : (/^(--[^=]+(?==)|-[^-])(.*)$/s.exec(arg) ?? []);
    return [bySpelling.get(spelling), joined];
  };
  for (let arg = args.shift(); arg !== undefined; arg = args.shift()) {
    if (arg === '--') return yield* [arg, ...args];
    const [flag, joined] = split(arg);
    const next = args[0];
    if (!flag) {
      yield arg;
    } else if (arg.startsWith('--') && joined) {
      yield `--${flag.name}${joined}`;
    } else if (joined) {
      const isValue = flag.value && (flag.takes?.(joined) ?? true);
      if (!isValue) args.unshift(`-${joined}`);
      yield `--${flag.name}${isValue ? `=${joined}` : ''}`;
    } else {
      const isValue = flag.value && next !== undefined && (!flag.alone || (flag.takes?.(next) ?? !split(next)[0]));
      yield `--${flag.name}${isValue ? `=${args.shift()}` : ''}`;
    }
  }
}

/** The flags among some arguments, each as it is asked for, and the other arguments. */
export function splitArguments<Target>(
  command: Command<Target>,
  given: readonly string[],
): { flags: Iterable<{ flag: Flag<Target>; value?: string }>; files: string[] } {
  if (!given.some((arg) => /^[-+]/.test(arg))) return { flags: [], files: [...given] };
  const all = [...flagsOf(command), ...Object.values(command.briefly ?? {}).flat(), ...(command.unlisted ?? [])];
  const args = [...spelledOut(all, [...given])];
  const { tokens, positionals } = parseArgs({ args, strict: false, tokens: true });
  function* found(): Generator<{ flag: Flag<Target>; value?: string }> {
    for (const token of tokens) {
      if (token.kind !== 'option') continue;
      const isLong = token.rawName.startsWith('--');
      const flag = isLong && all.find(({ name }) => name === token.name);
      if (!flag) throw unknown(command, token.rawName, isLong ? token.name : args[token.index].slice(1));
      yield { flag, value: token.value };
    }
  }
  return { flags: found(), files: positionals };
}

/** Applies each flag to `target`, in order, and returns the other arguments. */
export function parseFlags<Target>(command: Command<Target>, args: readonly string[], target: Target): string[] {
  const { flags, files } = splitArguments(command, args);
  for (const { flag, value } of flags) setFlag(flag, target, value);
  return files;
}
