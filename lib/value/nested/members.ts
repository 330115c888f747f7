// Uses the kernel to split a whole column of JSON objects into one list of cells per key. The fallback is `membersOf`,
// in compact-json.ts.
import { Column, NESTED, REWRITE, UNICODE } from '../../batch/column.js';
import { type CellList, packCells, rewriteJson } from '../../kernel/jobs/cells.js';
import { cellsOfRun, scanMembers } from '../../kernel/jobs/runs.js';
import type { Kernel } from '../../kernel/kernel.js';
import { withEmbeddedJson } from './embedded.js';
import { type PathSuffix, stepInto } from './path.js';

type Members = Map<string, CellList>;

/**
 * Returns the cells of each key, with the keys in order of first appearance, or undefined if the caller must use the
 * fallback. A cell that is an array is skipped if `skipsArrays` is true, and otherwise forces the fallback.
 */
export function membersByKey(cells: CellList, kernel: Kernel, skipsArrays: boolean): Members | undefined {
  const run = scanMembers(kernel, cells, skipsArrays);
  if (!run) return undefined;
  const bytes = cells.bytes.subarray(run.textStart, run.textEnd);
  const members: Members = new Map();
  for (const [at, key] of run.keys.split('\n').slice(0, -1).entries()) {
    const [spans, tags] = cellsOfRun(run, at);
    const needsRewrite = run.allTags[at] & REWRITE;
    // A nested value must keep its original text, which `rewriteJson` would change, so leave it to the fallback.
    if (needsRewrite && tags.some((tag) => (tag & ~UNICODE) === (NESTED | REWRITE))) return undefined;
    const keyCells = needsRewrite ? rewriteJson(kernel, { bytes, spans, tags }) : { bytes, spans, tags };
    if (!keyCells || members.set(JSON.parse(key), keyCells).size <= at) return undefined;
  }
  return members;
}

/** Caches the members of each column, because several paths, such as `user.id` and `user.name`, often share one. */
const membersCache = new WeakMap<CellList, Members | undefined>();

/**
 * Returns the cells at a path inside `cells`, copied into a buffer of their own. The path must not fan out (`a[]`,
 * `a.*`). Returns undefined if the kernel declines, or if some step matches no key or more than one.
 */
export function cellsAt(cells: CellList, suffix: PathSuffix, kernel: Kernel): CellList | undefined {
  if (suffix === '') return packCells(kernel, [cells])?.[0];
  if (!membersCache.has(cells)) {
    const parsed = withEmbeddedJson(cells instanceof Column ? cells : Column.of({ name: '', rank: 0 }, cells));
    membersCache.set(cells, membersByKey(parsed, kernel, false));
  }
  const matches = [...(membersCache.get(cells) ?? [])].flatMap(([key, keyCells]) => {
    const remaining = stepInto(suffix, key);
    return remaining === undefined ? [] : { keyCells, remaining };
  });
  return matches.length === 1 ? cellsAt(matches[0].keyCells, matches[0].remaining, kernel) : undefined;
}
