// The room that each part of a menu has.
import { allot, clamp, resolveLength } from '../../layout/share.js';
import type { Size } from '../../screen/terminal.js';
import type { ColorDepth } from '../../text/color.js';
import { makeSafe } from '../../text/safe.js';
import { expandTabs } from '../../text/tabs.js';
import { displayWidth } from '../../text/width.js';
import type { Grid } from '../../widget/cursor.js';
import { SIGNS } from '../../widget/list.js';
import type { Items } from '../items/items.js';
import type { Matcher } from '../match/matcher.js';
import type { PickerOptions } from '../options.js';
import { type PreviewWindow, parsePreviewWindow } from '../preview/window.js';
import { hasPreview, type MenuState } from './state.js';

const DEFAULT_SHARE = 0.4;
const LEAST_DEFAULT_HEIGHT = 10;
const DEFAULT_GAP = 2;
/** The rule between the list and a preview; and with a blank, where they stand side by side. */
const [RULE_ROWS, RULE_COLUMNS] = [1, 2];

/** What the menu shows apart from its own state. */
export interface Scene {
  items: Items;
  matcher: Matcher;
  depth: ColorDepth;
  /** The input has not ended. `tick` turns the spinner. */
  reading: boolean;
  /** Other items may take the place of these. */
  mayReload: boolean;
  tick: number;
  /** As the command printed them. */
  preview: readonly string[];
  /** The latest message about the input. */
  notice?: string;
}

export interface Plan {
  height: number;
  listWidth: number;
  /** The cells before each item, and those of the item. */
  gutter: number;
  itemWidth: number;
  grid: Grid;
  rows: Record<'prompt' | 'list' | 'header' | 'above' | 'below' | 'desc' | 'preview' | 'notice', number>;
  /** The window, if one is shown, and the room for its text. */
  preview?: { window: PreviewWindow; size: Size };
  surround: ReturnType<Items['surround']>;
}

export function isFullScreen({ height }: PickerOptions): boolean {
  return height === '100%';
}

export function headerLines({ header }: PickerOptions): string[] {
  const lines = header ? header.replace(/\n$/, '').split('\n') : [];
  return lines.map((line) => makeSafe(expandTabs(line), { escapes: 'keep' }));
}

export function signsOf({ pointer = SIGNS[0], marker = SIGNS[1] }: PickerOptions): [pointer: string, marker: string] {
  return [makeSafe(pointer), makeSafe(marker)];
}

export function isBeside({ side }: PreviewWindow): boolean {
  return side === 'left' || side === 'right';
}

function mostRows({ height, minHeight }: PickerOptions, rows: number): number {
  if (typeof height === 'number') return clamp(height < 0 ? rows + height : height, 1, rows);
  const least = minHeight ?? (height === undefined ? LEAST_DEFAULT_HEIGHT : 1);
  return clamp(Math.floor(Math.max(least, height ? resolveLength(height, rows) : rows * DEFAULT_SHARE)), 1, rows);
}

/** The columns or rows that a window takes, with its rule. */
function extentOf(window: PreviewWindow, { columns, rows }: Size): number {
  const [whole, rule] = isBeside(window) ? [columns, RULE_COLUMNS] : [rows, RULE_ROWS];
  const wanted = typeof window.size === 'number' ? window.size + rule : Math.floor(resolveLength(window.size, whole));
  return window.hidden || wanted <= rule ? 0 : Math.max(0, Math.min(wanted, whole - 2));
}

function shownWindow(state: MenuState, room: Size): PreviewWindow | undefined {
  const { window: usual } = state.preview;
  if (!hasPreview(state)) return undefined;
  const isSmall = usual.ifSmall && extentOf(usual, room) < usual.ifSmall.size;
  const window = isSmall ? parsePreviewWindow(usual.ifSmall?.settings, usual) : usual;
  return extentOf(window, room) > 0 ? window : undefined;
}

export function planMenu(state: MenuState, { items, reading, mayReload, notice }: Scene, size: Size): Plan {
  const { options } = state;
  const most = mostRows(options, size.rows);
  const window = shownWindow(state, { ...size, rows: most });
  const extent = window ? extentOf(window, { ...size, rows: most }) : 0;
  const beside = window !== undefined && isBeside(window);
  const listWidth = size.columns - (beside ? extent : 0);

  // One cell is kept for the scrollbar.
  const room = Math.max(1, listWidth - 1);
  const gutter = options.grid ? (options.gap ?? DEFAULT_GAP) : displayWidth(signsOf(options).join(''));
  const across = options.gridColumns && Math.floor(room / options.gridColumns);
  const cellWidth = options.grid
    ? clamp(options.columnWidth ?? Math.min(items.widest() + gutter, across || room), Math.min(room, gutter + 1), room)
    : room;
  const columns = clamp(Math.floor(room / cellWidth), 1, options.gridColumns ?? Infinity);
  const itemWidth = Math.max(1, cellWidth - gutter);
  const surround = items.surround(itemWidth);
  const rowHeight = surround.between ? 2 : 1;

  // A short list that is complete takes only the lines that it needs.
  const fixed = reading || mayReload || window || isFullScreen(options);
  const rows = allot(most, [
    ['prompt', options.search === false ? 0 : 1],
    ['list', 1],
    ['above', surround.above.length],
    ['header', headerLines(options).length],
    ['below', surround.below.length],
    ['notice', notice ? 1 : 0],
    ['desc', options.desc === undefined ? 0 : (options.descRows ?? 1)],
    ['preview', beside ? 0 : extent],
    ['list', fixed ? most : Math.max(0, Math.ceil(items.haystack.count / columns) - 1) * rowHeight],
  ]);
  const height = Object.values(rows).reduce((total, count) => total + count);
  const previewSize = beside
    ? { columns: Math.max(1, extent - RULE_COLUMNS), rows: height }
    : { columns: size.columns, rows: Math.max(0, rows.preview - RULE_ROWS) };
  const grid = { columns, rows: Math.max(1, Math.ceil(rows.list / rowHeight)) };
  return {
    height,
    listWidth,
    gutter,
    itemWidth,
    grid,
    rows,
    preview: window && { window, size: previewSize },
    surround,
  };
}

/** Whether a cell of the frame is in the preview. */
export function isInPreview({ preview, height, listWidth, rows }: Plan, row: number, column: number): boolean {
  if (!preview) return false;
  const { window, size } = preview;
  if (isBeside(window)) return window.side === 'left' ? column < size.columns + RULE_COLUMNS : column >= listWidth;
  return window.side === 'up' ? row < rows.preview : row >= height - rows.preview;
}
