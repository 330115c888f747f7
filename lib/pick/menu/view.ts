// Draws a menu's state as a frame, using the sizes from plan.ts.
import { sum } from '../../base/sum.js';
import { drawNode } from '../../layout/draw.js';
import { type BoxProps, boxNode, linesNode, type UiNode } from '../../layout/nodes.js';
import type { Frame } from '../../screen/frames.js';
import type { Size } from '../../screen/terminal.js';
import { cut, pad } from '../../text/cut.js';
import { makeSafe } from '../../text/safe.js';
import { mergeStyles, type Style, styled } from '../../text/style.js';
import { toStyle } from '../../text/style-words.js';
import { expandTabs } from '../../text/tabs.js';
import { displayWidth } from '../../text/width.js';
import { wrap } from '../../text/wrap.js';
import { ACCENT, CURRENT, MUTED } from '../../widget/common.js';
import { showLine } from '../../widget/edit.js';
import { signsFor } from '../../widget/list.js';
import { scrolledTo, withScrollbar } from '../../widget/scroll.js';
import { spinnerGlyph } from '../../widget/spinner.js';
import { headerLines, isBeside, type Plan, planMenu, type Scene, signsOf } from './plan.js';
import { currentItem, type MenuState, promptOf } from './state.js';

const DESC_INDENT = 2;
const MAX_PREVIEW_LINE_CHARS = 4000;

function promptLine(state: MenuState, scene: Scene, width: number): { line: string; column: number } {
  const { options, query, listing, marked } = state;
  const { depth } = scene;
  const prompt = cut(makeSafe(promptOf(options), { escapes: 'keep' }), width >> 1);
  const status = `${scene.isReading ? spinnerGlyph(scene.tick) : ' '} ${listing.count}/${scene.items.haystack.count}${marked.size > 0 ? ` (${marked.size})` : ''}`;
  const room = width - displayWidth(prompt);
  const shownStatus = room > status.length + 4 ? ` ${status}` : '';
  const { text, column } = showLine(query, room - shownStatus.length);
  const line = styled(prompt, ACCENT, depth) + text + styled(shownStatus, MUTED, depth);
  return { line, column: displayWidth(prompt) + column };
}

function itemCell(state: MenuState, scene: Scene, { gutter, itemWidth }: Plan, position: number): string {
  const { options } = state;
  const item = state.listing.itemAt(position);
  const isCurrent = position === state.cursor.index;
  const isMarked = state.marked.has(item);
  const [pointer, marker] = signsFor(isCurrent, isMarked, signsOf(options));
  const signs =
    displayWidth(pointer + marker) <= gutter ? pointer + marker : cut(isMarked ? marker : pointer, gutter, 'end', '');
  const selectedStyle = isCurrent ? (toStyle(options.selectedStyle) ?? CURRENT) : undefined;
  const style = mergeStyles(toStyle(options.itemStyle), selectedStyle);
  const drawing = { width: itemWidth, position, style, matcher: scene.matcher };
  return styled(pad(signs, gutter, 'right'), ACCENT, scene.depth) + scene.items.draw(item, drawing);
}

function listLines(state: MenuState, scene: Scene, plan: Plan): string[] {
  const { listing, options } = state;
  const { top } = state.cursor;
  const { grid, surround, rows } = plan;
  const total = Math.ceil(listing.count / grid.columns);
  const indented = (lines: string[], count: number): string[] =>
    lines.slice(lines.length - count).map((line) => ' '.repeat(options.grid ? DESC_INDENT : plan.gutter) + line);
  const cells = Array.from({ length: Math.min(grid.rows, total - top) }, (_, row) => {
    const first = (top + row) * grid.columns;
    const length = Math.min(grid.columns, listing.count - first);
    return Array.from({ length }, (_, at) => itemCell(state, scene, plan, first + at)).join('');
  });
  const barStyle = toStyle(options.scrollbarStyle) ?? MUTED;
  const body = withScrollbar(cells, { top, rows: grid.rows, total }, plan.listWidth, barStyle, scene.depth)
    .flatMap((line, row) => (row > 0 && surround.between ? [...indented([surround.between], 1), line] : [line]))
    .slice(0, rows.list);
  const isUpward = options.layout === 'default';
  return [
    ...(isUpward ? new Array<string>(rows.list - body.length).fill('') : []),
    ...indented(surround.above, rows.above),
    ...(isUpward ? body.reverse() : body),
    ...indented(surround.below, rows.below),
  ];
}

function description(state: MenuState, { items }: Scene, { rows, listWidth }: Plan): string[] {
  const item = currentItem(state);
  const text =
    item === undefined || state.options.desc === undefined ? undefined : items.part(item, state.options.desc);
  if (!text || rows.desc === 0) return [];
  const safe = makeSafe(text.toString('utf8', 0, 8 * listWidth * (rows.desc + 1)), { newlines: true });
  const lines = wrap(safe, listWidth - DESC_INDENT);
  // Join the lines that do not fit onto the last line, so that it is truncated with an ellipsis.
  const shown = [...lines.slice(0, rows.desc - 1), lines.slice(rows.desc - 1).join(' ')];
  return shown.map((line) => ' '.repeat(DESC_INDENT) + line);
}

function previewLines({ preview }: MenuState, scene: Scene, { window, size }: NonNullable<Plan['preview']>): string[] {
  const escapes = scene.depth > 0 ? 'keep' : 'drop';
  const shown = (from: number, count: number): string[] =>
    scene.preview
      .slice(from, from + count)
      .map((line) => makeSafe(expandTabs(line.slice(0, MAX_PREVIEW_LINE_CHARS)), { escapes }))
      .flatMap((line) => (window.wrap ? wrap(line, size.columns, false) : line));
  const fixed = size.rows - preview.rows;
  const top = Math.max(fixed, scrolledTo(preview, preview.top).top);
  const lines = [...shown(0, fixed), ...shown(top, preview.rows)].slice(0, size.rows);
  if (top === fixed || lines.length === 0) return lines;
  const place = ` ${top + 1}/${scene.preview.length}`;
  const room = size.columns - place.length;
  return room > 0 ? [pad(cut(lines[0], room), room) + styled(place, MUTED, scene.depth), ...lines.slice(1)] : lines;
}

function previewBox(state: MenuState, scene: Scene, preview: NonNullable<Plan['preview']>): UiNode {
  const { side } = preview.window;
  const props: BoxProps = {
    borderStyle: 'single',
    borderColor: 'gray',
    borderLeft: side === 'right',
    borderRight: side === 'left',
    borderTop: side === 'down',
    borderBottom: side === 'up',
    paddingLeft: side === 'right' ? 1 : 0,
    paddingRight: side === 'left' ? 1 : 0,
    flexGrow: 1,
    flexBasis: 0,
    overflow: 'hidden',
  };
  return boxNode(props, linesNode(previewLines(state, scene, preview)));
}

export function viewMenu(state: MenuState, scene: Scene, size: Size): Frame {
  const { options } = state;
  const plan = planMenu(state, scene, size);
  const { rows, preview } = plan;
  const { line, column } = promptLine(state, scene, plan.listWidth);
  const part = (height: number, lines: readonly string[], style?: Style) => ({ height, node: linesNode(lines, style) });
  const prompt = part(rows.prompt, [line]);
  const header = part(rows.header, headerLines(options), { bold: true });
  const fromPrompt = [
    ...(options.headerFirst ? [header, prompt] : [prompt, header]),
    part(rows.above + rows.list + rows.below, listLines(state, scene, plan)),
    part(rows.desc, description(state, scene, plan), toStyle(options.descStyle) ?? { italic: true }),
    part(rows.notice, [makeSafe(scene.notice ?? '')], { color: 'yellow' }),
  ];
  const parts = (options.layout ?? 'reverse') === 'reverse' ? fromPrompt : fromPrompt.reverse();
  const menu = boxNode(
    { flexDirection: 'column', width: plan.listWidth, flexShrink: 0 },
    ...parts.map(({ height, node }) => boxNode({ height, flexShrink: 0, overflow: 'hidden' }, node)),
  );
  const side = preview?.window.side;
  const beside = preview !== undefined && isBeside(preview.window);
  const pane = preview && (beside || rows.preview > 0) && previewBox(state, scene, preview);
  const both = side === 'up' || side === 'left' ? [pane, menu] : [menu, pane];
  const cursor = {
    row: (side === 'up' ? rows.preview : 0) + sum(parts.slice(0, parts.indexOf(prompt)).map(({ height }) => height)),
    column: Math.min((side === 'left' ? size.columns - plan.listWidth : 0) + column, size.columns - 1),
  };
  const root = boxNode({ flexDirection: beside ? 'row' : 'column', height: plan.height }, ...both);
  return { lines: drawNode(root, size.columns, scene), cursor: rows.prompt > 0 ? cursor : undefined };
}
