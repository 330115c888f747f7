import type { Arrangement } from '../data/arrangement.js';
import type { Pattern } from '../data/pattern.js';
import type { Sheet } from '../data/sheet.js';
import type { PageText } from './pages.js';

/** Everything besides the `ViewerState` that is needed to draw a frame. */
export interface Scene {
  sheet: Sheet;
  arrangement: Arrangement;
  pattern: Pattern | undefined;
  /** How many columns stay in view on the left. */
  freeze: number;
  page: PageText;
  /** Set for a sub-table: its name (such as `summary`) and a hint about its keys, both for the status bar. */
  about?: { name: string; hint: string };
  /** True while rows are still being read into this table. */
  isReading: boolean;
  /** True if a write would cover only the rows that have arrived so far. */
  isPartial: boolean;
  /** The spinner's frame counter. */
  tick: number;
  /** The running task and its progress, such as `sorting 40%`. */
  progress?: string;
  /** How many warnings there have been about the input. */
  warningCount: number;
}
