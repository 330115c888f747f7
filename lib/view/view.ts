import { plural } from '../base/failure.js';
import { drawNode } from '../layout/draw.js';
import { boxNode, linesNode } from '../layout/nodes.js';
import { NARROWEST_TABLE } from '../options/settings.js';
import type { Frame } from '../screen/frames.js';
import { showLine } from '../screen/line-editor.js';
import type { Size } from '../screen/terminal.js';
import { allot, spinner } from '../screen/viewport.js';
import { footerText } from '../table/paginate/footer.js';
import { drawTitle } from '../table/paint/drawing.js';
import { cut, pad } from '../text/cut.js';
import { makeSafe } from '../text/safe.js';
import { type Style, styled } from '../text/style.js';
import { displayWidth } from '../text/width.js';
import { linesOf } from '../text/wrap.js';
import { type ColumnsInView, columnsInView } from './columns.js';
import type { Finder } from './finder.js';
import type { Sheet } from './sheet.js';
import type { Extent, ViewerState } from './state.js';

const CURSOR: Style = { inverse: true };
const FOUND: Style = { color: 'black', backgroundColor: 'yellow', underline: true };

export const HELP: readonly (readonly [keys: string, meaning: string])[] = [
  ['Arrows, h j k l', 'Move the cursor'],
  ['PgUp b, PgDn Space', 'A page up or down; the wheel scrolls too'],
  ['g G, 0 $', 'The first or last row; the first or last column'],
  ['/, n N', 'Search; the next or previous match'],
  ['&', 'Filter, as in: ms > 500 and level == "error". Empty clears it'],
  ['s', 'Sort by this column: up, down, off'],
  ['Enter', 'The whole record'],
  ['< >', 'Narrow or widen this column'],
  ['- +', 'Hide this column; show all'],
  ['F', 'Follow new rows'],
  ['Esc', 'Cancel a search or sort; clear the highlights'],
  ['?, q', 'This help; quit'],
];

/** What the viewer shows apart from its own state. */
export interface Scene {
  sheet: Sheet;
  /** The rows listed, and the number in the sheet of the one at a position. */
  count: number;
  rowAt(position: number): number;
  finder?: Finder;
  freeze: number;
  /** The lines of the record or help, when one is open. */
  page: readonly string[];
  reading: boolean;
  tick: number;
  /** Work under way, such as `sorting 40%`. */
  progress?: string;
  /** How many messages there have been about the input. */
  problems: number;
}

interface Plan {
  extent: Extent;
  inView: ColumnsInView;
  above: string[];
  between: string[];
  below: string[];
}

export function planViewer(state: ViewerState, scene: Scene, size: Size): Plan {
  const { view } = scene.sheet;
  const settings = {
    ...view.settings,
    limit: Math.max(
      NARROWEST_TABLE,
      Math.min(size.columns, view.settings.config.maxWidth ? view.settings.limit : Infinity),
    ),
  };
  const columns = view.columns.list().filter((column) => !state.hidden.has(column));
  const cursor = Math.min(state.column, columns.length - 1);
  const inView = columnsInView(
    { columns, widths: state.widths, frozen: scene.freeze, left: state.extent.left, cursor },
    settings,
  );
  const drawing = view.drawingOf(inView.layout);
  const footer = footerText(settings.config, settings.tally, 0, scene.count);
  const isEmpty = columns.length === 0 && scene.count === 0;
  const [title, head, foot] = [
    drawTitle(settings),
    isEmpty ? '' : drawing.head().join(''),
    isEmpty ? '' : drawing.foot(footer && makeSafe(footer)),
  ].map(linesOf);
  const header = settings.config.hideHeader || isEmpty ? [] : linesOf(drawing.header());
  const between = linesOf(drawing.rule(settings.border.betweenRows));

  // On a small screen the rules go first, then the header.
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
  const pageRows = state.focus.part === 'page' ? Math.max(1, size.rows - 1) : Math.ceil(body / (1 + between.length));
  const extent = {
    rows: scene.count,
    columns,
    widths: inView.widths,
    pageRows,
    left: inView.left,
    pageLines: scene.page.length,
  };
  return { extent, inView, above, between, below };
}

function tableLines(
  state: ViewerState,
  { sheet, rowAt, finder }: Scene,
  { extent, inView, above, between, below }: Plan,
): string[] {
  const { view } = sheet;
  const current = extent.columns[state.column];
  const rows = Array.from({ length: Math.max(0, Math.min(extent.pageRows, extent.rows - state.top)) }, (_, at) => {
    const position = state.top + at;
    const number = rowAt(position);
    const line = view.line(inView.layout, sheet.row(number), 0, view.settings.tally.skipped + number, position, {
      cell: (column) => (position === state.row && column === current ? CURSOR : undefined),
      marks: finder && ((_column, text) => finder.marks(text)),
      markStyle: FOUND,
    });
    return at > 0 ? [...between, line] : [line];
  });
  return [...above, ...rows.flat(), ...below];
}

function position(
  { row, column, filter, ordering, hidden, follows }: ViewerState,
  scene: Scene,
  { extent, inView }: Plan,
): string {
  const { rows, columns } = extent;
  const all = scene.sheet.store.rows;
  const parts = [
    `${scene.reading ? `${spinner(scene.tick)} ` : ''}row ${Math.min(row + 1, rows)}/${rows}${filter ? ` of ${all}` : ''}`,
    `${inView.left > Math.min(scene.freeze, columns.length) ? '‹ ' : ''}col ${Math.min(column + 1, columns.length)}/${columns.length}${inView.moreToTheRight ? ' ›' : ''}`,
    scene.progress,
    filter && `filter ${filter}`,
    ordering && `sort ${ordering.column.label} ${ordering.descending ? '↓' : '↑'}`,
    hidden.size > 0 && `${hidden.size} hidden`,
    follows && 'following',
    scene.problems > 0 && plural(scene.problems, 'warning'),
  ];
  return parts.filter(Boolean).join('  ');
}

function statusBar(state: ViewerState, scene: Scene, plan: Plan, width: number): { line: string; cursor?: number } {
  const { focus, message } = state;
  if (focus.part === 'prompt') {
    const label = cut(focus.kind === 'search' ? '/' : 'filter: ', width >> 1);
    const { text, column } = showLine(focus.line, width - label.length);
    return { line: label + text, cursor: label.length + column };
  }
  const pageName =
    focus.part === 'page' && (focus.kind === 'help' ? 'help' : `record ${state.row + 1}/${plan.extent.rows}`);
  const isLong = focus.part === 'page' && focus.top + plan.extent.pageRows < scene.page.length;
  const left = makeSafe(pageName ? `${pageName}${isLong ? '  more below' : ''}` : position(state, scene, plan));
  const right = makeSafe(message ?? (pageName ? 'Esc closes' : scene.progress ? 'Esc cancels' : '? help  q quit'));
  const spare = width - 2 - displayWidth(left) - displayWidth(right);
  // A message matters more than the details before it, and a hint less.
  const text = spare >= 2 ? left + ' '.repeat(spare) + right : message ? `${left.split('  ')[0]}  ${right}` : left;
  return {
    line: styled(
      pad(cut(` ${text}`, width), width),
      { inverse: true, color: message ? 'yellow' : undefined },
      scene.sheet.view.settings.depth,
    ),
  };
}

export function viewViewer(state: ViewerState, scene: Scene, size: Size): Frame {
  const plan = planViewer(state, scene, size);
  const { focus } = state;
  const body =
    focus.part === 'page'
      ? scene.page.slice(focus.top, focus.top + plan.extent.pageRows)
      : tableLines(state, scene, plan);
  const status = statusBar(state, scene, plan, size.columns);
  const root = boxNode(
    { flexDirection: 'column', height: size.rows },
    boxNode({ flexGrow: 1, flexBasis: 0, overflow: 'hidden' }, linesNode(body)),
    (size.rows > 1 || focus.part === 'prompt') && boxNode({ height: 1, flexShrink: 0 }, linesNode([status.line])),
  );
  const cursor = status.cursor === undefined ? undefined : { row: size.rows - 1, column: status.cursor };
  return { lines: drawNode(root, size.columns, scene.sheet.view.settings), cursor };
}
