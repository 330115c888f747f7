import { Failure } from '../../../base/failure.js';
import type { PathSuffix } from '../../../value/nested/path.js';
import { fansOut, pathOf, stepAllInto, stepInto, stepTo, suffixesOf } from '../../../value/nested/path.js';
import type { Head } from '../../detect/sample.js';
import { LARGEST_SAMPLE } from '../../detect/sample.js';
import { WAIT } from '../../format.js';
import type { Candidate, Form } from './candidates.js';
import { bestOf, candidatesIn, namedFrom } from './candidates.js';
import { columnNamesIn } from './names.js';
import type { Outline } from './outline.js';
import { isContainer, Outliner, sizeOf, valuesOf } from './outline.js';

/** A document with no more values beside its rows than this can be a wrapper even if the rows are the smaller part. */
const FEW_VALUES = 12;
/** The same for one with a name or an id, which makes it likelier to be a record. */
const FEW_OWN_VALUES = 3;

/** Where the rows of each document are. */
export interface RowsAt {
  /** The ways to read the path to them. */
  rests: readonly PathSuffix[];
  form: Form;
  /** The names of the columns of rows that are arrays: where they are, and those of the first document. */
  names?: { steps: PathSuffix; first: readonly string[]; followRows: boolean };
  /** The start of the first document, if the rows were found in it: the rest of the wrapper is then to be told. */
  wrapper?: Buffer;
}

/** The value of `--path` that leads to these rows. A `[]` at its end would be taken to stand for the rows themselves. */
export function flagPath({ rests: [steps], form }: RowsAt): string {
  return pathOf(form === 'items' && steps.endsWith('[]') ? `${steps}[]` : steps);
}

function rowsAt({ steps, form, names, nodes }: Candidate, bytes: Buffer, document: Outline): RowsAt {
  return {
    rests: [form === 'keyed' ? `${steps}.*` : steps],
    form: form === 'keyed' ? 'items' : form,
    names: names && {
      steps: names.steps,
      first: columnNamesIn(bytes, names.node.start, names.node.end),
      followRows: names.node.start > nodes[0].start,
    },
    wrapper: bytes.subarray(0, document.end),
  };
}

function nodesAt(node: Outline, rests: readonly PathSuffix[], steps: PathSuffix): [PathSuffix, Outline][] {
  if (rests.includes('')) return [[steps, node]];
  return node.members.flatMap(([key, value]) => {
    const left = stepAllInto(rests, key);
    const isEvery = rests.some((rest) => stepInto(rest, `${key}\0`) !== undefined);
    return left.length > 0 ? nodesAt(value, left, steps + (isEvery ? '[]' : stepTo(key))) : [];
  });
}

function bestIn(document: Outline, within: readonly PathSuffix[] = ['']): Candidate | undefined {
  const places = nodesAt(document, within, '');
  // Seen from the root, rows have the names that stand beside them.
  const fromRoot = within[0] === '' ? undefined : bestIn(document);
  if (fromRoot && fromRoot.steps === places[0]?.[0]) return fromRoot;
  const nodes = places.filter(([steps]) => steps === places[0][0]).map(([, node]) => node);
  const best = places.length > 0 ? bestOf(candidatesIn(nodes, places[0][0])) : undefined;
  return best && namedFrom(document, best);
}

/** Whether to decide on a document that has not all come: its rows are what is coming, and there is no waiting for more. */
function isDue(best: Candidate | undefined, { bytes, urgency }: Head): boolean {
  if (urgency === 'ended') return true;
  const rows = best && !best.weakness ? valuesOf(best.nodes).filter(({ isWhole }) => isWhole) : [];
  const isOpen = best?.nodes.some(({ isWhole }) => !isWhole) ?? false;
  return rows.length > 0 && isOpen && (urgency === 'paused' || bytes.length > LARGEST_SAMPLE);
}

/** The first look is at a fixed amount, so that chunking changes nothing. If that does not tell, all that has come is used. */
function withinLookAhead<T>(head: Head, look: (head: Head) => T | typeof WAIT): T | typeof WAIT {
  const isLong = head.bytes.length > LARGEST_SAMPLE + 1;
  try {
    const early = isLong ? look({ bytes: head.bytes.subarray(0, LARGEST_SAMPLE + 1), urgency: 'more' }) : WAIT;
    return early === WAIT ? look(head) : early;
  } catch (error) {
    if (error instanceof Failure) return look({ bytes: Buffer.alloc(0), urgency: 'ended' });
    throw error;
  }
}

/** The rows of documents that are said to wrap some: those of the first that has any. */
export function findRows(whole: Head, within?: readonly PathSuffix[]): RowsAt | typeof WAIT | undefined {
  return withinLookAhead(whole, (head) => {
    const outliner = new Outliner(head.bytes);
    let empty: RowsAt | undefined;
    for (let document = outliner.next(); document; document = outliner.next()) {
      const best = bestIn(document, within);
      if (!document.isWhole && !outliner.isBroken && !isDue(best, head)) return WAIT;
      const isPlainList = best?.steps === '' && best.form === 'items';
      if (!best || isPlainList) return empty;
      if (best.weakness !== 'empty') return rowsAt(best, head.bytes, document);
      empty ??= rowsAt(best, head.bytes, document);
      if (!document.isWhole) return empty;
    }
    return head.urgency === 'ended' || head.bytes.length > LARGEST_SAMPLE ? empty : WAIT;
  });
}

function countValues(node: Outline, except: ReadonlySet<Outline>): number {
  if (except.has(node)) return 0;
  return node.count === 0 ? 1 : valuesOf([node]).reduce((total, value) => total + countValues(value, except), 0);
}

/** Whether a document is there for these rows, and is not a record that happens to hold a list. */
function isWrapper(document: Outline, { nodes, size, names, weakness, steps, form }: Candidate): boolean {
  if (weakness || (document.kind === 'array' && !/^(?:\[\])+$/.test(steps))) return false;
  if (2 * size >= sizeOf([document]) || (steps === '' && form !== 'items')) return true;
  const beside = countValues(document, new Set(names ? [...nodes, names.node] : nodes));
  const inside = nodes.reduce((total, node) => total + countValues(node, new Set()), 0);
  const isSomething = document.members.some(([key]) => /^(?:id|name|title)$/i.test(key));
  return beside <= Math.min(isSomething ? FEW_OWN_VALUES : FEW_VALUES, 2 * inside);
}

function namesOwnColumn({ members, kind }: Outline, wanted: readonly string[]): boolean {
  const columns = members.map(([key], at) => (kind === 'array' ? `${at + 1}` : key));
  const leadsTo = (name: string, column: string): boolean =>
    !name.startsWith('*') && stepAllInto(suffixesOf(name), column).length > 0;
  return wanted.some((name) => columns.some((column) => leadsTo(name, column)));
}

/** The rows of an input that is plainly one wrapper, unless a flag names one of the wrapper's own columns. */
export function findPlainRows(whole: Head, wanted: readonly string[]): RowsAt | typeof WAIT | undefined {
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
    const rows = best && isWrapper(document, best) ? rowsAt(best, head.bytes, document) : undefined;
    const holdsArraysOfRows = document.kind !== 'array' || valuesOf(valuesOf([document])).every(isContainer);
    if (!document.isWhole) return isDue(best, head) || !holdsArraysOfRows ? rows : WAIT;
    // A whole document that is followed by a pause is the first record of a stream.
    if (!rows || head.urgency === 'paused') return undefined;
    return head.urgency === 'ended' ? rows : WAIT;
  });
}

/** The ways to read a path; or, where the first document has both a key with dots and the members it spells, that key. */
export function literalFirst(whole: Head, rests: readonly PathSuffix[]): readonly PathSuffix[] | typeof WAIT {
  if (!/[^.]\./.test(rests[0]) || fansOut(rests[0])) return rests;
  return withinLookAhead(whole, (head) => {
    const outliner = new Outliner(head.bytes);
    const document = outliner.next();
    const places = document ? nodesAt(document, rests, '').map(([steps]) => steps) : [];
    const isKnown =
      document?.isWhole || outliner.isBroken || head.urgency !== 'more' || head.bytes.length > LARGEST_SAMPLE;
    if (!isKnown) return WAIT;
    const literal = places.reduce(
      (a, b) => (b.indexOf('["') >= 0 && (!a.includes('["') || b.indexOf('["') < a.indexOf('["')) ? b : a),
      places[0],
    );
    return new Set(places).size > 1 ? [literal] : rests;
  });
}
