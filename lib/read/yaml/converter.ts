import type { CST, ParsedNode, YAMLMap, YAMLSeq } from 'yaml';
import { Failure } from '../../base/failure.js';
import { yaml } from './library.js';
import { jsonOfPlainScalar } from './scalars.js';

const STANDARD_TAG = 'tag:yaml.org,2002:';
const TYPED_TAG = /^tag:yaml\.org,2002:(?:int|float|bool|null)$/;
/** The key under which a mapping keeps an application's own tag. */
const TAG_KEY = '_tag';

/** A fault in a document, at a position in its text. */
export class DocumentError extends Failure {
  constructor(
    reason: string,
    readonly offset: number,
  ) {
    super(reason);
  }
}

/** An entry of a mapping, or with an empty key an item of a sequence. */
interface Entry {
  key: string;
  json: string;
  /** True if a merge key brought it in, so that another entry with its key overrides it. */
  isMerged?: boolean;
}

interface Value {
  json: string;
  /** A scalar as it was written, for use as a key. */
  text?: string;
  /** The entries that `<<` takes from this value. Absent unless it is a mapping or a sequence of them. */
  entries?: Entry[];
}

type Collection = YAMLMap.Parsed | YAMLSeq.Parsed;

function onOneLine(json: string): string {
  return json.replaceAll('\n', '');
}

function withoutOverridden(entries: Entry[]): Entry[] {
  if (!entries.some(({ isMerged }) => isMerged)) return entries;
  const taken = new Set(entries.filter(({ isMerged }) => !isMerged).map(({ key }) => key));
  return entries.filter(({ key, isMerged }) => !isMerged || (!taken.has(key) && taken.add(key)));
}

/**
 * Converts the nodes of one document to JSON text, in document order. Each collection is put on the line that it had in
 * the YAML, so that the JSON reader's line numbers hold for the input.
 */
export class Converter {
  /** The number of line breaks in the JSON so far. */
  lineBreaks = 0;
  private nextLineEnd: number;
  /** An anchor has no value while its own node is being converted. */
  private readonly anchors = new Map<string, { offset: number; value?: Value }>();
  private aliasedChars = 0;
  /** The entries that `addEarly` has converted, and where they began, by the token of their collection. */
  private readonly early = new Map<CST.Token | undefined, { offset: number; entries: Entry[] }>();

  constructor(
    private readonly text: string,
    private readonly maxAliasedChars: number,
  ) {
    this.nextLineEnd = text.indexOf('\n');
  }

  jsonOf(node: ParsedNode): string {
    return this.convert(node).json;
  }

  /** Converts `part`, the next items of a collection that is still being parsed, and keeps them until it is complete. */
  addEarly(collection: CST.Token, part: Collection): void {
    const early = this.early.get(collection) ?? { offset: part.range[0], entries: [] };
    this.addEntries(part, early.entries);
    this.early.set(collection, early);
  }

  private convert(node: ParsedNode | null): Value {
    const { isAlias, isScalar } = yaml();
    if (!node) return { json: 'null', text: '' };
    const offset = this.early.get(node.srcToken)?.offset ?? node.range[0];
    if (isAlias(node)) return this.resolve(node.source, offset);
    const anchor: { offset: number; value?: Value } = { offset };
    if (node.anchor && offset >= (this.anchors.get(node.anchor)?.offset ?? 0)) this.anchors.set(node.anchor, anchor);
    const { tag } = node;
    const ownTag = tag === '!' || tag?.startsWith(STANDARD_TAG) ? undefined : tag;
    let value: Value;
    if (isScalar(node)) {
      const isTyped = tag && !ownTag ? TYPED_TAG.test(tag) : node.type === 'PLAIN';
      value = { json: isTyped ? jsonOfPlainScalar(node.source) : JSON.stringify(node.source), text: node.source };
    } else {
      value = this.convertCollection(node, ownTag);
    }
    if (ownTag && !yaml().isMap(node)) value = { json: `{${JSON.stringify(ownTag)}:${value.json}}` };
    if (node.anchor) anchor.value = { ...value, json: onOneLine(value.json) };
    return value;
  }

  private convertCollection(node: Collection, ownTag: string | undefined): Value {
    const breaks = this.breaksUpTo(node.range[0]);
    const all = this.early.get(node.srcToken)?.entries ?? [];
    const isWhole = !this.early.delete(node.srcToken);
    const mergeable = this.addEntries(node, all);
    if (!yaml().isMap(node))
      return { json: `${breaks}[${all.map(({ json }) => json).join()}]`, entries: isWhole ? mergeable : undefined };
    const entries = withoutOverridden(all);
    const members = entries.map(({ key, json }) => `${JSON.stringify(key)}:${json}`);
    if (ownTag) members.unshift(`"${TAG_KEY}":${JSON.stringify(ownTag)}`);
    return { json: `${breaks}{${members.join()}}`, entries };
  }

  /** Adds a collection's entries to `entries`. For a sequence of mappings, returns all of their entries. */
  private addEntries(node: Collection, entries: Entry[]): Entry[] | undefined {
    const { isMap, isScalar } = yaml();
    if (!isMap(node)) {
      const items = node.items.map((item) => this.convert(item));
      for (const { json } of items) entries.push({ key: '', json });
      return items.every((item) => item.entries) ? items.flatMap((item) => item.entries ?? []) : undefined;
    }
    for (const pair of node.items) {
      const key = this.convert(pair.key);
      const value = this.convert(pair.value);
      if (key.text !== '<<' || !isScalar(pair.key) || pair.key.type !== 'PLAIN')
        entries.push({ key: key.text ?? onOneLine(key.json), json: value.json });
      else if (value.entries)
        for (const entry of value.entries)
          entries.push({ key: entry.key, json: onOneLine(entry.json), isMerged: true });
      else throw new DocumentError('broken YAML: << needs a mapping, or a list of them', pair.key.range[0]);
    }
    return undefined;
  }

  private resolve(name: string, offset: number): Value {
    const anchor = this.anchors.get(name);
    if (!anchor) throw new DocumentError(`broken YAML: the alias *${name} has no anchor before it`, offset);
    if (!anchor.value) throw new DocumentError(`the alias *${name} is inside the value that it refers to`, offset);
    this.aliasedChars += anchor.value.json.length;
    if (this.aliasedChars <= this.maxAliasedChars) return anchor.value;
    const limit = `${Math.floor(this.maxAliasedChars / 2 ** 20)} MiB`;
    throw new DocumentError(`aliases expand to more than ${limit} (--max-record-size raises the limit)`, offset);
  }

  private breaksUpTo(offset: number): string {
    const before = this.lineBreaks;
    for (; this.nextLineEnd >= 0 && this.nextLineEnd < offset; this.lineBreaks++)
      this.nextLineEnd = this.text.indexOf('\n', this.nextLineEnd + 1);
    return '\n'.repeat(this.lineBreaks - before);
  }
}
