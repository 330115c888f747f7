// The kernel job that evaluates a condition over whole columns, as far as it can.

import { FAILS, HOLDS, UNDECIDED_ROW } from '../constants/verdicts.js';
import type { Kernel } from '../kernel.js';
import { addressesOf, type CellList, runOverRows } from './cells.js';
import { markCandidates, type Needle } from './find.js';

/** A part of a condition. */
export type Step =
  | { type: 'and' | 'or'; left: Step; right: Step }
  | { type: 'not'; operand: Step }
  /**
   * A comparison with a number, or with seconds from 1970 if `meanings` is `utcTimes`. `outcomes` says whether it holds below the bound, at it and above it. `onCompared` is
   * called if it met any number.
   */
  | {
      type: 'compare';
      cells: CellList;
      meanings: number | 'utcTimes';
      bound: number;
      outcomes: readonly boolean[];
      onCompared(): void;
    }
  /** A test that fails unless the cell contains one of the needles. */
  | { type: 'contains'; cells: CellList; needles: readonly Needle[] }
  /** A test that only the TypeScript side can make. */
  | { type: 'other' };

/** Returns a verdict (constants/verdicts.ts) for each row, or undefined if the kernel declines. The caller may change them. */
export function verdictsOf(kernel: Kernel, condition: Step, rows: number): Uint8Array | undefined {
  return runOverRows(kernel, rows, (loops) => {
    const decide = (step: Step, verdicts: number): void => {
      if (step.type === 'and' || step.type === 'or') {
        decide(step.left, verdicts);
        const further = kernel.allocate(rows);
        loops.reachRows(verdicts, step.type === 'and' ? HOLDS : FAILS, rows, further);
        decide(step.right, further);
        loops.takeVerdicts(further, rows, verdicts);
      } else if (step.type === 'not') {
        decide(step.operand, verdicts);
        loops.negateVerdicts(verdicts, rows);
      } else if (step.type === 'compare') {
        const [text, spans, tags] = addressesOf(kernel, step.cells);
        const [numbers, places] = [kernel.allocate(8 * rows), kernel.allocate(rows)];
        if (step.meanings === 'utcTimes') loops.parseZonedTimes(text, spans, tags, rows, true, numbers);
        else loops.parseNumbers(text, spans, tags, rows, step.meanings, numbers, places);
        const outcomes = step.outcomes.reduce((bits, holds, at) => bits | (Number(holds) << at), 0);
        if (loops.compareNumbers(numbers, tags, rows, step.bound, outcomes, verdicts)) step.onCompared();
      } else if (step.type === 'contains') {
        loops.failAllBut(markCandidates(kernel, loops, [step.cells], step.needles), rows, verdicts);
      }
    };
    const verdicts = kernel.copyIn(new Uint8Array(rows).fill(UNDECIDED_ROW));
    decide(condition, verdicts);
    return kernel.exportBytes(verdicts, rows).slice();
  });
}

/** Returns the numbers of the rows that have a verdict. */
export function rowsWithVerdict(kernel: Kernel, verdicts: Uint8Array, wanted: number): Int32Array | undefined {
  return runOverRows(kernel, verdicts.length, (loops, rows) => {
    const source = kernel.copyIn(verdicts);
    const target = kernel.allocateResult(4 * rows);
    return kernel.exportInts(target, loops.listRows(source, wanted, rows, target));
  });
}
