// What all widgets share. A widget is a plain state object with two functions: `update` returns the next state (the
// same object if the widget ignores the key), and `view` returns a tree of nodes.
// Most files in this folder hold one widget. The picker and the viewer also use the lower-level parts: cursor.ts (the
// current item and marks), edit.ts (line editing) and the helpers in scroll.ts. The widgets that are built on the
// picker and the viewer, `select` and `grid`, are in lib/api/ui.
import type { Style } from '../text/style.js';

export const ACCENT: Style = { color: 'magenta' };
export const MUTED: Style = { color: 'gray' };
export const ERROR: Style = { color: 'red' };
export const CURRENT: Style = { inverse: true };

export interface ViewOptions {
  /** True if the widget has the keyboard focus. Default: true. */
  focused?: boolean;
}

const measurements = new WeakMap<object, object>();

/**
 * Records values that only drawing can determine, such as the number of rows in view, for the next `update` to use.
 * They are stored beside the state, which is not modified.
 */
export function recordMeasurements<State extends object>(state: State, values: Partial<State>): void {
  measurements.set(state, values);
}

/** Returns a copy of the state that includes the values recorded when it was last drawn. */
export function withMeasurements<State extends object>(state: State): State {
  return { ...state, ...measurements.get(state) };
}
