// The tree of paths that `--schema` prints. data-keys.ts decides which objects fold into `*`, and cell-types.ts names
// the type of a cell.
import { Failure } from '../../base/failure.js';
import { TEXT } from '../../kernel/constants/tags.js';
import { looksKeyedByData } from './data-keys.js';

/** An object with more distinct keys than this folds into `*`, whatever they look like. */
const MAX_KEYS = 2000;
/** Each time that this many paths have been added, the tree is folded until it has at most as many. */
const MAX_PATHS = 20_000;
/** How many of a folded object's keys are kept, to show as its example. */
const SAMPLE_KEYS = 3;
export const MAX_EXAMPLE_CHARS = 60;

/** A value to show for a path: its cell kind, and its text. */
export type Example = [kind: number, text: string];

/** Returns a copy of `text`. V8 keeps the whole of a long string alive for as long as any slice of it is. */
function detached(text: string): string {
  return JSON.parse(JSON.stringify(text));
}

/** What is known of the values at one path. */
export class PathNode {
  /** The names of the values' types, in order of first appearance. */
  readonly types = new Set<string>();
  /** The number of values, nulls included. */
  count = 0;
  /** How many of the values are objects. */
  objects = 0;
  example: Example | undefined;
  readonly members = new Map<string, PathNode>();
  /** The node of all the members, once the object has been folded. `members` is then empty. */
  anyMember: PathNode | undefined;
  /** The first keys of a folded object. */
  readonly sampleKeys: string[] = [];
  items: PathNode | undefined;
  /** True if a header or schema names the members, which therefore never fold. */
  hasDeclaredKeys = false;
  /** True if the input's own schema gives the type and the children, so that values add neither. */
  isStored = false;
  /** The count according to the input's metadata. It replaces `count` when only some rows have been read. */
  storedCount: number | undefined;
  /** Set once this node has been merged into another, which a reader that still holds this one must use instead. */
  private mergedInto: PathNode | undefined;

  get current(): PathNode {
    return this.mergedInto?.current ?? this;
  }

  /** True if there is no example yet, or only an empty string. */
  get wantsExample(): boolean {
    return !this.example?.[1];
  }

  addValue(type: string): void {
    this.count++;
    if (type === 'object') this.objects++;
    if (!this.isStored) this.types.add(type);
  }

  setExample(kind: number, text: string): void {
    const characters = [...text.slice(0, 2 * MAX_EXAMPLE_CHARS + 2)];
    const isLong = characters.length > MAX_EXAMPLE_CHARS;
    this.example = isLong ? [TEXT, `${characters.slice(0, MAX_EXAMPLE_CHARS).join('')}…`] : [kind, detached(text)];
  }

  addSampleKey(key: string): void {
    if (this.sampleKeys.length < SAMPLE_KEYS && !this.sampleKeys.includes(key)) this.sampleKeys.push(detached(key));
  }

  /** Replaces the members by one node that stands for all of them. */
  fold(): PathNode {
    this.anyMember ??= new PathNode();
    for (const [key, member] of this.members) {
      this.addSampleKey(key);
      this.anyMember.absorb(member);
    }
    this.members.clear();
    return this.anyMember;
  }

  /** Adds everything that is known of `other`, and of the paths below it, to this node. */
  absorb(other: PathNode): void {
    other.mergedInto = this;
    for (const type of other.types) this.types.add(type);
    this.count += other.storedCount ?? other.count;
    this.objects += other.objects;
    this.hasDeclaredKeys ||= other.hasDeclaredKeys;
    if (this.wantsExample) this.example = other.example ?? this.example;
    if (other.items) {
      this.items ??= new PathNode();
      this.items.absorb(other.items);
    }
    for (const [key, member] of other.members) {
      if (!this.members.has(key)) this.members.set(key, new PathNode());
      this.members.get(key)?.absorb(member);
    }
    for (const key of other.sampleKeys) this.addSampleKey(key);
    if (other.anyMember) this.fold().absorb(other.anyMember);
    else if (this.anyMember) this.fold();
  }

  /** Folds each object, from here down, for which `shouldFold` is true. Returns the number of paths that remain. */
  foldWhere(shouldFold: (node: PathNode) => boolean): number {
    if (this.members.size > 0 && !this.hasDeclaredKeys && shouldFold(this)) this.fold();
    let paths = this.isStored ? 0 : 1;
    for (const child of [...this.members.values(), this.anyMember, this.items])
      paths += child?.foldWhere(shouldFold) ?? 0;
    return paths;
  }
}

/** The paths of some input. It stays within a fixed size however many distinct keys the input has. */
export class PathTree {
  /** The node of the records, or of the whole document. */
  readonly root = new PathNode();
  private newPaths = 0;

  /** Returns the node for the member `key` of the objects at `parent`. */
  member(parent: PathNode, key: string): PathNode {
    const node = parent.current;
    const known = node.anyMember ?? node.members.get(key);
    if (node.anyMember) node.addSampleKey(key);
    if (known) return known;
    const member = new PathNode();
    node.members.set(detached(key), member);
    if (!node.hasDeclaredKeys && node.members.size > MAX_KEYS) node.fold();
    if (!node.hasDeclaredKeys && ++this.newPaths > MAX_PATHS) this.shrink();
    return member.current;
  }

  /** Returns the node for the items of the arrays at `parent`. */
  items(parent: PathNode): PathNode {
    const node = parent.current;
    node.items ??= new PathNode();
    return node.items;
  }

  /** Folds the objects that look keyed by data, and then the widest ones, until the tree is small enough. */
  private shrink(): void {
    this.newPaths = 0;
    let paths = this.root.foldWhere(looksKeyedByData);
    for (let maxKeys = MAX_KEYS >> 1; paths > MAX_PATHS + this.root.members.size; maxKeys >>= 1) {
      if (maxKeys === 0)
        throw new Failure(`the input has over ${MAX_PATHS} different paths; choose a part with --path`);
      paths = this.root.foldWhere(({ members }) => members.size > maxKeys);
    }
  }
}
