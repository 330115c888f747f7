import type { TableConfig } from '../../options/config.js';
import type { LineOptions } from '../../pick/items/line-items.js';
import type { WalkOptions } from '../../pick/items/walk.js';
import type { PickerOptions } from '../../pick/options.js';
import type { GeneralOptions, Shell } from './flag.js';

/** The result of parsing tpick's flags. */
export interface PickInvocation extends GeneralOptions, PickerOptions, LineOptions, WalkOptions {
  config: TableConfig;
  filter?: string;
  /** If set, tpick only prints the key bindings for this shell. */
  shell?: Shell;
  historyFile?: string;
  historySize?: number;
  printQuery?: boolean;
  printIndex?: boolean;
  /** The fields or column to print. */
  output?: string;
  /** Maps each key in `expect` from its canonical name to the user's spelling, which is the one that tpick prints. */
  expectAs?: Map<string, string>;
}
