// Limits the time that a user's regular expression may take. A pattern such as `^(\w+\s?)+$` can backtrack for years on
// one short line, and while it does, no timer or signal handler runs. Only the timeout of `node:vm` can interrupt it.
// Starting that timeout costs about 0.1 ms, so callers guard a whole batch of rows with one call.

import { Failure } from './failure.js';
import { lazy, lazyModule } from './lazy.js';

const vm = lazyModule<typeof import('node:vm')>('node:vm');
const sandbox = lazy(() => ({ context: vm().createContext(), script: new (vm().Script)('work()') }));

/** Under a second, so that Ctrl-C is never kept waiting for longer than that. */
const TIME_LIMIT_MS = 700;
/** A pattern that gets through this many rows within the time limit is slow, but is allowed to go on. */
const MIN_ROWS_PER_LIMIT = 256;
/** Matching that takes at most this many steps needs no guard. */
const MAX_UNGUARDED_STEPS = 1e8;

let isGuarding = false;

/** True unless the pattern is sure to be quick on `count` texts of this length, as one with few repetitions and groups is. */
export function mayBeSlow(pattern: string, length = Infinity, count = 1): boolean {
  const structure = pattern.replace(/\\[1-9k]/g, ')+').replace(/\\[pPu]\{.*?\}|\\.|\[(?:\\.|[^\]\\])*\]/gs, 'a');
  const choices = structure.match(/[*+?{(]/g)?.length ?? 0;
  return choices > 0 && (/\)[*+{]/.test(structure) || count * length ** (choices + 1) > MAX_UNGUARDED_STEPS);
}

/** Runs `work`, and returns false if it was interrupted. Inside another guard, that one's limit applies. */
function finishesInTime(work: () => void): boolean {
  if (isGuarding) {
    work();
    return true;
  }
  const { context, script } = sandbox();
  isGuarding = true;
  try {
    script.runInContext(Object.assign(context, { work }), { timeout: TIME_LIMIT_MS });
    return true;
  } catch (error) {
    if ((error as { code?: string }).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    return false;
  } finally {
    isGuarding = false;
    context.work = undefined;
  }
}

function tooSlow(pattern: string): Failure {
  return new Failure(
    `the pattern ${pattern} takes too long; simplify it, and avoid a repeat within a repeat, as in (a+)+`,
  );
}

/**
 * Returns the result of `work`, which matches `pattern`, or throws a `Failure` that names the pattern if that takes too
 * long. With no pattern, there is no limit.
 */
export function withRegexLimit<T>(pattern: string | undefined, work: () => T): T {
  if (pattern === undefined) return work();
  let result: T | undefined;
  const keepResult = (): void => {
    result = work();
  };
  if (!finishesInTime(keepResult)) throw tooSlow(pattern);
  return result as T;
}

/**
 * Like `withRegexLimit`, but calls `step` for each of `count` rows, and goes on past the limit as long as the rows go by
 * at a fair rate. It yields each time that the limit is reached. The interrupted step is then run again from its start.
 */
export function* eachWithRegexLimit(
  pattern: string | undefined,
  count: number,
  step: (row: number) => void,
): Generator<void> {
  let row = 0;
  const work = (): void => {
    for (; row < count; row++) step(row);
  };
  if (pattern === undefined) return work();
  for (let from = 0; !finishesInTime(work); from = row) {
    if (row - from < MIN_ROWS_PER_LIMIT) throw tooSlow(pattern);
    yield;
  }
}
