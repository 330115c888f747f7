// What the placeholders of a command stand for.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Failure, reasonOf } from '../base/failure.js';
import { lazyModule } from '../base/lazy.js';
import { shellWord } from '../text/shell-word.js';
import type { Items } from './items/items.js';
import { LineItems } from './items/line-items.js';
import { FieldSplitter, isFieldList, parseFieldRanges } from './match/fields.js';
import { chosenItems, currentItem, type MenuState, promptOf, queryOf } from './menu/state.js';
import { previewScript } from './preview/command.js';
import type { Script } from './shell.js';

const os = lazyModule<typeof import('node:os')>('node:os');

/** Linux takes no argument of 128 KiB. */
const LONGEST_ARGUMENT = 100_000;
const QUERY = /^(?:q|fzf:query|q:(.+))$/;
/** `+` for the marked items, `*` for all that match, `f` for a file of them, `s` to keep blanks; and which part. */
const OF_ITEMS = /^([+*fsr]*)(n?[+*fsr]*|[-\d.][-\d.,]*)$/;

/** A private folder that is made on first need. */
class Scratch {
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

/** Whether a command may have a placeholder for an item. */
export function isAboutItems(command: string): boolean {
  return /(?<![$\\])\{(?!q[:}]|fzf:)[^{}'"$\n]*\}/.test(command);
}

function trimmed(value: Buffer): Buffer {
  return Buffer.from(value.toString('latin1').replace(/^[ \t]+|[ \t\r]+$/g, ''), 'latin1');
}

/** Its flags, and the part of an item that it names. A column's name comes before any other meaning. */
function meaningOf(name: string, items: Items, sample: number | undefined): [flags: string, part: string] | undefined {
  const [, flag, column] = /^([+*]?)(.*)$/s.exec(name) as RegExpExecArray;
  if (sample !== undefined && name !== '' && items.part(sample, name)) return ['', name];
  if (sample !== undefined && column !== '' && items.part(sample, column)) return [flag, column];
  const [, flags, part] = OF_ITEMS.exec(name) ?? [];
  if (part === undefined || (/^[-\d.]/.test(part) && !isFieldList(part))) return undefined;
  return part.startsWith('n') ? [flags + part.slice(1), '#'] : [flags, part];
}

/**
 * The script for a command; nothing if it is about an item alone, and there is none. A `strict` one fails where a name in
 * braces can only have been meant for a column, and the record has no such.
 */
export function scriptFor(command: string, state: MenuState, items: Items, strict: boolean): Script | undefined {
  const { listing, options } = state;
  const current = currentItem(state);
  const chosen = chosenItems(state);
  const sample = current ?? chosen[0] ?? (items.haystack.count > 0 ? 0 : undefined);
  const scratch = new Scratch();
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
    const own = flags.includes('+') ? chosen : current === undefined ? [] : [current];
    const meant = flags.includes('*') ? Array.from({ length: listing.count }, (_, at) => listing.itemAt(at)) : own;
    lacksItem ||= meant.length === 0;
    const values = meant.map((item) => partOf(item, flags, part));
    if (!flags.includes('f')) return values.length > 0 ? values : [Buffer.alloc(0)];
    const end = Buffer.from(options.print0 ? '\0' : '\n');
    return [Buffer.from(scratch.write(Buffer.concat(values.flatMap((value) => [value, end]))))];
  };
  const valuesFor = (name: string, isQuoted: boolean): Buffer | Buffer[] | undefined => {
    const meaning = meaningOf(name, items, sample);
    if (meaning) return ofItems(...meaning);
    if (name === 'fzf:prompt') return Buffer.from(promptOf(options));
    const [query, fields] = QUERY.exec(name) ?? [];
    hasQuery ||= query !== undefined;
    if (query && !fields) return Buffer.from(queryOf(state));
    if (query && isFieldList(fields))
      return Buffer.from(new FieldSplitter().extract(queryOf(state), parseFieldRanges(fields)));
    const [, flag, column] = /^([+*]?)(\p{L}[\p{L}\d_.[\]-]*)$/u.exec(name) ?? [];
    const mayBeTable = sample === undefined || !(items instanceof LineItems);
    return strict && column && !column.includes('..') && !isQuoted && mayBeTable ? ofItems(flag, column) : undefined;
  };

  try {
    const whole = previewScript(command, valuesFor);
    if (lacksItem && !hasQuery) return void scratch.remove();
    const text = Buffer.byteLength(whole) > LONGEST_ARGUMENT ? `. ${shellWord(scratch.write(whole))}` : whole;
    const env = {
      FZF_QUERY: queryOf(state),
      FZF_PROMPT: promptOf(options),
      FZF_POS: `${current === undefined ? 0 : state.cursor.index + 1}`,
      FZF_TOTAL_COUNT: `${items.haystack.count}`,
      FZF_MATCH_COUNT: `${listing.count}`,
      FZF_SELECT_COUNT: `${state.marked.size}`,
    };
    return { text, env, done: scratch.remove };
  } catch (error) {
    scratch.remove();
    throw error;
  }
}
