// Follows a path through compact JSON. Keys and indexes come first. Only if they lead to nothing does the path go on
// from where it stopped: into a string that holds JSON (embedded.ts), or into a list of pairs by name (pairs.ts).

import { OPEN_BRACKET, QUOTE } from '../../base/ascii.js';
import type { Column } from '../../batch/column.js';
import { NESTED } from '../../kernel/constants/tags.js';
import { membersOf } from './compact-json.js';
import { jsonInString } from './embedded.js';
import { mayHavePairs, pairsAt } from './pairs.js';
import { type PathSuffix, stepInto } from './path.js';

/** A column that a path leads into, and the part of the path that is inside it. */
export interface Parent {
  column: Column;
  suffix: PathSuffix;
}

/** Where some JSON is. */
interface Place {
  bytes: Buffer;
  /** The string that `bytes` were decoded from, if they are not the cell's own. */
  within?: Found;
  /** The column whose cell it is in. */
  column: Column;
}

/** A value that a path leads to. */
export interface Found extends Place {
  start: number;
  end: number;
}

/** A value, and the part of a path that is still to be followed inside it. */
interface Lead {
  value: Found;
  suffix: PathSuffix;
}

/** One search for the first value at a path, or for all of them if the path has a wildcard. */
class Search {
  readonly found: Found[] = [];
  /** The strings and lists at which the path stopped. */
  private readonly deadEnds: Lead[] = [];

  constructor(private readonly wantsAll: boolean) {}

  get isDone(): boolean {
    return !this.wantsAll && this.found.length > 0;
  }

  /** Follows keys and indexes. For `a.b`, a key that is literally `"a.b"` takes precedence over `b` inside `a`. */
  follow(value: Found, suffix: PathSuffix): void {
    const { bytes, within, column } = value;
    const before = this.found.length;
    let hasStep = false;
    for (const { key, start, end } of membersOf(bytes, value.start)) {
      const remaining = stepInto(suffix, key);
      if (remaining === undefined) continue;
      hasStep = true;
      const member = { bytes, within, column, start, end };
      if (remaining !== '') {
        if (!this.isDone) this.follow(member, remaining);
      } else if (this.wantsAll) {
        this.found.push(member);
      } else {
        this.found[before] = member;
        return;
      }
    }
    if (!hasStep && (bytes[value.start] === QUOTE || mayHavePairs(bytes, value.start)))
      this.deadEnds.push({ value, suffix });
  }

  /** Returns the values found so far, or if there are none, those beyond the dead ends. */
  finish(): Found[] {
    if (this.found.length > 0) return this.found;
    for (const deadEnd of this.deadEnds) {
      for (const { value, suffix } of leadsBeyond(deadEnd)) {
        const search = new Search(this.wantsAll);
        if (suffix === '') search.found.push(value);
        else search.follow(value, suffix);
        for (const each of search.finish()) this.found.push(each);
        if (this.isDone) return this.found;
      }
    }
    return this.found;
  }
}

function leadsBeyond({ value, suffix }: Lead): Lead[] {
  if (value.bytes[value.start] === OPEN_BRACKET) {
    return pairsAt(value.bytes, value.start, suffix).map(({ value: { start, end }, remaining }) => ({
      value: { ...value, start, end },
      suffix: remaining,
    }));
  }
  const inside = valueInString(value);
  return inside ? [{ value: inside, suffix }] : [];
}

/** Returns the object or array that a value holds, if it is a string of JSON. */
export function valueInString(value: Found): Found | undefined {
  const bytes = jsonInString(value.bytes, value.start, value.end);
  return bytes && { bytes, within: value, column: value.column, start: 0, end: bytes.length };
}

/** Returns a whole cell, if it is nested. */
export function nestedCellAt(column: Column, row: number): Found | undefined {
  if (column.kind(row) !== NESTED) return undefined;
  return {
    bytes: column.bytes,
    within: undefined,
    column,
    start: column.spans[2 * row],
    end: column.spans[2 * row + 1],
  };
}

/** Returns the first value at a path in one row, or all the values if `wantsAll`, from the first parent that has any. */
export function valuesAt(parents: readonly Parent[], row: number, wantsAll: boolean): Found[] {
  const search = new Search(wantsAll);
  for (const { column, suffix } of parents) {
    const cell = nestedCellAt(column, row);
    if (cell) search.follow(cell, suffix);
    if (search.found.length > 0) break;
  }
  return search.finish();
}

/** Returns the text of the cell that `value` is in, with `json` in its place. Strings around it stay strings. */
export function withValueReplaced({ bytes, within, column, start, end }: Found, row: number, json: string): string {
  const [from, to] = within ? [0, bytes.length] : [column.spans[2 * row], column.spans[2 * row + 1]];
  const text = bytes.toString('utf8', from, start) + json + bytes.toString('utf8', end, to);
  return within ? withValueReplaced(within, row, JSON.stringify(text)) : text;
}
