// What the stages that draw a table are given: settings, which never change, and a read-only view of the run's state.

import type { Kernel } from '../kernel/kernel.js';
import type { Border } from '../layout/borders.js';
import type { Reporter } from '../read/contract.js';
import type { Findings } from '../read/findings.js';
import type { Overview } from '../shape/describe/peek.js';
import type { PlainLines } from '../shape/log/plain-lines.js';
import type { ShapeOptions } from '../shape/shape-options.js';
import type { RowCounts } from '../shape/slice.js';
import type { ColorDepth } from '../text/color.js';
import type { EscapeHandling } from '../text/safe.js';
import type { Style } from '../text/style.js';
import type { Guess } from '../value/meaning/sample.js';
import type { Theme } from './style/themes.js';
import type { TableOptions } from './table-options.js';

/** The narrowest table, in cells: two edges and one wide character. */
export const NARROWEST_TABLE = 4;
/** The width in cells that a percentage refers to when there is no terminal and no `COLUMNS`. */
export const ASSUMED_WIDTH = 80;

/** The options of a table, with those that depend on the terminal worked out. */
export interface TableSettings {
  /** The options as the user gave them. */
  readonly config: Readonly<TableOptions & ShapeOptions & { to?: string }>;
  readonly host: {
    readonly isTerminal: boolean;
    readonly reporter: Reporter;
    /** True if a command is showing the table to a person, so it may add styles such as colours for log levels. */
    readonly presents?: boolean;
    /** Keys of `config.columns` that are reported if the input has no such column. */
    readonly expectedColumns?: readonly string[];
  };
  /** The width limit in cells, or Infinity. */
  readonly limit: number;
  readonly depth: ColorDepth;
  readonly border: Border;
  /** What happens to colour codes and links in the data. */
  readonly escapes: EscapeHandling;
  /** The text that marks a cut cell, already made safe for a terminal. */
  readonly ellipsis: string;
  readonly theme: Readonly<Record<keyof Theme, Style | undefined>>;
}

/**
 * The part of the settings that one stage or function uses. `SettingsPart<'limit', 'title'>` has `limit` and
 * `config.title`, and reading anything else is a type error.
 */
export type SettingsPart<
  Resolved extends keyof TableSettings,
  Given extends keyof TableSettings['config'] = never,
> = Pick<TableSettings, Resolved> & { readonly config: Pick<TableSettings['config'], Given> };

export interface LineSwitches {
  /** True if nothing wraps, not even a number. The viewer and menus set this, since they show each row on one line. */
  readonly oneLineRows?: boolean;
  /** True if a wrapped cell loses the spaces around each line, and an empty first line, as in `@oclif/table`. */
  readonly trimsStarts?: boolean;
}

/** The state of a run as the output stages see it. Earlier stages write it; see lib/pipeline/run-state.ts. */
export interface TableRun {
  readonly kernel: Kernel;
  readonly counts: Readonly<RowCounts>;
  readonly findings: Readonly<Pick<Findings, 'title' | 'titleParts' | 'below' | 'bannerFields' | 'storedFields'>>;
  readonly meanings: ReadonlyMap<string, Guess>;
  readonly plainLines?: PlainLines;
  readonly overview?: Readonly<Overview>;
}
