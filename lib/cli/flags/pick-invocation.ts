import type { TableConfig } from '../../options/config.js';
import type { LineOptions } from '../../pick/items/line-items.js';
import type { PickerOptions } from '../../pick/options.js';
import type { General, Shell } from './flag.js';

/** All that tpick's flags can say. */
export interface PickInvocation extends General, PickerOptions, LineOptions {
  config: TableConfig;
  filter?: string;
  /** Print the key bindings for this shell, and do nothing else. */
  shell?: Shell;
  printQuery?: boolean;
  printIndex?: boolean;
  /** The fields or column to print. */
  output?: string;
  /** The keys of `expect` as they were typed, which is how they are printed. */
  expectAs?: Map<string, string>;
}
