// The options of the fuzzy menu behind `tpick` and `pick()`. In this folder, items/ reads and stores the items, match/
// searches them, keys/ maps keys to actions, preview/ runs the preview command, and menu/ ties these together (start at
// menu/menu.ts). placeholders.ts and expand-command.ts turn a user's command into a script, which shell.ts runs.
import type { Percentage } from '../layout/share.js';
import type { StyleSpec } from '../text/style-words.js';
import type { Scheme } from './match/score.js';
import type { Criterion } from './match/tiebreak.js';

/** The menu options that a program can set through the library. */
export interface MenuOptions {
  /** True if the user can mark several items. */
  multi?: boolean;
  /** The initial query. */
  query?: string;
  /** True if search terms match exactly by default. A leading quote, as in `'term`, then makes a term fuzzy. */
  exact?: boolean;
  /** True to always ignore case. By default, a term that contains a capital letter is case-sensitive. */
  ignoreCase?: boolean;
  /** True to list the best matches first, false to keep the input order. Default: true. */
  rank?: boolean;
  /** True to reverse the input order, so that the last item comes first. */
  tac?: boolean;
  /** True if typing filters the menu. If false, `j` and `k` move the cursor and `q` cancels. Default: true. */
  search?: boolean;
  /** The index of the item that the cursor starts on, from 0. */
  selection?: number;
  /** True to skip the menu and choose the item if exactly one matches the initial query. */
  selectOne?: boolean;
  /** True to skip the menu and choose nothing if no item matches the initial query. */
  exitZero?: boolean;
  /** True to read all the items before showing the menu. */
  sync?: boolean;
  /** True if the cursor wraps around at both ends of the list. */
  cycle?: boolean;
  /**
   * True if a click moves to an item and a double click accepts it. False leaves the mouse to the terminal. By default
   * only the wheel is used.
   */
  mouse?: boolean;
  /**
   * The maximum height, in lines or as a percentage of the terminal. `100%` uses the alternate screen. Default: 40%,
   * and at least 10 lines.
   */
  height?: number | Percentage;
  prompt?: string;
  header?: string;
  /** True to lay the items out in a grid, filled row by row. */
  grid?: boolean;
  gridColumns?: number;
  /** The width of each grid column in terminal cells, including the gap. */
  columnWidth?: number;
  gap?: number;
  /** The field or column of the current item to show under the menu, as its description. */
  desc?: string;
  descRows?: number;
  /** A shell command whose output is shown for the current item. */
  preview?: string;
  /** The position, size and flags of the preview window, as in `up,40%,wrap`. */
  previewWindow?: string;
  /** Extra keys that accept the choice, as Enter does. */
  expect?: readonly string[];
  itemStyle?: StyleSpec;
  selectedStyle?: StyleSpec;
  descStyle?: StyleSpec;
  scrollbarStyle?: StyleSpec;
}

/** One call of an action: its name and argument, as in `['change-prompt', '> ']`. */
export type Step = readonly [action: string, argument?: string];
/** Maps the name of a key or event to the actions that it runs, in order. */
export type Bindings = ReadonlyMap<string, readonly Step[]>;

export const LAYOUTS = ['reverse', 'default', 'reverse-list'] as const;

/** All the options of a menu, including those that only the flags of `tpick` can set. */
export interface PickerOptions extends MenuOptions {
  /** True if matching is always case-sensitive. */
  matchCase?: boolean;
  /** True if accents must match, so that `e` does not match `é`. */
  literal?: boolean;
  /** True if the whole query is one term, with no search syntax (`--no-extended`). */
  isOneTerm?: boolean;
  scheme?: Scheme;
  tiebreak?: readonly Criterion[];
  /** True if the query can be edited but does not filter the items (`--disabled`). */
  disabled?: boolean;
  maxMarked?: number;
  bindings?: Bindings;
  print0?: boolean;
  /** The earlier queries, the oldest first. If this is set, Ctrl-P and Ctrl-N recall them. */
  history?: readonly string[];
  layout?: (typeof LAYOUTS)[number];
  minHeight?: number;
  headerFirst?: boolean;
  pointer?: string;
  marker?: string;
}
