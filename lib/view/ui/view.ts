// Draws the viewer. `planViewer` works out what fits on the screen, and `drawViewer` turns that into a frame.
import { drawNode } from '../../layout/draw.js';
import { boxNode, linesNode } from '../../layout/nodes.js';
import { allot } from '../../layout/share.js';
import { settingsForScreen } from '../../live/live-table.js';
import type { Frame } from '../../screen/frames.js';
import type { Size } from '../../screen/terminal.js';
import { sortKeys } from '../../shape/shape-options.js';
import type { TableColumn } from '../../table/columns/table-column.js';
import { footerText } from '../../table/paginate/footer.js';
import { drawTitle } from '../../table/paint/drawing.js';
import type { ColorDepth } from '../../text/color.js';
import { sliceCells } from '../../text/cut.js';
import { makeSafe } from '../../text/safe.js';
import { openStyle, styled } from '../../text/style.js';
import { displayWidth } from '../../text/width.js';
import { linesOf } from '../../text/wrap.js';
import { type ColumnsInView, columnsInView } from './columns.js';
import type { Scene } from './scene.js';
import { type Bounds, currentColumn, type Page, type ViewerState } from './state.js';
import { statusLine } from './status.js';
import { CURRENT_HIT, CURRENT_ROW, CURSOR, HIT, MARKED_ROW, PLAIN_CURRENT_ROW, SIGN } from './styles.js';

interface Plan {
  bounds: Bounds;
  inView: ColumnsInView;
  /** The lines that go above the rows (title and header), between each two rows, and below them (border and footer). */
  above: string[];
  between: string[];
  below: string[];
}

/** Returns the line with `sign` in place of the character at screen column `cell`. */
function withSign(line: string, cell: number, sign: string, depth: ColorDepth): string {
  return sliceCells(line, 0, cell) + styled(sign, SIGN, depth) + sliceCells(line, cell + 1, Infinity);
}

/** Returns the arrow for the sorted column's header. A sort chosen in the viewer takes precedence over `--sort`. */
function sortSigns({ sheet, arrangement: { ordering } }: Scene): Map<TableColumn, string> {
  const [given] = sortKeys(sheet.view.settings.config.sort);
  const column = ordering?.column ?? sheet.columns.find(({ field }) => field.name === given?.key);
  const isDescending = ordering ? ordering.descending : given?.order === 'desc';
  return new Map(column ? [[column, isDescending ? '↓' : '↑']] : []);
}

function edgesOf({ layout }: ColumnsInView, columns: readonly TableColumn[]): Bounds['edges'] {
  let end = 1;
  return layout.slots.map(({ column, padLeft, width, padRight }) => {
    end += padLeft + width + padRight + 1;
    return { column: columns.indexOf(column), end };
  });
}

export function planViewer(state: ViewerState, scene: Scene, size: Size): Plan {
  const { sheet, arrangement } = scene;
  const { view } = sheet;
  const { config, depth } = view.settings;
  const settings = settingsForScreen(view.settings, size);
  const columns = sheet.columns.filter((column) => !state.hidden.has(column));
  const cursor = Math.min(state.column, columns.length - 1);
  const { widths, bounds: previous } = state;
  const request = { columns, widths, sortSigns: sortSigns(scene), frozen: scene.freeze, left: previous.left, cursor };
  const inView = columnsInView(request, settings);
  const edges = edgesOf(inView, columns);
  const drawing = view.drawingOf(inView.layout);
  const footer = footerText(config, view.run, 0, arrangement.count);
  const isEmpty = columns.length === 0 && arrangement.count === 0;
  const framing = (text: string): string[] =>
    linesOf(isEmpty ? '' : text).map((line) =>
      inView.moreToTheRight ? withSign(line, displayWidth(line) - 1, '›', depth) : line,
    );
  const [top, rule] = drawing.head().map(framing);
  const frozenEnd = (edges[inView.frozen - 1]?.end ?? 1) - 1;
  const signedRule = rule.map((line) => (inView.left > inView.frozen ? withSign(line, frozenEnd, '‹', depth) : line));
  const head = [...top, ...signedRule];
  const title = linesOf(drawTitle(settings, view.run.findings));
  // A long title, such as HTTP headers, takes at most a third of the screen.
  const maxTitleLines = Math.max(3, Math.floor(size.rows / 3));
  if (title.length > maxTitleLines) title.splice(maxTitleLines - 1, Infinity, '…');
  const foot = framing(drawing.foot(footer && makeSafe(footer)));
  const header = config.hideHeader ? [] : framing(drawing.header());
  const between = linesOf(drawing.rule(settings.border.betweenRows));

  // On a small screen, drop the title, borders and footer first, and then the header.
  const fits = (lines: number): boolean => size.rows - lines >= 3;
  const [above, below] = fits(title.length + head.length + foot.length)
    ? [[...title, ...head], foot]
    : [size.rows > 2 ? header : [], []];
  const { body } = allot(size.rows, [
    ['body', 1],
    ['status', 1],
    ['frame', above.length + below.length],
    ['body', Infinity],
  ]);
  const rowHeight = 1 + between.length;
  const bounds = {
    rows: arrangement.count,
    columns,
    widths: inView.widths,
    names: sheet.names,
    pageRows: state.page ? Math.max(1, size.rows - 1) : Math.ceil(body / rowHeight),
    left: inView.left,
    firstLine: above.length,
    rowHeight,
    edges,
    pageLines: scene.page.lines.length,
  };
  return { bounds, inView, above, between, below };
}

function rowLine(state: ViewerState, scene: Scene, { inView }: Plan, position: number): string {
  const { sheet, arrangement, pattern } = scene;
  const { view } = sheet;
  const { depth } = view.settings;
  const number = arrangement.rowAt(position);
  const isMarked = state.marks.has(arrangement.rows.idOf(number));
  const cursor = position === state.row ? currentColumn(state) : undefined;
  const line = view.line(inView.layout, arrangement.rows.row(number), 0, view.run.counts.skipped + number, position, {
    row: cursor ? (depth > 1 ? CURRENT_ROW : PLAIN_CURRENT_ROW) : isMarked ? MARKED_ROW : undefined,
    cell: (column) => (column === cursor ? CURSOR : undefined),
    marks: pattern && ((_column, text) => pattern.withTimeout(() => pattern.matchOffsets(text))),
    markStyle: (column) => (column === cursor ? CURRENT_HIT : HIT),
    scrollsToMark: true,
  });
  return isMarked ? withSign(line, 0, '●', depth) : line;
}

export function tableLines(state: ViewerState, scene: Scene, plan: Plan): string[] {
  const { bounds, above, between, below } = plan;
  const rows = Array.from({ length: Math.max(0, Math.min(bounds.pageRows, bounds.rows - state.top)) }, (_, at) => [
    ...(at > 0 ? between : []),
    rowLine(state, scene, plan, state.top + at),
  ]);
  return [...above, ...rows.flat(), ...below];
}

function pageLines({ top, hit }: Page, { page, sheet }: Scene, { bounds }: Plan): string[] {
  const [other, current] = [HIT, CURRENT_HIT].map((style) => openStyle(style, sheet.view.settings.depth));
  return page.lines
    .slice(top, top + bounds.pageRows)
    .map((line, at) => (top + at === hit ? line.replaceAll(other, current) : line));
}

export function drawViewer(state: ViewerState, scene: Scene, size: Size): Frame {
  const plan = planViewer(state, scene, size);
  const body = state.page ? pageLines(state.page, scene, plan) : tableLines(state, scene, plan);
  const status = statusLine(state, scene, plan.inView, size.columns);
  const root = boxNode(
    { flexDirection: 'column', height: size.rows },
    boxNode({ flexGrow: 1, flexBasis: 0, overflow: 'hidden' }, linesNode(body)),
    (size.rows > 1 || status.cursor !== undefined) && boxNode({ height: 1, flexShrink: 0 }, linesNode([status.line])),
  );
  const cursor = status.cursor === undefined ? undefined : { row: size.rows - 1, column: status.cursor };
  return { lines: drawNode(root, size.columns, scene.sheet.view.settings), cursor };
}
