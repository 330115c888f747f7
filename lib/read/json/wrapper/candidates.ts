// Finds the places in a JSON document that could hold its rows, and ranks them by structure, size and key names.
import { type PathSuffix, stepTo } from '../../../value/nested/path.js';
import { isContainer, type Outline, sizeOf, valuesOf } from './outline.js';

/**
 * How a JSON value holds rows.
 * - `items`: an array of rows, as in `[{"a": 1}, {"a": 2}]`.
 * - `keyed`: an object whose members are rows, as in `{"x": {"a": 1}, "y": {"a": 2}}`.
 * - `columns`: an object whose members are columns, as in `{"a": [1, 2], "b": [3, 4]}`.
 */
export type Form = 'items' | 'keyed' | 'columns';

export interface Candidate {
  /** The path from the document's root to the array or object. */
  steps: PathSuffix;
  form: Form;
  /** The values at that path. There are several if the path passes through an array, as `groups[].items` does. */
  nodes: Outline[];
  /** The bytes of input that this candidate covers. The largest wins, after weighting by `WEIGHTS`. */
  size: number;
  /** The list of column names, if the rows are arrays and the document has such a list. */
  names?: { steps: PathSuffix; node: Outline };
  /**
   * Set on a weak candidate, which is used only under `--unwrap`: an `empty` array, an object whose only member is an
   * object (`lone`), or an array of `scalars`.
   */
  weakness?: keyof typeof WEAK_RANKS;
}

/** Ranks weak candidates against each other. The higher number wins. */
const WEAK_RANKS = { empty: 1, lone: 2, scalars: 3 } as const;

/** Matches keys that are likely to hold a list of column names. */
const NAMES_KEY = /col|field|head|name|meta|schema|key|label/i;
/**
 * Matches keys of API bookkeeping, such as `ReservationId`, `statement_id` and `total_count`. A plain `id` does not
 * match, because it is a record's own data.
 */
const BOOKKEEPING_KEY =
  /(?:.[_-]id|[a-z](?:Id|ID)|[Tt]oken|[Cc]ursor)$|^(?:total_?count|page|next|has_?[Mm]ore|incomplete)/;
/**
 * Multipliers for a candidate's size, by the keys in its path: `errors` is unlikely to hold the rows, `data` likely.
 */
const WEIGHTS: [RegExp, number][] = [
  [/(?:^|\.)(?:errors?|warnings?|schema|meta(?:data)?|_?links|included|facets)(?:$|[.[])/i, 1 / 16],
  [/(?:^|\.)(?:data|items|results?|rows|records|hits|entries|contents?)(?:$|[.[])/i, 4],
];

function ofKind(nodes: readonly Outline[], kind: Outline['kind']): Outline[] {
  return nodes.filter((node) => node.kind === kind);
}

function byKey(objects: readonly Outline[]): Map<string, Outline[]> {
  const groups = new Map<string, Outline[]>();
  for (const [key, value] of objects.flatMap(({ members }) => members)) {
    if (groups.has(key)) groups.get(key)?.push(value);
    else groups.set(key, [value]);
  }
  return groups;
}

/** The keys that may hold the name in a column descriptor such as `{"name": "id", "type": "int"}`, best first. */
export const NAME_KEYS = ['name', 'Name', 'field', 'label', 'text', 'id'];

function isName({ kind, members }: Outline): boolean {
  return kind === 'text' || members.some(([key, value]) => NAME_KEYS.includes(key) && value.kind === 'text');
}

/** Finds the arrays of exactly `width` column names in `objects`, searching nested objects too. */
function nameLists(objects: readonly Outline[], steps: PathSuffix, width: number): NonNullable<Candidate['names']>[] {
  return [...byKey(objects)].flatMap(([key, [node]]) => {
    if (node.kind === 'object') return nameLists([node], steps + stepTo(key), width);
    const fits = node.kind === 'array' && node.count === width && valuesOf([node]).every(isName);
    return fits ? { steps: steps + stepTo(key), node } : [];
  });
}

function rowWidth({ nodes }: Candidate): number | undefined {
  const [first] = valuesOf(nodes);
  return first?.kind === 'array' && first.isWhole ? first.count : undefined;
}

/**
 * If the candidate's rows are arrays, attaches a list of column names of the same length from `objects`, if there is
 * one. `steps` is the path to `objects`.
 */
function withNames(candidate: Candidate, objects: readonly Outline[], steps: PathSuffix): Candidate {
  const width = candidate.form === 'items' && !candidate.names && rowWidth(candidate);
  const lists = width ? nameLists(objects, steps, width) : [];
  const isSibling = (list: { steps: PathSuffix }): boolean => !/[.[]/.test(list.steps.slice(steps.length + 1));
  const names = lists.find((list) => NAMES_KEY.test(list.steps.slice(steps.length))) ?? lists.find(isSibling);
  return names ? { ...candidate, names, size: candidate.size + sizeOf([names.node]) } : candidate;
}

/**
 * True if `objects` only group the rows of `inner` and are not rows themselves, like the reservations in
 * `Reservations[].Instances`. Their other members must be empty or bookkeeping, unless `inner` has column names.
 */
function areGroups(objects: readonly Outline[], steps: PathSuffix, inner: Candidate): boolean {
  const members = [...byKey(objects)];
  const leadsToRows = (key: string): boolean =>
    [inner.steps, inner.names?.steps].some((path) => `${path}[`.startsWith(`${steps}${stepTo(key)}[`));
  const hasOwnData = ([key, values]: [string, Outline[]]): boolean =>
    !leadsToRows(key) && !BOOKKEEPING_KEY.test(key) && values.some((value) => !isContainer(value) || value.count > 0);
  const isDirect = inner.form === 'items' && members.some(([key]) => leadsToRows(key));
  const holdsRecords = inner.names || valuesOf(inner.nodes).some(({ kind }) => kind === 'object');
  return isDirect && !!holdsRecords && (!!inner.names || !members.some(hasOwnData));
}

function inArrays(nodes: Outline[], steps: PathSuffix): Candidate {
  const here: Candidate = { steps, form: 'items', nodes, size: sizeOf(nodes) };
  const items = valuesOf(nodes);
  const [objects, arrays] = [ofKind(items, 'object'), ofKind(items, 'array')];
  if (items.length === 0) return { ...here, weakness: 'empty' };
  if (2 * objects.length >= items.length) {
    const inner = bestOf(inObjects(objects, `${steps}[]`));
    return inner && areGroups(objects, `${steps}[]`, inner) ? { ...inner, size: here.size } : here;
  }
  if (2 * arrays.length < items.length) return { ...here, weakness: 'scalars' };
  const cells = valuesOf(arrays);
  const inner = cells.length > 0 && cells.every(isContainer) && inArrays(arrays, `${steps}[]`);
  return inner && valuesOf(inner.nodes).some(({ kind }) => kind === 'object') ? { ...inner, size: here.size } : here;
}

/** True if `node` is a non-empty array of scalars, or an object of scalars keyed `"0"`, `"1"`, …, as pandas writes. */
function isColumn(node: Outline): boolean {
  const isNumbered = node.kind === 'array' || node.members.every(([key], at) => key === `${at}`);
  return isContainer(node) && node.count > 0 && isNumbered && !valuesOf([node]).some(isContainer);
}

function holdsColumns(object: Outline): boolean {
  const members = valuesOf([object]);
  const lists = members.filter((node) => isContainer(node));
  const areAlike = lists.every((node) => isColumn(node) && node.count === lists[0].count);
  // An ordinary record may have two short lists of the same length by chance.
  const isByChance = lists.length < members.length && (lists[0]?.count < 3 || 2 * sizeOf(lists) < sizeOf([object]));
  return object.isWhole && lists.length > 1 && areAlike && !isByChance;
}

/** True if the members of `objects` share enough keys to be the rows of one table. */
function holdsRows(objects: readonly Outline[]): boolean {
  const members = valuesOf(objects).filter(({ isWhole }) => isWhole);
  // Each member may also be a list of rows, as in `{"prod": [...], "test": [...], "dev": [...]}`.
  const areLists = members.length > 2 && members.every(({ kind }) => kind === 'array');
  const lists = areLists ? members.map((list) => [...byKey(valuesOf([list])).keys()].join()) : [];
  if (areLists) return /\D/.test(lists[0].replaceAll(',', '')) && lists.every((keys) => keys === lists[0]);
  const rows = ofKind(members, 'object');
  if (rows.length < 2 || rows.length < 0.8 * members.length) return false;
  const counts = [...byKey(rows).values()].map(({ length }) => length);
  const total = counts.reduce((sum, count) => sum + count, 0);
  return (
    total >= 1.5 * Math.max(1, counts.length) || (rows.length > 2 && counts.some((count) => count >= 0.8 * rows.length))
  );
}

function inObjects(objects: Outline[], steps: PathSuffix): Candidate[] {
  const whole = { steps, nodes: objects, size: sizeOf(objects) };
  if (holdsColumns(objects[0])) return [{ ...whole, form: 'columns' }];
  if (holdsRows(objects)) return [{ ...whole, form: 'keyed' }];
  const inner = [...byKey(objects)].flatMap(([key, values]) => candidatesIn(values, steps + stepTo(key)));
  const best = bestOf(
    inner.map((candidate, at) => (at < MAX_NAME_SEARCHES ? withNames(candidate, objects, steps) : candidate)),
  );
  const members = valuesOf(objects);
  const isLone = members.length === 1 && members[0].kind === 'object' && members[0].count > 0;
  return best && (!best.weakness || !isLone) ? [best] : isLone ? [{ ...whole, form: 'keyed', weakness: 'lone' }] : [];
}

/** Searching for column names costs a pass over the object, so it is done only for this many candidates per object. */
const MAX_NAME_SEARCHES = 16;

/** Returns the best candidate at or below `nodes`, the values at path `steps`, as a list of at most one. */
export function candidatesIn(nodes: readonly Outline[], steps: PathSuffix): Candidate[] {
  const [arrays, objects] = [ofKind(nodes, 'array'), ofKind(nodes, 'object')];
  if (arrays.length > 0) return [inArrays(arrays, steps)];
  return objects.length > 0 ? inObjects(objects, steps) : [];
}

function weightedSize({ steps, size }: Candidate): number {
  return size * (WEIGHTS.find(([words]) => words.test(steps))?.[1] ?? 1);
}

export function bestOf(candidates: readonly Candidate[]): Candidate | undefined {
  const strength = ({ weakness }: Candidate): number => (weakness ? WEAK_RANKS[weakness] : Infinity);
  const beats = (a: Candidate, b: Candidate): boolean =>
    strength(a) === strength(b) ? weightedSize(a) > weightedSize(b) : strength(a) > strength(b);
  return candidates.reduce<Candidate | undefined>(
    (best, next) => (!best || beats(next, best) ? next : best),
    undefined,
  );
}

/** Returns the candidate with column names from elsewhere in the document, if it has none yet and some are found. */
export function withNamesFromRoot(root: Outline, candidate: Candidate): Candidate {
  return root.kind === 'object' ? withNames(candidate, [root], '') : candidate;
}
