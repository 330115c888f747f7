import type { Percentage } from '../layout/share.js';
import type { StyleSpec } from '../text/style-words.js';
import type { Scheme } from './match/score.js';
import type { Criterion } from './match/tiebreak.js';

/** How a menu looks and behaves, as far as a program can say. */
export interface MenuOptions {
  /** Several items can be marked. */
  multi?: boolean;
  /** The query to start with. */
  query?: string;
  /** Terms are exact unless quoted. */
  exact?: boolean;
  /** Case never matters, where by default it does for a term with a capital. */
  ignoreCase?: boolean;
  /** Whether the best matches come first. Default: true. */
  rank?: boolean;
  /** The last item first. */
  tac?: boolean;
  /** Whether typing filters the menu. Without it, `j`, `k` and `q` are keys. Default: true. */
  search?: boolean;
  /** The item to start on, from 0. */
  selection?: number;
  /** If only one item matches the query, it is chosen with no menu. */
  selectOne?: boolean;
  /** If none matches, there is no menu. */
  exitZero?: boolean;
  /** All the items are read before the menu shows. */
  sync?: boolean;
  /** Moving past one end comes back at the other. */
  cycle?: boolean;
  /** Default: 40% of the terminal, and at least 10 lines. `100%` uses the alternate screen. */
  height?: number | Percentage;
  prompt?: string;
  header?: string;
  /** Items across, then down. */
  grid?: boolean;
  gridColumns?: number;
  /** The width of a grid's columns, their gap included. */
  columnWidth?: number;
  gap?: number;
  /** The field or column that describes the current item, under the menu. */
  desc?: string;
  descRows?: number;
  /** A shell command whose output is shown for the current item. */
  preview?: string;
  /** Where and how it is shown, as in `up,40%,wrap`. */
  previewWindow?: string;
  /** Keys that accept, as Enter does. */
  expect?: readonly string[];
  itemStyle?: StyleSpec;
  selectedStyle?: StyleSpec;
  descStyle?: StyleSpec;
  scrollbarStyle?: StyleSpec;
}

/** An action by its name, with its argument. */
export type Step = readonly [action: string, argument?: string];
/** For each key and event, what it does. */
export type Bindings = ReadonlyMap<string, readonly Step[]>;

export const LAYOUTS = ['reverse', 'default', 'reverse-list'] as const;

/** The flags of `tpick` resolve into this. */
export interface PickerOptions extends MenuOptions {
  matchCase?: boolean;
  literal?: boolean;
  isOneTerm?: boolean;
  scheme?: Scheme;
  tiebreak?: readonly Criterion[];
  /** The query is not searched for. */
  disabled?: boolean;
  mostMarked?: number;
  bindings?: Bindings;
  print0?: boolean;
  noMouse?: boolean;
  layout?: (typeof LAYOUTS)[number];
  minHeight?: number;
  headerFirst?: boolean;
  pointer?: string;
  marker?: string;
}
