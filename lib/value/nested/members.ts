// The members of a whole column of objects at once, from the kernel. The twin is `membersOf`, in nested.ts.
import { NESTED, REWRITE, UNICODE } from '../../batch/column.js';
import { type CellList, packCells, rewriteJson } from '../../kernel/jobs/cells.js';
import { cellsOfRun, scanMembers } from '../../kernel/jobs/runs.js';
import type { Kernel } from '../../kernel/kernel.js';
import { type PathSuffix, stepInto } from './path.js';

type Members = Map<string, CellList>;

/** The cells of each key, in order of first appearance. Nothing if the twin must do it. */
export function membersByKey(cells: CellList, kernel: Kernel, passesArrays: boolean): Members | undefined {
  const run = scanMembers(kernel, cells, passesArrays);
  if (!run) return undefined;
  const bytes = cells.bytes.subarray(run.textStart, run.textEnd);
  const members: Members = new Map();
  for (const [at, key] of run.keys.split('\n').slice(0, -1).entries()) {
    const [spans, tags] = cellsOfRun(run, at);
    const isRaw = run.allTags[at] & REWRITE;
    // A nested cell stays spelt as it is.
    if (isRaw && tags.some((tag) => (tag & ~UNICODE) === (NESTED | REWRITE))) return undefined;
    const own = isRaw ? rewriteJson(kernel, { bytes, spans, tags }) : { bytes, spans, tags };
    if (!own || members.set(JSON.parse(key), own).size <= at) return undefined;
  }
  return members;
}

/** Several paths as a rule lead into one column. */
const opened = new WeakMap<CellList, Members | undefined>();

/** The cells at a path that does not fan out, with text of their own; provided that it has just one way to go. */
export function cellsAt(cells: CellList, rest: PathSuffix, kernel: Kernel): CellList | undefined {
  if (rest === '') return packCells(kernel, [cells])?.[0];
  if (!opened.has(cells)) opened.set(cells, membersByKey(cells, kernel, false));
  const ways = [...(opened.get(cells) ?? [])].flatMap(([key, own]) => {
    const left = stepInto(rest, key);
    return left === undefined ? [] : { own, left };
  });
  return ways.length === 1 ? cellsAt(ways[0].own, ways[0].left, kernel) : undefined;
}
