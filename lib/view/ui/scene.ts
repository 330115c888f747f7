import type { Arrangement } from '../data/arrangement.js';
import type { Pattern } from '../data/pattern.js';
import type { Sheet } from '../data/sheet.js';
import type { PageText } from './pages.js';

/** What the viewer shows apart from its own state. */
export interface Scene {
  sheet: Sheet;
  arrangement: Arrangement;
  pattern: Pattern | undefined;
  freeze: number;
  page: PageText;
  /** Of a table that was opened from another: what it is, and what its keys do. */
  about?: { name: string; hint: string };
  reading: boolean;
  tick: number;
  /** Work under way, such as `sorting 40%`. */
  progress?: string;
  /** How many messages there have been about the input. */
  problems: number;
}
