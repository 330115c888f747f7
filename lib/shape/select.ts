// Selects and excludes columns by name, by nested path (`user.id`) or by wildcard pattern (`user.*`).
import { Batch, byRank } from '../batch/batch.js';
import { Column, type Field } from '../batch/column.js';
import type { Kernel } from '../kernel/kernel.js';
import { SOURCE } from '../value/js-values.js';
import { columnNamed, keysInside } from '../value/nested/nested.js';
import { isInside, normalisePath, suffixInside } from '../value/nested/path.js';
import { withoutPaths } from '../value/nested/without-paths.js';

/**
 * A selected column's rank is its pattern's index times this, plus its original rank. So columns are ordered by pattern
 * first, and then as in the input.
 */
const RANKS_PER_PATTERN = 2 ** 24;

/** Matches a `*` that is a wildcard: not the escaped `\*`, nor the `[*]` that means every item in a path. */
const WILDCARD = /(?<!\\|\[(?=\*\]))\*/;

export function isPattern(name: string): boolean {
  return WILDCARD.test(name);
}

function unescaped(text: string): string {
  return text.replaceAll('\\*', '*');
}

/** True if the name matches the pattern, in which `*` matches any text and `\*` a literal asterisk. */
function matchesPattern(pattern: string, name: string): boolean {
  if (!pattern.includes('*')) return name === pattern;
  const [first, ...rest] = pattern.split(WILDCARD).map(unescaped);
  const last = rest.pop();
  if (last === undefined) return name === first;
  let at = first.length;
  for (const part of rest) {
    const found = name.indexOf(part, at);
    if (found < 0) return false;
    at = found + part.length;
  }
  return name.startsWith(first) && name.endsWith(last) && at <= name.length - last.length;
}

/**
 * True if the pattern selects the column called `name`. With `flattened`, a parent's name also selects the columns that
 * were flattened out of it, so `user` selects `user.id`.
 */
export function selectsColumn(pattern: string, name: string, flattened = false): boolean {
  const plain = pattern[0] === '.' ? pattern : normalisePath(pattern);
  return matchesPattern(pattern, name) || name === plain || (flattened && name.startsWith(`${plain}.`));
}

/**
 * True if the user's name, path or pattern could refer to the column or to a value inside it. Errs towards true,
 * because a reader may skip the cells of a column for which this is false.
 */
export function mayReferTo(given: string, column: string): boolean {
  if (selectsColumn(given, column) || isInside(given, column)) return true;
  return [given, normalisePath(given)].some((name) => {
    const [start] = name.split(/[*\\]/);
    // Compare by prefix too, because a key with dots in it can have the same name as a flattened column.
    return (
      name === column ||
      start.startsWith(`${column}.`) ||
      column.startsWith(`${name}.`) ||
      (start !== name && column.startsWith(start))
    );
  });
}

/**
 * Expands a pattern such as `user.*` or `hosts.*.port` into the matching paths inside the batch's nested columns. A
 * name without a wildcard is returned alone if some row has a value there.
 */
export function matchingPaths(batch: Batch, pattern: string): string[] {
  const star = pattern.search(WILDCARD);
  if (star < 0) return (columnNamed(batch, pattern)?.firstPresent() ?? -1) >= 0 ? [pattern] : [];
  const parent = pattern.slice(0, Math.max(0, pattern.lastIndexOf('.', star)));
  const column = parent && columnNamed(batch, parent);
  const further = /^[^.[]*(.*)/s.exec(pattern.slice(star))?.[1] ?? '';
  const step = pattern.slice(0, pattern.length - further.length);
  return (column ? [...keysInside(column)] : []).flatMap((key) => {
    const path = `${parent}.${key}`;
    if (matchesPattern(pattern, path)) return path;
    return further && matchesPattern(step, path) && !isPattern(path) ? matchingPaths(batch, path + further) : [];
  });
}

/** Removes a jq-style leading dot (`.id` gives `id`), unless it matches a column whose name starts with a dot. */
export function withoutLeadingDot(batch: Batch, pattern: string): string {
  if (pattern[0] !== '.') return pattern;
  const isLiteral = ({ field: { name } }: Column): boolean =>
    name[0] === '.' && (matchesPattern(pattern, name) || isInside(pattern, name));
  return batch.columns.some(isLiteral) ? pattern : pattern.slice(1);
}

export interface Selection {
  select?: readonly string[];
  exclude?: readonly string[];
  /** True if unselected columns stay in the batch as hidden ones, for conditions and callbacks to read. */
  keepHidden: boolean;
  /** True if the columns have been flattened, so that `user` also selects `user.id`. */
  flattened?: boolean;
  /** The name of a column, such as `_raw`, that is shown whenever it has cells, even if `select` omits it. */
  always?: string;
  kernel: Kernel;
}

class Selector {
  /** Maps each input field to its output field, which may be hidden. */
  private readonly outputFields = new Map<Field, Field>();
  /** The output fields of the columns selected by exact name or path. Their cells are looked up in each batch. */
  private readonly named = new Map<string, Field>();
  private readonly firstOfName = new Map<string, Field>();
  private readonly select: readonly string[];
  private readonly exclude: readonly string[];

  constructor(private readonly selection: Selection) {
    this.select = selection.select ?? ['*'];
    this.exclude = selection.exclude ?? [];
    for (const [index, name] of this.select.entries())
      if (!isPattern(name)) this.addNamed(unescaped(name), index, true);
  }

  private excludes(name: string): boolean {
    return this.exclude.some((pattern) => selectsColumn(pattern, name, this.selection.flattened));
  }

  /** Adds an entry to `named`, unless the name is excluded. `index` is the position of its pattern in `select`. */
  private addNamed(name: string, index: number, declared: boolean): void {
    if (this.named.has(name) || this.excludes(name)) return;
    this.named.set(name, { name, rank: index * RANKS_PER_PATTERN + (declared ? -1 : this.named.size), declared });
  }

  private outputFieldOf(source: Field): Field {
    const { name, rank, declared } = source;
    // The entry in `named` already shows the first field of a selected name, so that field is hidden here. Any further
    // field with the same name is shown after it.
    if (!this.firstOfName.has(name)) this.firstOfName.set(name, source);
    const listed = this.named.has(name);
    const byName = this.select.findIndex((pattern) => !isPattern(pattern) && matchesPattern(pattern, name));
    const index =
      byName >= 0 ? byName : this.select.findIndex((pattern) => selectsColumn(pattern, name, this.selection.flattened));
    const unwanted = (index < 0 && name !== this.selection.always) || this.excludes(name);
    const hidden = unwanted || (listed && this.firstOfName.get(name) === source);
    // If `user` selected flattened columns such as `user.id`, do not also show an empty `user` column.
    const parent = byName < 0 && this.named.get(this.select[index]);
    if (parent) parent.declared = false;
    return {
      name,
      rank: (hidden || index < 0 ? this.select.length : index) * RANKS_PER_PATTERN + rank,
      declared,
      hidden,
    };
  }

  apply(batch: Batch): Batch {
    for (const [index, pattern] of this.select.entries()) {
      if (isPattern(pattern)) for (const path of matchingPaths(batch, pattern)) this.addNamed(path, index, false);
    }
    const columns: Column[] = [];
    const add = (column: Column, field: Field): void => {
      columns.push(field.hidden ? column.as(field) : this.withoutExcludedPaths(batch, column.as(field)));
    };
    for (const [name, field] of this.named)
      add(columnNamed(batch, name, this.selection.kernel) ?? Column.missing(field, batch.rows), field);
    for (const column of batch.columns) {
      const isCarried = column.field === SOURCE || column.field.isDerived;
      const field = isCarried
        ? column.field
        : (this.outputFields.get(column.field) ?? this.outputFieldOf(column.field));
      this.outputFields.set(column.field, field);
      if (field === SOURCE || !field.hidden || this.selection.keepHidden) add(column, field);
    }
    return new Batch(batch.rows, columns.sort(byRank));
  }

  /**
   * Removes excluded members from a nested column's values, as when `user.password` is excluded and `user` is shown.
   */
  private withoutExcludedPaths(batch: Batch, column: Column): Column {
    const { name } = column.field;
    const suffixes = this.exclude
      .filter((path) => isInside(path, name))
      .flatMap((path) => (isPattern(path) ? matchingPaths(batch, path) : path))
      .flatMap((path) => suffixInside(path, name) ?? []);
    return suffixes.length > 0 ? withoutPaths(column, suffixes) : column;
  }
}

/**
 * Returns a function that selects and orders the columns of a batch. The first batch decides whether a leading dot is
 * part of a name.
 */
export function columnSelector(selection: Selection): (batch: Batch) => Batch {
  let selector: Selector | undefined;
  return (batch) => {
    const [select, exclude] = [selection.select, selection.exclude].map((names) =>
      selector ? names : names?.map((name) => withoutLeadingDot(batch, name)),
    );
    selector ??= new Selector({ ...selection, select, exclude });
    return selector.apply(batch);
  };
}
