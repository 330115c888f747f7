import { Batch, byRank } from '../batch/batch.js';
import { Column, type Field } from '../batch/column.js';
import type { Kernel } from '../kernel/kernel.js';
import { SOURCE } from '../value/js-values.js';
import { columnNamed, keysInside, withoutPaths } from '../value/nested/nested.js';
import { isInside, plainPath, suffixInside } from '../value/nested/path.js';

/** Selected columns are ranked by the pattern that chose them, then by their own rank, which is below this. */
const RANKS_PER_PATTERN = 2 ** 24;

/** `[*]` is a step of a path. */
const WILDCARD = /(?<!\\|\[(?=\*\]))\*/;

export function isPattern(name: string): boolean {
  return WILDCARD.test(name);
}

function unescaped(text: string): string {
  return text.replaceAll('\\*', '*');
}

/** Whether a name fits a pattern in which `*` stands for any text, and `\*` for a star. */
function fits(pattern: string, name: string): boolean {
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

/** Whether a pattern chooses a column: it fits, or the column was `flattened` out of the one that it names. */
export function covers(pattern: string, name: string, flattened = false): boolean {
  const plain = pattern[0] === '.' ? pattern : plainPath(pattern);
  return fits(pattern, name) || name === plain || (flattened && name.startsWith(`${plain}.`));
}

/** Whether a name, a path or a pattern could lead to a column or to anything inside it. In doubt it could. */
export function mayReach(typed: string, column: string): boolean {
  if (covers(typed, column) || isInside(typed, column)) return true;
  return [typed, plainPath(typed)].some((name) => {
    const [start] = name.split(/[*\\]/);
    // A flattened column may also be named by a key that holds dots.
    return (
      name === column ||
      start.startsWith(`${column}.`) ||
      column.startsWith(`${name}.`) ||
      (start !== name && column.startsWith(start))
    );
  });
}

/** The paths that a pattern such as `user.*` or `hosts.*.port` finds inside a nested column. */
export function pathsFitting(batch: Batch, pattern: string): string[] {
  const star = pattern.search(WILDCARD);
  if (star < 0) return (columnNamed(batch, pattern)?.firstPresent() ?? -1) >= 0 ? [pattern] : [];
  const parent = pattern.slice(0, Math.max(0, pattern.lastIndexOf('.', star)));
  const column = parent && columnNamed(batch, parent);
  const further = /^[^.[]*(.*)/s.exec(pattern.slice(star))?.[1] ?? '';
  const step = pattern.slice(0, pattern.length - further.length);
  return (column ? [...keysInside(column)] : []).flatMap((key) => {
    const path = `${parent}.${key}`;
    if (fits(pattern, path)) return path;
    return further && fits(step, path) && !isPattern(path) ? pathsFitting(batch, path + further) : [];
  });
}

/** A name or pattern without its leading dot, unless that is part of a column's name. */
export function undotted(batch: Batch, pattern: string): string {
  if (pattern[0] !== '.') return pattern;
  const isLiteral = ({ field: { name } }: Column): boolean =>
    name[0] === '.' && (fits(pattern, name) || isInside(pattern, name));
  return batch.columns.some(isLiteral) ? pattern : pattern.slice(1);
}

export interface Selection {
  select?: readonly string[];
  exclude?: readonly string[];
  /** Columns that are left out stay in the batch, hidden, for conditions and callbacks to read. */
  keepHidden: boolean;
  /** The columns are flattened, so a name also stands for those that came out of it. */
  flattened?: boolean;
  /** A column that is shown when it has cells, selected or not. */
  always?: string;
  kernel: Kernel;
}

class Selector {
  /** What became of each source field: its field in the output, which may be a hidden one. */
  private readonly outcomes = new Map<Field, Field>();
  /** The fields of columns that are chosen by name or path, and so are looked up in each batch. */
  private readonly named = new Map<string, Field>();
  private readonly firstOfName = new Map<string, Field>();
  private readonly select: readonly string[];
  private readonly exclude: readonly string[];

  constructor(private readonly selection: Selection) {
    this.select = selection.select ?? ['*'];
    this.exclude = selection.exclude ?? [];
    for (const [index, name] of this.select.entries()) if (!isPattern(name)) this.name(unescaped(name), index, true);
  }

  private excludes(name: string): boolean {
    return this.exclude.some((pattern) => covers(pattern, name, this.selection.flattened));
  }

  private name(name: string, index: number, declared: boolean): void {
    if (this.named.has(name) || this.excludes(name)) return;
    this.named.set(name, { name, rank: index * RANKS_PER_PATTERN + (declared ? -1 : this.named.size), declared });
  }

  private outcomeOf(source: Field): Field {
    const { name, rank, declared } = source;
    // The first field of a name that is listed is shown by its entry in `named`; a namesake follows it.
    if (!this.firstOfName.has(name)) this.firstOfName.set(name, source);
    const listed = this.named.has(name);
    const byName = this.select.findIndex((pattern) => !isPattern(pattern) && fits(pattern, name));
    const index =
      byName >= 0 ? byName : this.select.findIndex((pattern) => covers(pattern, name, this.selection.flattened));
    const unwanted = (index < 0 && name !== this.selection.always) || this.excludes(name);
    const hidden = unwanted || (listed && this.firstOfName.get(name) === source);
    // A name that stands for flattened columns needs no blank one of its own.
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
      if (isPattern(pattern)) for (const path of pathsFitting(batch, pattern)) this.name(path, index, false);
    }
    const columns: Column[] = [];
    const add = (column: Column, field: Field): void => {
      columns.push(field.hidden ? column.as(field) : this.withoutExcludedPaths(batch, column.as(field)));
    };
    for (const [name, field] of this.named)
      add(columnNamed(batch, name, this.selection.kernel) ?? Column.missing(field, batch.rows), field);
    for (const column of batch.columns) {
      const isCarried = column.field === SOURCE || column.field.isDerived;
      const field = isCarried ? column.field : (this.outcomes.get(column.field) ?? this.outcomeOf(column.field));
      this.outcomes.set(column.field, field);
      if (field === SOURCE || !field.hidden || this.selection.keepHidden) add(column, field);
    }
    return new Batch(batch.rows, columns.sort(byRank));
  }

  private withoutExcludedPaths(batch: Batch, column: Column): Column {
    const { name } = column.field;
    const rests = this.exclude
      .filter((path) => isInside(path, name))
      .flatMap((path) => (isPattern(path) ? pathsFitting(batch, path) : path))
      .flatMap((path) => suffixInside(path, name) ?? []);
    return rests.length > 0 ? withoutPaths(column, rests) : column;
  }
}

/** Chooses and orders the columns of each batch. */
export function selecting(selection: Selection): (batch: Batch) => Batch {
  let selector: Selector | undefined;
  return (batch) => {
    const [select, exclude] = [selection.select, selection.exclude].map((names) =>
      selector ? names : names?.map((name) => undotted(batch, name)),
    );
    selector ??= new Selector({ ...selection, select, exclude });
    return selector.apply(batch);
  };
}
