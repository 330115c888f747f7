// Evaluates the steps of a condition over whole columns. Each step has a byte for each row (constants/verdicts.ts). The
// fallback is lib/shape/where/evaluate.ts.
import { KIND_MASK, NULL } from '../../constants/tags';
import { FAILS, HOLDS, NOT_REACHED, UNDECIDED_ROW } from '../../constants/verdicts';
import { byteAt, equal, setInt, splatByte, VECTOR } from '../vector';

/** Starts a step that only the rows whose `earlier` verdict is `wanted` reach. They are undecided for now. */
export function reachRows(earlier: i32, wanted: i32, rows: i32, verdicts: i32): void {
  for (let row = 0; row < rows; row += VECTOR)
    v128.store(
      verdicts + row,
      v128.bitselect(splatByte(UNDECIDED_ROW), splatByte(NOT_REACHED), equal(v128.load(earlier + row), wanted)),
    );
}

/** Gives the rows that reached a step its verdicts. */
export function takeVerdicts(step: i32, rows: i32, verdicts: i32): void {
  for (let row = 0; row < rows; row += VECTOR) {
    const own = v128.load(step + row);
    v128.store(verdicts + row, v128.bitselect(v128.load(verdicts + row), own, equal(own, NOT_REACHED)));
  }
}

export function negateVerdicts(verdicts: i32, rows: i32): void {
  for (let row = 0; row < rows; row += VECTOR) {
    const own = v128.load(verdicts + row);
    v128.store(verdicts + row, v128.xor(own, v128.and(i8x16.le_s(own, splatByte(HOLDS)), splatByte(HOLDS ^ FAILS))));
  }
}

/**
 * Decides the undecided rows that are null or have a number. `outcomes` has three bits: whether the test holds for a
 * number below `bound`, equal to it, and above it. Returns true if some such row had a number.
 */
export function compareNumbers(numbers: i32, tags: i32, rows: i32, bound: f64, outcomes: i32, verdicts: i32): bool {
  let hasCompared = false;
  for (let row = 0; row < rows; row++) {
    const number = load<f64>(numbers + 8 * row);
    const verdict = byteAt(verdicts + row);
    const isReached = verdict === UNDECIDED_ROW;
    if (F64.isNaN(number)) {
      if (isReached && (byteAt(tags + row) & KIND_MASK) <= NULL) store<u8>(verdicts + row, FAILS);
      continue;
    }
    hasCompared = select(true, hasCompared, isReached);
    store<u8>(
      verdicts + row,
      select((outcomes >> (<i32>(number >= bound) + <i32>(number > bound))) & 1, verdict, isReached),
    );
  }
  return hasCompared;
}

/** Makes the undecided rows whose byte in `candidates` is 0 fail. */
export function failAllBut(candidates: i32, rows: i32, verdicts: i32): void {
  for (let row = 0; row < rows; row += VECTOR) {
    const own = v128.load(verdicts + row);
    const fails = v128.and(equal(own, UNDECIDED_ROW), equal(v128.load(candidates + row), 0));
    v128.store(verdicts + row, v128.bitselect(splatByte(FAILS), own, fails));
  }
}

/** Writes the numbers of the rows that have a verdict at `target`, and returns how many there are. */
export function listRows(verdicts: i32, wanted: i32, rows: i32, target: i32): i32 {
  let count = 0;
  for (let row = 0; row < rows; row++) {
    setInt(target, count, row);
    count += <i32>(byteAt(verdicts + row) === wanted);
  }
  return count;
}
