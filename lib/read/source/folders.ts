// Lists the data files in a folder and its subfolders.
import { type Dirent, readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { reasonOf } from '../../base/failure.js';
import type { Format } from '../format.js';
import { FORMATS } from '../formats.js';
import { STANDARD_INPUT } from './inputs.js';

/** Hidden names, and the markers and metadata of Hadoop and its like. A partition's name may start with `_`. */
const HIDDEN = /^\.|^_[^=]*$/;
const NEVER_DATA =
  /^(?:readme|licen[cs]e|copying|changelog)(?:\.(?:md|txt|rst|html))?$|^(?:md5|sha\d+)sums|\.(?:crc|md5|sha\d+)$|~$|_\$folder\$$|^(?:thumbs\.db|desktop\.ini)$/i;
/** What rotation and compression add to a name, as in `app.log.2.gz`. */
const SUFFIXES = /(?:[.-]\d[\d_-]*)?(?:\.(?:gz|zstd?|xz|bz2))?$/i;
const BINARY_EXTENSIONS = ['parquet', 'parq', 'pq', 'arrow', 'arrows', 'feather', 'ipc'];
const TEXT_EXTENSIONS = ['', 'txt', 'out', 'err', 'dat'];

export interface FolderListing {
  files: string[];
  /** The files that may not be data, to judge by their names and those of the others. */
  others: string[];
  /** The links that lead to something that is listed under another name, or back to a folder above them. */
  repeats: string[];
  /** Why each unreadable folder is so, by its path, which ends in a separator. */
  unreadable: Map<string, string>;
  /** True if the folder has the log of a Delta Lake table, which alone knows which files are current. */
  hasDeltaLog: boolean;
}

function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

export function isFolder(path: string): boolean {
  return path !== STANDARD_INPUT && statsOf(path)?.isDirectory() === true;
}

function kindOf(path: string): 'table' | 'log' | 'text' | 'other' {
  const extension = /\.(\w+)$/.exec(basename(path).replace(SUFFIXES, ''))?.[1].toLowerCase() ?? '';
  const isKnown = (FORMATS as readonly Format[]).some(({ extensions }) => extensions?.includes(extension));
  if (BINARY_EXTENSIONS.includes(extension) || (isKnown && !/^(?:md|markdown)$/.test(extension))) return 'table';
  // Hive gives its files names such as `000000_0`.
  if (extension === 'log' || (extension === '' && basename(dirname(path)).includes('='))) return 'log';
  return TEXT_EXTENSIONS.includes(extension) ? 'text' : 'other';
}

/** Returns the files that are likeliest to be data: tables and logs, or else logs and text, or else all. */
function dataAmong(paths: readonly string[]): string[] {
  const kinds = paths.map(kindOf);
  const wanted = kinds.includes('table') ? ['table', 'log'] : ['log', 'text'];
  const data = paths.filter((_, at) => wanted.includes(kinds[at]));
  return data.length > 0 ? data : [...paths];
}

/** Lists `root` depth first, with the names in each folder in the order of `compare`. No file is opened. */
export function listFolder(root: string, compare: (a: string, b: string) => number): FolderListing {
  const listing: FolderListing = { files: [], others: [], repeats: [], unreadable: new Map(), hasDeltaLog: false };
  /** The real paths of the folders so far, and of the files that are no links. */
  const seen = new Set<string>();
  /** `place` has the position of each step of the path in its folder. */
  const files: { path: string; place: number[] }[] = [];
  const links: { path: string; place: number[]; parent: string }[] = [];

  function entriesOf(path: string): Dirent[] {
    try {
      return readdirSync(path, { withFileTypes: true }).sort((a, b) => compare(a.name, b.name));
    } catch (error) {
      listing.unreadable.set(join(path, sep), reasonOf(error));
      return [];
    }
  }

  function visit(folder: string, real: string, folderPlace: readonly number[]): void {
    seen.add(real);
    for (const [at, entry] of entriesOf(folder).entries()) {
      const { name } = entry;
      listing.hasDeltaLog ||= name === '_delta_log';
      if (HIDDEN.test(name) || (!entry.isDirectory() && NEVER_DATA.test(name))) continue;
      // `join` would resolve `link/..` by its text, which is not where it leads.
      const path = folder.endsWith(sep) || folder.endsWith('/') ? folder + name : folder + sep + name;
      const [own, place] = [join(real, name), [...folderPlace, at]];
      if (entry.isSymbolicLink()) links.push({ path, place, parent: real });
      else if (entry.isFile()) {
        seen.add(own);
        files.push({ path, place });
      } else if (!entry.isDirectory()) listing.others.push(path);
      else if (!seen.has(own)) visit(path, own, place);
    }
  }

  visit(root, realpathSync.native(root), []);
  // Links come last, so that a file is listed under its own name rather than as `latest`.
  for (const { path, place, parent } of links) {
    const stats = statsOf(path);
    const real = stats && realpathSync.native(path);
    if (real && (seen.has(real) || join(parent, sep).startsWith(join(real, sep)))) listing.repeats.push(path);
    else if (real && stats.isDirectory()) visit(path, real, place);
    // A broken link is listed, so that reading it says what is wrong.
    else if (!stats || stats.isFile()) files.push({ path, place });
    else listing.others.push(path);
  }
  if (links.length > 0) files.sort((a, b) => a.place.reduce((order, at, depth) => order || at - b.place[depth], 0));
  const paths = files.map(({ path }) => path);
  const data = new Set(dataAmong(paths));
  return { ...listing, files: [...data], others: [...paths.filter((path) => !data.has(path)), ...listing.others] };
}
