import { Failure } from '../base/failure.js';
import { drawNode } from '../layout/draw.js';
import { type BoxProps, boxNode, linesNode, type UiNode } from '../layout/nodes.js';
import { clamp, resolveLength } from '../layout/share.js';
import type { Frame } from '../screen/frames.js';
import { showLine } from '../screen/line-editor.js';
import type { Size } from '../screen/terminal.js';
import { allot, scrollbar, spinner } from '../screen/viewport.js';
import type { ColorDepth } from '../text/color.js';
import { cut, pad } from '../text/cut.js';
import { makeSafe } from '../text/safe.js';
import { mergeStyles, type Style, styled } from '../text/style.js';
import { toStyle } from '../text/style-words.js';
import { displayWidth } from '../text/width.js';
import { wrap } from '../text/wrap.js';
import type { Items } from './items.js';
import type { Matcher } from './matcher.js';
import type { MenuOptions } from './options.js';
import { currentItem, type Grid, type MenuState } from './state.js';

const DEFAULT_SHARE = 0.4;
const LEAST_DEFAULT_HEIGHT = 10;
/** The pointer and the mark before an item. */
const GUTTER = 2;
const DEFAULT_GAP = 2;
const ACCENT: Style = { color: 'magenta' };
const QUIET: Style = { color: 'gray' };

/** What the menu shows apart from its own state. */
export interface Scene {
  items: Items;
  matcher: Matcher;
  depth: ColorDepth;
  /** The input has not ended. `tick` turns the spinner. */
  reading: boolean;
  tick: number;
  preview: readonly string[];
  /** The latest message about the input. */
  notice?: string;
}

export function parsePreviewWindow(source = 'right'): { side: string; share: number } {
  const parts = /^(?=.)(right|down)?(?:(?:^|[:,])([1-9]\d?)%)?$/.exec(source);
  if (!parts) throw new Failure('expected right or down, with a share if need be, as in right:60%');
  return { side: parts[1] ?? 'right', share: Number(parts[2] ?? 50) / 100 };
}

export function isFullScreen({ height }: MenuOptions): boolean {
  return height === '100%';
}

/** The room that each part of the menu has. */
export interface Plan {
  height: number;
  listWidth: number;
  itemWidth: number;
  grid: Grid;
  rows: Record<'prompt' | 'list' | 'header' | 'above' | 'below' | 'desc' | 'preview' | 'notice', number>;
  previewSize: Size;
  surround: ReturnType<Items['surround']>;
}

function headerLines({ header }: MenuOptions): string[] {
  return header ? makeSafe(header, { newlines: true }).split('\n') : [];
}

export function planMenu(options: MenuOptions, { items, reading, notice }: Scene, size: Size): Plan {
  const wanted =
    options.height === undefined
      ? Math.max(LEAST_DEFAULT_HEIGHT, size.rows * DEFAULT_SHARE)
      : resolveLength(options.height, size.rows);
  const most = clamp(Math.floor(wanted), 1, size.rows);
  const { side, share } = options.preview ? parsePreviewWindow(options.previewWindow) : { side: 'none', share: 0 };
  const listWidth = size.columns - (side === 'right' ? Math.floor(size.columns * share) : 0);

  // One cell is kept for the scrollbar.
  const room = Math.max(1, listWidth - 1);
  const gap = options.grid ? (options.gap ?? DEFAULT_GAP) : GUTTER;
  const across = options.gridColumns && Math.floor(room / options.gridColumns);
  const cellWidth = options.grid
    ? clamp(options.columnWidth ?? Math.min(items.widest() + gap, across || room), Math.min(room, gap + 1), room)
    : room;
  const columns = clamp(Math.floor(room / cellWidth), 1, options.gridColumns ?? Infinity);
  const itemWidth = Math.max(1, cellWidth - gap);
  const surround = items.surround(itemWidth);
  const rowHeight = surround.between ? 2 : 1;

  // A short list that is complete takes only the lines that it needs.
  const fixed = reading || options.preview || isFullScreen(options);
  const rows = allot(most, [
    ['prompt', options.search === false ? 0 : 1],
    ['list', 1],
    ['above', surround.above.length],
    ['header', headerLines(options).length],
    ['below', surround.below.length],
    ['notice', notice ? 1 : 0],
    ['desc', options.desc === undefined ? 0 : (options.descRows ?? 1)],
    ['preview', side === 'down' ? Math.floor(most * share) : 0],
    ['list', fixed ? most : Math.max(0, Math.ceil(items.haystack.count / columns) - 1) * rowHeight],
  ]);
  const height = Object.values(rows).reduce((total, count) => total + count);
  const previewSize =
    side === 'down'
      ? { columns: size.columns, rows: rows.preview - 1 }
      : { columns: size.columns - listWidth - 2, rows: height };
  return {
    height,
    listWidth,
    itemWidth,
    grid: { columns, rows: Math.max(1, Math.ceil(rows.list / rowHeight)) },
    rows,
    previewSize,
    surround,
  };
}

function promptLine(
  { options, query, listing, marked }: MenuState,
  scene: Scene,
  width: number,
): { line: string; column: number } {
  const { depth } = scene;
  const prompt = cut(makeSafe(options.prompt ?? '> '), width >> 1);
  const status = `${scene.reading ? spinner(scene.tick) : ' '} ${listing.count}/${scene.items.haystack.count}${marked.size > 0 ? ` (${marked.size})` : ''}`;
  const room = width - displayWidth(prompt);
  const shownStatus = room > status.length + 4 ? ` ${status}` : '';
  const { text, column } = showLine(query, room - shownStatus.length);
  return {
    line: `${styled(prompt, ACCENT, depth)}${text}${styled(shownStatus, QUIET, depth)}`,
    column: displayWidth(prompt) + column,
  };
}

function itemCell(state: MenuState, scene: Scene, width: number, position: number): string {
  const { options } = state;
  const item = state.listing.itemAt(position);
  const isCurrent = position === state.cursor;
  const isMarked = state.marked.has(item);
  const gap = options.grid ? (options.gap ?? DEFAULT_GAP) : GUTTER;
  const pointer = isCurrent ? '❯' : ' ';
  const mark = isMarked ? '●' : ' ';
  const gutter = gap >= GUTTER ? (pointer + mark).padStart(gap) : (isMarked ? mark : pointer).slice(0, gap);
  const style = mergeStyles(
    toStyle(options.itemStyle),
    isCurrent ? (toStyle(options.selectedStyle) ?? { inverse: true }) : undefined,
  );
  return (
    styled(gutter, ACCENT, scene.depth) + scene.items.draw(item, { width, position, style, matcher: scene.matcher })
  );
}

function listLines(state: MenuState, scene: Scene, plan: Plan): string[] {
  const { listing, top, options } = state;
  const { grid, surround, rows } = plan;
  const total = Math.ceil(listing.count / grid.columns);
  const indented = (lines: string[], count: number): string[] =>
    lines.slice(lines.length - count).map((line) => ' '.repeat(GUTTER) + line);
  const thumb = scrollbar(top, grid.rows, total);
  const barStyle = toStyle(options.scrollbarStyle) ?? QUIET;
  const body = Array.from({ length: Math.min(grid.rows, total - top) }, (_, row) => {
    const first = (top + row) * grid.columns;
    const cells = Array.from({ length: Math.min(grid.columns, listing.count - first) }, (_, at) =>
      itemCell(state, scene, plan.itemWidth, first + at),
    ).join('');
    const line =
      thumb.length > 0 ? pad(cells, plan.listWidth - 1) + styled(thumb[row] ? '█' : '│', barStyle, scene.depth) : cells;
    return row > 0 && surround.between ? [...indented([surround.between], 1), line] : [line];
  });
  return [
    ...indented(surround.above, rows.above),
    ...body.flat().slice(0, rows.list),
    ...indented(surround.below, rows.below),
  ];
}

function description(state: MenuState, { items }: Scene, { rows, listWidth }: Plan): string[] {
  const item = currentItem(state);
  const text =
    item === undefined || state.options.desc === undefined ? undefined : items.part(item, state.options.desc);
  if (!text || rows.desc === 0) return [];
  const lines = wrap(
    makeSafe(text.toString('utf8', 0, 8 * listWidth * (rows.desc + 1)), { newlines: true }),
    listWidth - GUTTER,
  );
  // What does not fit is joined to the last line, where it is cut with a mark.
  return [...lines.slice(0, rows.desc - 1), lines.slice(rows.desc - 1).join(' ')].map(
    (line) => ' '.repeat(GUTTER) + line,
  );
}

function part(height: number, lines: readonly string[], style?: Style): UiNode {
  return boxNode({ height, flexShrink: 0, overflow: 'hidden' }, linesNode(lines, style));
}

export function viewMenu(state: MenuState, scene: Scene, size: Size): Frame {
  const { options } = state;
  const plan = planMenu(options, scene, size);
  const { rows } = plan;
  const prompt = promptLine(state, scene, plan.listWidth);
  const menu = boxNode(
    { flexDirection: 'column', width: plan.listWidth, flexShrink: 0 },
    part(rows.prompt, [prompt.line]),
    part(rows.header, headerLines(options), { bold: true }),
    part(rows.above + rows.list + rows.below, listLines(state, scene, plan)),
    part(rows.desc, description(state, scene, plan), toStyle(options.descStyle) ?? { italic: true }),
    part(rows.notice, [scene.notice ?? ''], { color: 'yellow' }),
  );
  const beside = plan.listWidth < size.columns;
  const divider: BoxProps = {
    borderStyle: 'single',
    borderColor: 'gray',
    borderRight: false,
    borderBottom: false,
    borderLeft: beside,
    borderTop: !beside,
  };
  const preview =
    (beside || rows.preview > 0) &&
    boxNode(
      { ...divider, paddingLeft: beside ? 1 : 0, flexGrow: 1, flexBasis: 0, overflow: 'hidden' },
      linesNode(scene.preview.slice(0, plan.previewSize.rows)),
    );
  const root = boxNode({ flexDirection: beside ? 'row' : 'column', height: plan.height }, menu, preview);
  return {
    lines: drawNode(root, size.columns, scene),
    cursor: rows.prompt > 0 ? { row: 0, column: Math.min(prompt.column, size.columns - 1) } : undefined,
  };
}
