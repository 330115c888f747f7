import { copyOut, createWorkspace, reserve } from '../../batch/workspace.js';

/** Enough for the usual piece of output. */
const SHEET = 1.25 * 1024 * 1024;
/** One is being written out, one waits, and one is being painted. */
const SHEETS = 3;
const SCRATCH = SHEETS * SHEET;
/** Copying less than this costs next to nothing. */
const LEAST_LENT = 64 * 1024;

/**
 * Where lines are painted. They leave as a copy; or, once a writer has promised to give them back, as a loan of one of
 * a few sheets.
 */
export const out = createWorkspace(SCRATCH + (1 << 22));
/** What is out on loan from each sheet. Empty until `lendOutput`. */
const loans: (Buffer | undefined)[] = [];

/** Where to paint up to `size` bytes. */
export function placeFor(size: number): number {
  const sheet = size >= LEAST_LENT && size <= SHEET ? loans.indexOf(undefined) : -1;
  if (sheet >= 0) return sheet * SHEET;
  reserve(out, SCRATCH + size);
  return SCRATCH;
}

/** What has been painted from a place that `placeFor` gave. */
export function painted(place: number, end: number): Buffer {
  if (place === SCRATCH) return copyOut(out, place, end);
  const loan = out.bytes.subarray(place, end);
  loans[place / SHEET] = loan;
  return loan;
}

/** Turns loans on, and returns the way to give one back. A loan that never comes back stays good. */
export function lendOutput(): (written: Buffer) => void {
  while (loans.length < SHEETS) loans.push(undefined);
  return (written) => {
    if (loans.includes(written)) loans[loans.indexOf(written)] = undefined;
  };
}
