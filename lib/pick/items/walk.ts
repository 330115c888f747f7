// Lists the files under some folders as a stream, for a menu that has no other input. The options have fzf's meanings.
// A path is held as a Latin-1 string, one character for each byte, so that a name which is not UTF-8 survives.
import { type OpenDirOptions, opendirSync, realpathSync, statSync } from 'node:fs';
import { sep } from 'node:path';
import { Failure, plural, reasonOf } from '../../base/failure.js';

export const WALKER_TRAITS = ['file', 'dir', 'follow', 'hidden'] as const;
export type WalkerTrait = (typeof WALKER_TRAITS)[number];

export interface WalkOptions {
  /** What is listed (`file`, `dir`), and whether links to folders (`follow`) and `hidden` folders are entered. */
  walker?: readonly WalkerTrait[];
  walkerRoots?: readonly string[];
  /** The folders to leave out: names, or the ends of paths, such as `target/debug`. */
  walkerSkip?: readonly string[];
}

const DEFAULT_TRAITS: readonly WalkerTrait[] = ['file', 'follow', 'hidden'];
const DEFAULT_SKIP = ['.git', 'node_modules'];
/** A folder is read and sorted in batches of this size, so that a huge one does not delay the first frame. */
const BATCH_ENTRIES = 1024;
/** The walk yields to the event loop this often. */
const SLICE_MS = 4;
const LEADING_DOTS = sep === '/' ? /^(?:\.\/+)+/ : /^(?:\.[/\\]+)+/;
// Node supports this encoding here, but its types do not say so.
const AS_BYTES = { encoding: 'buffer', bufferSize: 256 } as unknown as OpenDirOptions;

interface Folder {
  /** The path as it is listed, ending in a separator. It is empty for the current folder. */
  path: string;
  /** The path with all links resolved, ending in a separator. */
  real: string;
  parent?: Folder;
  /** True if the walk followed a link to get here. */
  isLinked?: boolean;
}

interface Entry {
  name: string;
  isFolder: boolean;
  isLink: boolean;
}

const bytesOf = (path: string): Buffer => Buffer.from(path, 'latin1');
const fromText = (text: string): string => Buffer.from(text).toString('latin1');
const withSeparator = (path: string): string => (path.endsWith(sep) || path.endsWith('/') ? path : path + sep);
const realFolder = (path: string): string => withSeparator(realpathSync.native(bytesOf(path), 'latin1'));

function rootFolder(root: string): Folder {
  const path = fromText(root);
  try {
    if (!statSync(root).isDirectory()) throw new Failure('it is not a directory');
    opendirSync(root).closeSync();
    return { path: withSeparator(path).replace(LEADING_DOTS, ''), real: realFolder(path) };
  } catch (error) {
    throw new Failure(`cannot list ${root === '.' ? 'the current folder' : `"${root}"`}: ${reasonOf(error)}`);
  }
}

/** Returns the real path of the folder that a link leads to, or undefined if it leads to a file or to nothing. */
function linkedFolder(path: string): string | undefined {
  try {
    return statSync(bytesOf(path)).isDirectory() ? realFolder(path) : undefined;
  } catch {
    return undefined;
  }
}

function* batchesIn({ path }: Folder): Generator<Entry[]> {
  const folder = opendirSync(bytesOf(path || '.'), AS_BYTES);
  try {
    for (let isFull = true; isFull; ) {
      const batch: Entry[] = [];
      for (let entry = folder.readSync(); entry; entry = batch.length < BATCH_ENTRIES ? folder.readSync() : null) {
        const name = (entry.name as unknown as Buffer).toString('latin1');
        batch.push({ name, isFolder: entry.isDirectory(), isLink: entry.isSymbolicLink() });
      }
      isFull = batch.length === BATCH_ENTRIES;
      yield batch.sort((a, b) => (a.name < b.name ? -1 : 1));
    }
  } finally {
    folder.closeSync();
  }
}

/** Walks breadth first, so that the files nearest to a root come first. */
class Walk {
  private readonly traits: ReadonlySet<WalkerTrait>;
  private readonly skipped: readonly string[];
  /** The folders of the next level. */
  private queue: Folder[];
  /** The real paths of the links that were followed from within a linked folder. */
  private readonly innerLinks = new Set<string>();
  private unreadable = 0;
  private firstProblem = '';

  constructor({ walker = DEFAULT_TRAITS, walkerRoots = ['.'], walkerSkip = DEFAULT_SKIP }: WalkOptions) {
    this.traits = new Set(walker);
    this.skipped = walkerSkip
      .map((name) => withSeparator(fromText(name).replaceAll('/', sep)))
      .map((name) => (name.startsWith(sep) ? name : sep + name));
    this.queue = walkerRoots.map(rootFolder);
  }

  /** Describes the folders that could not be read, if there were any. */
  get problem(): string | undefined {
    if (this.unreadable === 0) return undefined;
    return `cannot list ${this.unreadable > 1 ? `${plural(this.unreadable, 'folder')}, such as ` : ''}${this.firstProblem}`;
  }

  /** Yields paths that each end in a NUL byte, a batch at a time. A batch may be empty. */
  *batches(): Generator<string> {
    if (this.traits.has('dir')) yield this.queue.map(({ path }) => path && `${path}\0`).join('');
    while (this.queue.length > 0) {
      const level = this.queue;
      this.queue = [];
      for (const folder of level) {
        try {
          for (const batch of batchesIn(folder)) yield batch.map((entry) => this.visit(entry, folder)).join('');
        } catch (error) {
          if (this.unreadable++ === 0) this.firstProblem = `"${bytesOf(folder.path)}": ${reasonOf(error)}`;
        }
      }
    }
  }

  /** Queues an entry if it is a folder to enter, and returns what to list for it. */
  private visit({ name, isFolder, isLink }: Entry, parent: Folder): string {
    const { traits } = this;
    const own = parent.path + name;
    const real = isFolder ? parent.real + name + sep : isLink && traits.has('follow') && linkedFolder(own);
    if (!real) return traits.has('file') ? `${own}\0` : '';
    const path = own + sep;
    if ((name.startsWith('.') && !traits.has('hidden')) || this.skipped.some((end) => (sep + path).endsWith(end)))
      return '';
    if (!isLink || this.claimLink(name, parent, real))
      this.queue.push({ path, real, parent, isLinked: isLink || parent.isLinked });
    return traits.has('dir') ? `${path}\0` : '';
  }

  /**
   * Returns true if a link is to be followed. One that leads back to a folder above it is not. Within linked folders
   * each link is followed only once, because folders that link to each other can be reached in countless ways.
   */
  private claimLink(name: string, parent: Folder, target: string): boolean {
    for (let above: Folder | undefined = parent; above; above = above.parent)
      if (above.real.startsWith(target)) return false;
    if (!parent.isLinked) return true;
    const link = parent.real + name;
    const isNew = !this.innerLinks.has(link);
    this.innerLinks.add(link);
    return isNew;
  }
}

async function* inSlices(walk: Walk, warn: (message: string) => void): AsyncGenerator<Buffer> {
  let paths = '';
  let due = Date.now() + SLICE_MS;
  for (const batch of walk.batches()) {
    paths += batch;
    if (Date.now() < due) continue;
    yield bytesOf(paths);
    paths = '';
    await new Promise(setImmediate);
    due = Date.now() + SLICE_MS;
  }
  yield bytesOf(paths);
  if (walk.problem) warn(walk.problem);
}

/**
 * Returns the paths under the roots, each ending in a NUL byte. Throws if a root cannot be read. Other unreadable
 * folders are passed over, and reported in one call to `warn` at the end.
 */
export function walkFolders(options: WalkOptions, warn: (message: string) => void): AsyncIterable<Buffer> {
  return inSlices(new Walk(options), warn);
}
