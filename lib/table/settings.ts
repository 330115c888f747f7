import { BOXES, type Border, makeBorder } from '../layout/borders.js';
import { resolveLength } from '../layout/share.js';
import type { Reporter } from '../read/contract.js';
import { type ColorDepth, colorDepth, type Environment } from '../text/color.js';
import { type EscapeHandling, makeSafe } from '../text/safe.js';
import type { TableConfig } from './config.js';

/** Two edges and one wide character. */
export const NARROWEST_TABLE = 4;
/** What a percentage is of when no terminal or limit says. */
export const ASSUMED_WIDTH = 80;

/** What a run knows of the world outside it, read once and passed down. */
export interface Surroundings {
  env: Environment;
  isTerminal: boolean;
  /** The terminal's width, when the output is one. */
  columns?: number;
  /** The input can pause. */
  live: boolean;
  reporter: Reporter;
}

/** A config resolved against its surroundings. */
export interface Settings {
  config: TableConfig;
  surroundings: Surroundings;
  /** The width limit, or Infinity. */
  limit: number;
  depth: ColorDepth;
  border: Border;
  escapes: EscapeHandling;
  ellipsis: string;
}

function widthLimit(maxWidth: TableConfig['maxWidth'], { columns, env }: Surroundings): number {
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

export function resolveSettings(config: TableConfig, surroundings: Surroundings): Settings {
  const depth = colorDepth(config.color ?? 'auto', surroundings.isTerminal, surroundings.env);
  return {
    config,
    surroundings,
    limit: widthLimit(config.maxWidth, surroundings),
    depth,
    border: resolveBorder(config),
    escapes: 'show',
    ellipsis: makeSafe(config.truncationChar ?? '…'),
  };
}
