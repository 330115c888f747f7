// Locates the rows in a wrapper: a JSON document such as `{"total": 2, "data": [...]}`, whose rows are nested.
//
// Detection starts here: `outline.ts` summarises the start of the input, and `candidates.ts` ranks the places that
// could hold rows. `path-reader.ts` then streams the rows at the chosen path, using `walker.ts`.
import { Failure } from '../../../base/failure.js';
import {
  fansOut,
  type PathSuffix,
  pathOf,
  stepAllInto,
  stepInto,
  stepTo,
  suffixesOf,
} from '../../../value/nested/path.js';
import { type Head, MAX_SAMPLE_BYTES } from '../../detect/sample.js';
import { WAIT } from '../../format.js';
import { bestOf, type Candidate, candidatesIn, type Form, withNamesFromRoot } from './candidates.js';
import { columnNamesIn } from './names.js';
import { resourcesKeyOf } from './otlp.js';
import { isContainer, type Outline, Outliner, sizeOf, valuesOf } from './outline.js';

/** A document whose rows are less than half its size is still a wrapper if it has at most this many other values. */
const MAX_OTHER_VALUES = 12;
/** The lower limit for a document with an `id`, `name` or `title`, which is more likely to be an ordinary record. */
const MAX_OTHER_VALUES_WITH_ID = 3;

/** The location of the rows in each document. */
export interface RowLocation {
  /** The path to the rows. There are several entries if the user's path can be read in more than one way. */
  suffixes: readonly PathSuffix[];
  /** `otlp` means that each item at the path is a group of OpenTelemetry's log records. */
  form: Form | 'otlp';
  /**
   * For rows that are arrays, their column names. `steps` is the path to the names, `first` holds the names in the
   * first document, and `followRows` is true if the names come after the rows there.
   */
  names?: { steps: PathSuffix; first: readonly string[]; followRows: boolean };
  /**
   * The start of the input, up to the end of the document in which the rows were detected. Its other values are shown
   * as a caption. Absent if the path was taken from `--path` without detection.
   */
  wrapper?: Buffer;
}

/**
 * Returns the `--path` value that selects these rows. `--path` ignores one trailing `[]`, so a path that really ends in
 * `[]` gets a second one.
 */
export function flagPath({ suffixes: [steps], form }: RowLocation): string {
  return pathOf(form === 'items' && steps.endsWith('[]') ? `${steps}[]` : steps);
}

function locationOf({ steps, form, names, nodes }: Candidate, bytes: Buffer, document: Outline): RowLocation {
  return {
    suffixes: [form === 'keyed' ? `${steps}.*` : steps],
    form: form === 'keyed' ? 'items' : form,
    names: names && {
      steps: names.steps,
      first: columnNamesIn(bytes, names.node.start, names.node.end),
      followRows: names.node.start > nodes[0].start,
    },
    wrapper: bytes.subarray(0, document.end),
  };
}

function otlpLocation(bytes: Buffer, document: Outline): RowLocation | undefined {
  const key = resourcesKeyOf(document);
  return key ? { suffixes: [stepTo(key)], form: 'otlp', wrapper: bytes.subarray(0, document.end) } : undefined;
}

/**
 * Returns the values under `node` that any of `suffixes` leads to, each with its full path. `steps` is the path to
 * `node`.
 */
function nodesAt(node: Outline, suffixes: readonly PathSuffix[], steps: PathSuffix): [PathSuffix, Outline][] {
  if (suffixes.includes('')) return [[steps, node]];
  return node.members.flatMap(([key, value]) => {
    const left = stepAllInto(suffixes, key);
    const isEvery = suffixes.some((suffix) => stepInto(suffix, `${key}\0`) !== undefined);
    return left.length > 0 ? nodesAt(value, left, steps + (isEvery ? '[]' : stepTo(key))) : [];
  });
}

/** Returns the best candidate in a document, at or below the path `within`. */
function bestIn(document: Outline, within: readonly PathSuffix[] = ['']): Candidate | undefined {
  const places = nodesAt(document, within, '');
  // Prefer the search from the root if it finds the same place, since only it sees column names next to the rows.
  const fromRoot = within[0] === '' ? undefined : bestIn(document);
  if (fromRoot && fromRoot.steps === places[0]?.[0]) return fromRoot;
  const nodes = places.filter(([steps]) => steps === places[0][0]).map(([, node]) => node);
  const best = places.length > 0 ? bestOf(candidatesIn(nodes, places[0][0])) : undefined;
  return best && withNamesFromRoot(document, best);
}

/**
 * True if the choice must be made now, although the document is incomplete. That is so if the input has ended, or if
 * `best` is still receiving rows and either the input has paused or the sample is full.
 */
function mustDecideNow(best: Candidate | undefined, { bytes, urgency }: Head): boolean {
  if (urgency === 'ended') return true;
  const rows = best && !best.weakness ? valuesOf(best.nodes).filter(({ isWhole }) => isWhole) : [];
  const isOpen = best?.nodes.some(({ isWhole }) => !isWhole) ?? false;
  return rows.length > 0 && isOpen && (urgency === 'paused' || bytes.length > MAX_SAMPLE_BYTES);
}

/**
 * Calls `look` on a fixed-size start of the input, so that the result does not depend on chunk sizes. If that returns
 * `WAIT`, calls it again on all the input so far. Input that is nested too deeply is treated as empty.
 */
function withinLookAhead<T>(head: Head, look: (head: Head) => T | typeof WAIT): T | typeof WAIT {
  const isLong = head.bytes.length > MAX_SAMPLE_BYTES + 1;
  try {
    const early = isLong ? look({ bytes: head.bytes.subarray(0, MAX_SAMPLE_BYTES + 1), urgency: 'more' }) : WAIT;
    return early === WAIT ? look(head) : early;
  } catch (error) {
    if (error instanceof Failure) return look({ bytes: Buffer.alloc(0), urgency: 'ended' });
    throw error;
  }
}

/**
 * Finds the rows for `--unwrap`, in the first document that has any. `within` limits the search to a `--path`. Returns
 * undefined if there is nothing to unwrap, or `WAIT` if more input is needed.
 */
export function findRows(whole: Head, within?: readonly PathSuffix[]): RowLocation | typeof WAIT | undefined {
  return withinLookAhead(whole, (head) => {
    const outliner = new Outliner(head.bytes);
    let empty: RowLocation | undefined;
    for (let document = outliner.next(); document; document = outliner.next()) {
      const otlp = !within && otlpLocation(head.bytes, document);
      if (otlp) return otlp;
      const best = bestIn(document, within);
      if (!document.isWhole && !outliner.isBroken && !mustDecideNow(best, head)) return WAIT;
      const isPlainList = best?.steps === '' && best.form === 'items';
      if (!best || isPlainList) return empty;
      if (best.weakness !== 'empty') return locationOf(best, head.bytes, document);
      empty ??= locationOf(best, head.bytes, document);
      if (!document.isWhole) return empty;
    }
    return head.urgency === 'ended' || head.bytes.length > MAX_SAMPLE_BYTES ? empty : WAIT;
  });
}

function countValues(node: Outline, except: ReadonlySet<Outline>): number {
  if (except.has(node)) return 0;
  return node.count === 0 ? 1 : valuesOf([node]).reduce((total, value) => total + countValues(value, except), 0);
}

/** True if the document exists mainly to carry these rows, false if it is a record that happens to contain a list. */
function isWrapper(document: Outline, { nodes, size, names, weakness, steps, form }: Candidate): boolean {
  if (weakness || (document.kind === 'array' && !/^(?:\[\])+$/.test(steps))) return false;
  if (2 * size >= sizeOf([document]) || (steps === '' && form !== 'items')) return true;
  const beside = countValues(document, new Set(names ? [...nodes, names.node] : nodes));
  const inside = nodes.reduce((total, node) => total + countValues(node, new Set()), 0);
  const hasIdentity = document.members.some(([key]) => /^(?:id|name|title)$/i.test(key));
  return beside <= Math.min(hasIdentity ? MAX_OTHER_VALUES_WITH_ID : MAX_OTHER_VALUES, 2 * inside);
}

function namesOwnColumn({ members, kind }: Outline, wanted: readonly string[]): boolean {
  const columns = members.map(([key], at) => (kind === 'array' ? `${at + 1}` : key));
  const leadsTo = (name: string, column: string): boolean =>
    !name.startsWith('*') && stepAllInto(suffixesOf(name), column).length > 0;
  return wanted.some((name) => columns.some((column) => leadsTo(name, column)));
}

/**
 * Finds the rows without `--unwrap`, which requires the input to be a single document that is clearly a wrapper.
 * Returns undefined if it is not, or if `wanted`, the columns named in flags, includes one of the wrapper's own keys.
 */
export function findObviousRows(whole: Head, wanted: readonly string[]): RowLocation | typeof WAIT | undefined {
  return withinLookAhead(whole, (head) => {
    if (/^\s*\[\s*[^\s[]/.test(head.bytes.toString('latin1', 0, 256))) return undefined;
    const outliner = new Outliner(head.bytes);
    const document = outliner.next();
    if (!document) return head.urgency === 'ended' ? undefined : WAIT;
    if (
      (document.isWhole ? outliner.hasMore : outliner.isBroken && head.urgency !== 'ended') ||
      namesOwnColumn(document, wanted)
    )
      return undefined;
    const best = bestIn(document);
    const rows =
      otlpLocation(head.bytes, document) ??
      (best && isWrapper(document, best) ? locationOf(best, head.bytes, document) : undefined);
    const holdsArraysOfRows = document.kind !== 'array' || valuesOf(valuesOf([document])).every(isContainer);
    if (!document.isWhole) return mustDecideNow(best, head) || !holdsArraysOfRows ? rows : WAIT;
    // A complete document followed by a pause is taken to be the first record of a stream, not a wrapper.
    if (!rows || head.urgency === 'paused') return undefined;
    return head.urgency === 'ended' ? rows : WAIT;
  });
}

/**
 * Resolves an ambiguous path. `a.b` can mean the key `"a.b"`, or `b` inside `a`. If the first document has both,
 * returns only the path to the literal key. Otherwise returns `suffixes` unchanged.
 */
export function preferLiteralKey(whole: Head, suffixes: readonly PathSuffix[]): readonly PathSuffix[] | typeof WAIT {
  if (!/[^.]\./.test(suffixes[0]) || fansOut(suffixes[0])) return suffixes;
  return withinLookAhead(whole, (head) => {
    const outliner = new Outliner(head.bytes);
    const document = outliner.next();
    const places = document ? nodesAt(document, suffixes, '').map(([steps]) => steps) : [];
    const isKnown =
      document?.isWhole || outliner.isBroken || head.urgency !== 'more' || head.bytes.length > MAX_SAMPLE_BYTES;
    if (!isKnown) return WAIT;
    const literal = places.reduce(
      (a, b) => (b.indexOf('["') >= 0 && (!a.includes('["') || b.indexOf('["') < a.indexOf('["')) ? b : a),
      places[0],
    );
    return new Set(places).size > 1 ? [literal] : suffixes;
  });
}
