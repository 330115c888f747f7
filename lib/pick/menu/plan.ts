// Computes the layout of a menu: how many rows and columns each part gets.
import { sum } from '../../base/sum.js';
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

const DEFAULT_HEIGHT_FRACTION = 0.4;
const MIN_DEFAULT_HEIGHT_ROWS = 10;
const DEFAULT_GAP = 2;
/**
 * The space taken by the rule between the list and the preview: one row if they are stacked, or two columns (the rule
 * and a space) if they are side by side.
 */
const [RULE_ROWS, RULE_COLUMNS] = [1, 2];

/** The data that drawing a menu needs besides its `MenuState`. */
export interface Scene {
  items: Items;
  matcher: Matcher;
  depth: ColorDepth;
  /** True if the input has not ended yet. */
  isReading: boolean;
  /** True if a binding can reload the items. */
  mayReload: boolean;
  /** The frame counter of the spinner. */
  tick: number;
  /** The raw output lines of the preview command. */
  preview: readonly string[];
  /** A warning or error to show in the menu. */
  notice?: string;
}

export interface Plan {
  height: number;
  listWidth: number;
  /** The width in cells of the space before each item, which holds the pointer and the marker. */
  gutter: number;
  itemWidth: number;
  grid: Grid;
  rows: Record<'prompt' | 'list' | 'header' | 'above' | 'below' | 'desc' | 'preview' | 'notice', number>;
  /** The preview window and the size of its text area, or undefined if none is shown. */
  preview?: { window: PreviewWindow; size: Size };
  surround: ReturnType<Items['surroundingLines']>;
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

function maxMenuRows({ height, minHeight }: PickerOptions, rows: number): number {
  if (typeof height === 'number') return clamp(height < 0 ? rows + height : height, 1, rows);
  const minRows = minHeight ?? (height === undefined ? MIN_DEFAULT_HEIGHT_ROWS : 1);
  const wanted = height ? resolveLength(height, rows) : rows * DEFAULT_HEIGHT_FRACTION;
  return clamp(Math.floor(Math.max(minRows, wanted)), 1, rows);
}

/**
 * Returns the columns (if beside the list) or rows that a preview window takes, including its rule. 0 means not shown.
 */
function extentOf(window: PreviewWindow, { columns, rows }: Size): number {
  const [whole, rule] = isBeside(window) ? [columns, RULE_COLUMNS] : [rows, RULE_ROWS];
  const wanted = typeof window.size === 'number' ? window.size + rule : Math.floor(resolveLength(window.size, whole));
  return window.hidden || wanted <= rule ? 0 : Math.max(0, Math.min(wanted, whole - 2));
}

function shownWindow(state: MenuState, room: Size): PreviewWindow | undefined {
  const { window: configured } = state.preview;
  if (!hasPreview(state)) return undefined;
  const isSmall = configured.ifSmall && extentOf(configured, room) < configured.ifSmall.size;
  const window = isSmall ? parsePreviewWindow(configured.ifSmall?.settings, configured) : configured;
  return extentOf(window, room) > 0 ? window : undefined;
}

export function planMenu(state: MenuState, { items, isReading, mayReload, notice }: Scene, size: Size): Plan {
  const { options } = state;
  const maxHeight = maxMenuRows(options, size.rows);
  const window = shownWindow(state, { ...size, rows: maxHeight });
  const extent = window ? extentOf(window, { ...size, rows: maxHeight }) : 0;
  const beside = window !== undefined && isBeside(window);
  const listWidth = size.columns - (beside ? extent : 0);

  // Reserve one column for the scrollbar.
  const room = Math.max(1, listWidth - 1);
  const gutter = options.grid ? (options.gap ?? DEFAULT_GAP) : displayWidth(signsOf(options).join(''));
  const across = options.gridColumns && Math.floor(room / options.gridColumns);
  const cellWidth = options.grid
    ? clamp(options.columnWidth ?? Math.min(items.widest() + gutter, across || room), Math.min(room, gutter + 1), room)
    : room;
  const columns = clamp(Math.floor(room / cellWidth), 1, options.gridColumns ?? Infinity);
  const itemWidth = Math.max(1, cellWidth - gutter);
  const surround = items.surroundingLines(itemWidth);
  const rowHeight = surround.between ? 2 : 1;

  // The menu shrinks to fit a short list, unless the list may still change, a preview is shown, or it is full-screen.
  const usesFullHeight = isReading || mayReload || window || isFullScreen(options);
  const rows = allot(maxHeight, [
    ['prompt', options.search === false ? 0 : 1],
    ['list', 1],
    ['above', surround.above.length],
    ['header', headerLines(options).length],
    ['below', surround.below.length],
    ['notice', notice ? 1 : 0],
    ['desc', options.desc === undefined ? 0 : (options.descRows ?? 1)],
    ['preview', beside ? 0 : extent],
    ['list', usesFullHeight ? maxHeight : Math.max(0, Math.ceil(items.haystack.count / columns) - 1) * rowHeight],
  ]);
  const height = sum(Object.values(rows));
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

/** Returns the columns that a preview beside the list takes, including its rule. */
export function previewColumns({ preview }: Plan): number {
  return preview ? preview.size.columns + RULE_COLUMNS : 0;
}

/** Returns true if a cell is inside the preview. `row` and `column` are relative to the menu's top left corner. */
export function isInPreview(plan: Plan, row: number, column: number): boolean {
  const { preview, height, listWidth, rows } = plan;
  if (!preview) return false;
  const { window } = preview;
  if (isBeside(window)) return window.side === 'left' ? column < previewColumns(plan) : column >= listWidth;
  return window.side === 'up' ? row < rows.preview : row >= height - rows.preview;
}
