// Chooses a column's Arrow type from a sample of its cells. Every value of the sample fits the type that is chosen.

import { BOOLEAN, type Column, NULL, NUMBER, NUMERAL } from '../../batch/column.js';
import { type ArrowField, TYPE } from '../../read/arrow/arrays.js';
import { membersOf } from '../../value/nested/compact-json.js';
import { containerFinder, splitLists, splitStructs } from './nested.js';
import { isNonFinite, NumberSurvey } from './numbers.js';
import { innermost, storedKind, storedMember, type ValueKind } from './stored.js';
import { tickParser, timeTypeOf } from './times.js';
import type { OutputType, TimeType } from './types.js';

/** Values nested deeper than this stay JSON text. Arrow's C++ reader refuses more than 64 levels. */
const MAX_DEPTH = 32;
/** An object with more keys than this stays JSON text, since its keys are probably data. */
const MAX_STRUCT_KEYS = 1024;

/** True if other programs can read a struct with these keys. DuckDB needs names, and ignores their case. */
function areStructKeys(keys: readonly string[]): boolean {
  if (keys.length === 0 || keys.length > MAX_STRUCT_KEYS) return false;
  const names = new Set(keys.map((key) => key.toLowerCase()));
  return names.size === keys.length && keys.every((key) => key !== '' && !key.includes('\0'));
}

/** Surveys the values of one column, or of one place inside its nested values. */
export class TypeSurvey {
  /** The kind of all the values so far, or `json` if they differ. Nulls, NaN and the infinities do not count. */
  private kind: ValueKind | undefined;
  private readonly numbers = new NumberSurvey();
  /** The stored type of dates or times, as long as every string fits it. */
  private time: TimeType | undefined;
  private items: TypeSurvey | undefined;
  private struct: { keys: string[]; members: TypeSurvey[] } | undefined;

  constructor(
    private readonly stored: ArrowField | undefined,
    private readonly depth = 0,
  ) {
    this.time = timeTypeOf(innermost(stored)?.type);
  }

  add(column: Column): void {
    const containerAt = containerFinder(column);
    const ticksOf = this.time && tickParser(this.time);
    const wasFloat = innermost(this.stored)?.type.typeId === TYPE.Float;
    let lastRow = -1;
    for (let row = 0; row < column.rows && this.kind !== 'json'; row++) {
      const cell = column.kind(row);
      if (cell <= NULL) continue;
      const kind = containerAt(row) ?? (cell === NUMBER ? 'number' : cell === BOOLEAN ? 'boolean' : 'string');
      if (kind === 'string' && (cell === NUMERAL || wasFloat) && isNonFinite(column.text(row))) {
        this.numbers.hasNonFinite = true;
        this.time = undefined;
        continue;
      }
      if (kind === 'number') this.numbers.add(column, row);
      else if (kind === 'string' && this.time && ticksOf?.(column.text(row)) === undefined) this.time = undefined;
      this.kind = (this.kind ?? kind) === kind ? kind : 'json';
      lastRow = row;
    }
    if (lastRow < 0 || (this.kind !== 'list' && this.kind !== 'struct')) return;
    if (this.depth === MAX_DEPTH) this.kind = 'json';
    else if (this.kind === 'list') this.itemSurvey().add(splitLists(column).items);
    else this.addObjects(column, lastRow);
  }

  /** A struct cannot tell a missing key from a null, and has one order of keys. Objects that vary thus stay JSON. */
  private addObjects(column: Column, exampleRow: number): void {
    this.struct ??= this.structOf(Array.from(membersOf(column.bytes, column.spans[2 * exampleRow]), ({ key }) => key));
    const split = this.struct && splitStructs(column, this.struct.keys);
    if (!split || split.fits.some((fits, row) => !fits && column.kind(row) > NULL)) this.kind = 'json';
    else for (const [at, member] of split.members.entries()) this.struct?.members[at].add(member);
  }

  private structOf(keys: string[]): TypeSurvey['struct'] {
    if (!areStructKeys(keys)) return undefined;
    return { keys, members: keys.map((key) => new TypeSurvey(storedMember(this.stored, key), this.depth + 1)) };
  }

  private itemSurvey(): TypeSurvey {
    const { stored } = this;
    this.items ??= new TypeSurvey(storedKind(stored) === 'list' ? stored?.type.children?.[0] : stored, this.depth + 1);
    return this.items;
  }

  /** Returns the type. `isComplete` is true if the sample is the whole input. */
  type(isComplete: boolean): OutputType {
    const { stored, numbers } = this;
    const inner = innermost(stored);
    // NaN is a number among numbers. In CSV it is text like any other.
    const nonFiniteKind = storedKind(inner) === 'number' ? 'number' : 'string';
    const kind = this.kind ?? (numbers.hasNonFinite ? nonFiniteKind : storedKind(stored));
    if (numbers.hasNonFinite && kind !== 'number') return { name: kind === 'string' ? 'string' : 'json' };
    // Later values may be of any kind, or have other keys.
    if (!isComplete && (kind === undefined || (kind !== 'list' && storedKind(inner) === 'json')))
      return { name: 'json' };
    switch (kind) {
      case 'number':
        return numbers.type(inner?.type, isComplete);
      case 'string':
        return this.time ?? { name: 'string' };
      case 'list':
        return { name: 'list', item: this.itemSurvey().type(isComplete) };
      case 'struct': {
        const struct = this.struct ?? this.structOf(stored?.type.children?.map(({ name }) => name) ?? []);
        if (!struct) return { name: 'json' };
        return { name: 'struct', keys: struct.keys, members: struct.members.map((member) => member.type(isComplete)) };
      }
      default:
        return { name: kind ?? 'null' };
    }
  }
}
