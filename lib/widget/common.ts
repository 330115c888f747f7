// A widget is a plain state, `update`, which gives the very same state for a key that is not its own, and `view`.
import type { Style } from '../text/style.js';

export const ACCENT: Style = { color: 'magenta' };
export const QUIET: Style = { color: 'gray' };
export const CURRENT: Style = { inverse: true };

export interface ViewOptions {
  /** Whether keys go to it. Default: true. */
  focused?: boolean;
}

const measures = new WeakMap<object, object>();

/** Only drawing finds how many rows a state has, and the next key must know. This tells it, and leaves the state as it is. */
export function noteMeasures<State extends object>(state: State, found: Partial<State>): void {
  measures.set(state, found);
}

export function measured<State extends object>(state: State): State {
  return { ...state, ...measures.get(state) };
}
