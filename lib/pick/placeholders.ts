// Supplies the values of the placeholders in a user's command, such as `{}`, `{+2}`, `{name}` and `{q}`.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Failure, reasonOf } from '../base/failure.js';
import { lazyModule } from '../base/lazy.js';
import { shellWord } from '../text/shell-word.js';
import { expandCommand } from './expand-command.js';
import type { Items } from './items/items.js';
import { LineItems } from './items/line-items.js';
import { FieldSplitter, isFieldList, parseFieldRanges } from './match/fields.js';
import { chosenItems, currentItem, type MenuState, promptOf, queryOf } from './menu/state.js';
import type { Script } from './shell.js';

const os = lazyModule<typeof import('node:os')>('node:os');

/** A longer script is run from a temporary file, because Linux rejects an argument of 128 KiB or more. */
const MAX_INLINE_SCRIPT_BYTES = 100_000;
const QUERY_PLACEHOLDER = /^(?:q|fzf:query|q:(.+))$/;
/**
 * Matches an item placeholder, capturing its flags and then the part of the item: `n` (its index), a field list, or
 * nothing (the whole item). The flags are `+` for the marked items, `*` for all matches, `f` to pass the values in a
 * temporary file, and `s` to keep surrounding whitespace. `r` is accepted and has no effect.
 */
const ITEM_PLACEHOLDER = /^([+*fsr]*)(n?[+*fsr]*|[-\d.][-\d.,]*)$/;

/** Writes temporary files into a private directory, which is created on the first write. */
class TempFiles {
  private folder: string | undefined;
  private count = 0;

  write(contents: Buffer | string): string {
    try {
      if (!this.folder) process.on('exit', this.remove);
      this.folder ??= mkdtempSync(join(os().tmpdir(), 'tpick-'));
      const path = join(this.folder, `${++this.count}`);
      writeFileSync(path, contents);
      return path;
    } catch (error) {
      this.remove();
      throw new Failure(`cannot write a temporary file: ${reasonOf(error)}`);
    }
  }

  readonly remove = (): void => {
    process.off('exit', this.remove);
    if (this.folder) rmSync(this.folder, { recursive: true, force: true });
  };
}

/** Returns true if the command may contain an item placeholder such as `{}` or `{2}`. `{q}` and `${x}` do not count. */
export function hasItemPlaceholder(command: string): boolean {
  return /(?<![$\\])\{(?!q[:}]|fzf:)[^{}'"$\n]*\}/.test(command);
}

function trimmed(value: Buffer): Buffer {
  return Buffer.from(value.toString('latin1').replace(/^[ \t]+|[ \t\r]+$/g, ''), 'latin1');
}

/**
 * Splits the text between a placeholder's braces into its flags and the part of an item that it names: `''` for the
 * whole item, `'#'` for its index, or else a column or field list. Returns undefined if the text is not an item
 * placeholder.
 * Column names take priority, so `{n}` means a column called `n` if there is one. `sample` is the item in which columns
 * are looked up.
 */
function parseItemPlaceholder(
  name: string,
  items: Items,
  sample: number | undefined,
): [flags: string, part: string] | undefined {
  const [, flag, column] = /^([+*]?)(.*)$/s.exec(name) as RegExpExecArray;
  if (sample !== undefined && name !== '' && items.part(sample, name)) return ['', name];
  if (sample !== undefined && column !== '' && items.part(sample, column)) return [flag, column];
  const [, flags, part] = ITEM_PLACEHOLDER.exec(name) ?? [];
  if (part === undefined || (/^[-\d.]/.test(part) && !isFieldList(part))) return undefined;
  return part.startsWith('n') ? [flags + part.slice(1), '#'] : [flags, part];
}

/**
 * Returns the shell script for a command, with its placeholders expanded. Returns undefined if the command needs an
 * item, there is none, and the command does not use the query either.
 * If `strict` is set, this throws when an unquoted placeholder such as `{name}` can only be a column name and the
 * record has no such column.
 */
export function scriptFor(command: string, state: MenuState, items: Items, strict: boolean): Script | undefined {
  const { listing, options } = state;
  const current = currentItem(state);
  const chosen = chosenItems(state);
  const sample = current ?? chosen[0] ?? (items.haystack.count > 0 ? 0 : undefined);
  const scratch = new TempFiles();
  let [lacksItem, hasQuery] = [false, false];

  const partOf = (item: number, flags: string, part: string): Buffer => {
    if (part === '') return items.original(item);
    if (part === '#') return Buffer.from(`${item}`);
    const value = items.part(item, part);
    if (strict && (!value || items.lacks?.(item, part)))
      throw new Failure(`the record has no column "${part}"; to keep the braces, write \\{${part}}`);
    return value && items instanceof LineItems && !flags.includes('s') ? trimmed(value) : (value ?? Buffer.alloc(0));
  };
  const ofItems = (flags: string, part: string): Buffer[] => {
    const markedOrCurrent = flags.includes('+') ? chosen : current === undefined ? [] : [current];
    const selected = flags.includes('*')
      ? Array.from({ length: listing.count }, (_, at) => listing.itemAt(at))
      : markedOrCurrent;
    lacksItem ||= selected.length === 0;
    const values = selected.map((item) => partOf(item, flags, part));
    if (!flags.includes('f')) return values.length > 0 ? values : [Buffer.alloc(0)];
    const end = Buffer.from(options.print0 ? '\0' : '\n');
    return [Buffer.from(scratch.write(Buffer.concat(values.flatMap((value) => [value, end]))))];
  };
  const valuesFor = (name: string, isQuoted: boolean): Buffer | Buffer[] | undefined => {
    const placeholder = parseItemPlaceholder(name, items, sample);
    if (placeholder) return ofItems(...placeholder);
    if (name === 'fzf:prompt') return Buffer.from(promptOf(options));
    const [query, fields] = QUERY_PLACEHOLDER.exec(name) ?? [];
    hasQuery ||= query !== undefined;
    if (query && !fields) return Buffer.from(queryOf(state));
    if (query && isFieldList(fields))
      return Buffer.from(new FieldSplitter().extract(queryOf(state), parseFieldRanges(fields)));
    const [, flag, column] = /^([+*]?)(\p{L}[\p{L}\d_.[\]-]*)$/u.exec(name) ?? [];
    const mayBeTable = sample === undefined || !(items instanceof LineItems);
    return strict && column && !column.includes('..') && !isQuoted && mayBeTable ? ofItems(flag, column) : undefined;
  };

  try {
    const whole = expandCommand(command, valuesFor);
    if (lacksItem && !hasQuery) return void scratch.remove();
    const text = Buffer.byteLength(whole) > MAX_INLINE_SCRIPT_BYTES ? `. ${shellWord(scratch.write(whole))}` : whole;
    const env = {
      FZF_QUERY: queryOf(state),
      FZF_PROMPT: promptOf(options),
      FZF_POS: `${current === undefined ? 0 : state.cursor.index + 1}`,
      FZF_TOTAL_COUNT: `${items.haystack.count}`,
      FZF_MATCH_COUNT: `${listing.count}`,
      FZF_SELECT_COUNT: `${state.marked.size}`,
    };
    return { text, env, cleanUp: scratch.remove };
  } catch (error) {
    scratch.remove();
    throw error;
  }
}
