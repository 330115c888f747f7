// Resolves a `TableConfig` (config.ts, validated by check-config.ts) against the terminal and the environment. The
// result is the immutable `Settings` that the stages read.
import { Failure } from '../base/failure.js';
import { BOXES, type Border, makeBorder } from '../layout/borders.js';
import { resolveLength } from '../layout/share.js';
import type { WrapperHandling } from '../read/contract.js';
import type { Partitions } from '../read/partitions.js';
import { THEMES, type Theme } from '../table/style/themes.js';
import { ASSUMED_WIDTH, NARROWEST_TABLE, type TableSettings } from '../table/table-settings.js';
import { colorDepth, type Environment } from '../text/color.js';
import { makeSafe } from '../text/safe.js';
import { mergeStyles } from '../text/style.js';
import { toStyle } from '../text/style-words.js';
import type { TableConfig } from './config.js';

/**
 * Where the rows end up. `print` writes each row once. `screen` is the viewer or a menu, which keeps hidden columns and
 * must stay responsive during long work. `live` sorts and draws the rows again each time that they change.
 */
export type Display = 'print' | 'screen' | 'live';

/** What a run knows about its terminal, environment and caller. It is read once and passed down. */
export type Host = TableSettings['host'] & {
  readonly env: Environment;
  /** The terminal's width, if the output is a terminal. */
  readonly columns?: number;
  /** True if the input can pause, as a pipe can. */
  readonly live: boolean;
  /** Default: `print`. */
  readonly display?: Display;
  /**
   * What to do with a JSON document that wraps its rows, such as `{"items":[…]}`, if no option says. Default: `keep`.
   */
  readonly wrappers?: WrapperHandling;
  /** False if there may be several inputs, so that one header does not name every column. Default: true. */
  readonly oneInput?: boolean;
  /** Set if the paths of the files give them columns. */
  readonly partitions?: Partitions;
  /** True if the filter has ruled out every file by its path. */
  readonly isRuledOut?: boolean;
  /** Set if files are merged or followed. `tail` is the number of existing rows that following starts with. */
  readonly combined?: { readonly tail?: number };
};

/** The options of a run, resolved against its host. They are immutable; mutable state is in `RunState`. */
export interface Settings extends TableSettings {
  readonly config: Readonly<TableConfig>;
  readonly host: Host;
}

/** A copy of the settings with some facts about the host replaced. */
export function withHost(settings: Settings, changes: Partial<Host>): Settings {
  return { ...settings, host: { ...settings.host, ...changes } };
}

/** Returns the table's maximum width in terminal cells, or Infinity for no limit. */
function widthLimit(maxWidth: TableConfig['maxWidth'], { columns, env }: Host): number {
  const available = columns || (/^[1-9]\d*$/.test(env.COLUMNS ?? '') ? Number(env.COLUMNS) : undefined);
  if (maxWidth === 'none') return Infinity;
  const limit = maxWidth === undefined ? (available ?? Infinity) : resolveLength(maxWidth, available ?? ASSUMED_WIDTH);
  return Math.max(NARROWEST_TABLE, Math.floor(limit));
}

function resolveBorder({ border, box }: TableConfig): Border {
  const glyphs = typeof box === 'string' ? BOXES[box] : { ...BOXES.single, ...box };
  return typeof border === 'string'
    ? makeBorder(border, glyphs)
    : makeBorder('vertical-with-outline', { ...glyphs, ...border });
}

function resolveTheme({ theme = 'default', titleStyle, footerStyle, borderColor }: TableConfig): Settings['theme'] {
  const specs: Theme = typeof theme === 'string' ? THEMES[theme] : { ...THEMES.default, ...theme };
  const styles = Object.fromEntries(
    Object.entries(specs).map(([part, spec]) => [part, toStyle(spec)]),
  ) as Settings['theme'];
  return {
    ...styles,
    title: mergeStyles(styles.title, toStyle(titleStyle)),
    footer: mergeStyles(styles.footer, toStyle(footerStyle)),
    border: mergeStyles(styles.border, toStyle(borderColor)),
  };
}

/** Throws if `schema` or `peek` comes with an option that would make its counts untrue, or that it would wait on for ever. */
function checkDescribing(config: TableConfig): void {
  const { schema, peek, summary, follow, merge } = config;
  const others = schema
    ? { peek, summary, follow, merge }
    : {
        summary,
        follow,
        limit: config.rowLimit,
        offset: config.rowOffset,
        tail: config.tail,
        'page-size': config.pageSize,
      };
  const [clash] = Object.entries(others).find(([, value]) => value !== undefined && value !== false) ?? [];
  if ((schema || peek) && clash)
    throw new Failure(`${schema ? '--schema' : '--peek'} and --${clash} do not go together; leave out one of them`);
}

export function resolveSettings(config: TableConfig, host: Host): Settings {
  checkDescribing(config);
  if (config.page !== undefined && config.pageSize === undefined) {
    throw new Failure('a page number needs a page size, as in --page-size 20 --page 2 (pageSize, in options)');
  }
  const depth = colorDepth(config.color ?? 'auto', host.isTerminal, host.env);
  return {
    config,
    host,
    limit: widthLimit(config.maxWidth, host),
    depth,
    border: resolveBorder(config),
    escapes: config.ansi ? (depth > 0 ? 'keep' : 'drop') : 'show',
    theme: resolveTheme(config),

    ellipsis: makeSafe(config.truncationChar ?? '…'),
  };
}
