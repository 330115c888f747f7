// A scrolling table with a cursor and sorting. The viewer's code (lib/view) holds, sorts, lays out and draws the rows.
import { anObjectWith, aWholeNumber } from '../../base/checks.js';
import { chain, drain } from '../../batch/stage.js';
import { type Area, linesNode, sizedNode, textNode, type UiNode } from '../../layout/nodes.js';
import { clamp } from '../../layout/share.js';
import { CONFIG_CHECKS } from '../../options/check-config.js';
import type { TableConfig } from '../../options/config.js';
import { resolveSettings } from '../../options/settings.js';
import { shaping } from '../../pipeline/pipeline.js';
import { RunState } from '../../pipeline/run-state.js';
import { ObjectReader } from '../../read/objects/object-reader.js';
import type { Key } from '../../screen/keys.js';
import type { ColorDepth } from '../../text/color.js';
import { stripEscapes } from '../../text/escapes.js';
import { makeSafe } from '../../text/safe.js';
import { styled } from '../../text/style.js';
import { type Row, rowAt } from '../../value/js-values.js';
import { Arrangement } from '../../view/data/arrangement.js';
import { Sheet } from '../../view/data/sheet.js';
import { runToEnd } from '../../view/data/tasks.js';
import { NO_PAGE } from '../../view/ui/pages.js';
import type { Scene } from '../../view/ui/scene.js';
import { INITIAL_STATE, type ViewerState, withBounds } from '../../view/ui/state.js';
import { planViewer, tableLines } from '../../view/ui/view.js';
import { ACCENT, MUTED, recordMeasurements, type ViewOptions, withMeasurements } from '../../widget/common.js';
import { type Cursor, withCursorAt } from '../../widget/cursor.js';
import { aList, indexIn, movedByKey, signsFor } from '../../widget/list.js';
import { hostOf, LENIENT_REPORTER, THROWING_REPORTER } from '../run.js';

/** The table options that a grid takes. None of them makes new rows, so `current` returns the caller's own object. */
// biome-ignore format: a table
const TABLE_OPTIONS = [
  'select', 'exclude', 'sort', 'columns', 'allColumns', 'headerCase', 'nullText', 'border', 'box', 'borderColor', 'theme', 'rowStyle',
] as const;

export interface GridOptions<T = Row> extends Pick<TableConfig<T>, (typeof TABLE_OPTIONS)[number]> {
  /** How many columns stay in view on the left. Default: 1. */
  freeze?: number;
}

export interface GridState<T = Row> {
  readonly kind: 'grid';
  /** The rows, in the order in which they are shown. */
  readonly items: readonly T[];
  /** The cursor's row, as an index into `items`. */
  readonly index: number;
  /** The cursor's column, from 0. */
  readonly column: number;
  /** The sort that the user has chosen. It takes precedence over the `sort` option. */
  readonly sort?: { readonly key: string; readonly order: 'asc' | 'desc' };
}

/** The rows as the viewer holds them. A sheet has a fixed colour depth, so there is one for each depth that is drawn. */
interface Source<T> {
  readonly given: readonly T[];
  readonly options: GridOptions;
  readonly sheets: Map<ColorDepth, Sheet>;
}

/** The whole state. The members that `GridState` lacks are not part of the API. */
interface State<T> extends GridState<T>, Cursor {
  readonly source: Source<T>;
  /** The first column in view after the frozen ones. */
  readonly left: number;
  /** The sorted rows of each sheet. */
  readonly arrangements: Map<Sheet, Arrangement>;
}

/** Returns the sheet that draws at `depth`. For 0 any sheet will do, and the caller removes its escape codes. */
function sheetOf<T>({ given, options, sheets }: Source<T>, depth: ColorDepth = 0): Sheet {
  const [first] = sheets.values();
  const known = depth === 0 ? first : sheets.get(depth);
  if (known) return known;
  // With no rows yet, a column that the options name is not a mistake.
  const host = hostOf(given.length > 0 ? THROWING_REPORTER : LENIENT_REPORTER);
  const { freeze: _freeze, ...config } = options;
  const resolved = resolveSettings({ ...config, memory: Infinity }, { ...host, display: 'screen' });
  const settings = { ...resolved, depth: depth || resolved.depth };
  const run = new RunState();
  const sheet = new Sheet(settings, run);
  const stage = chain(new ObjectReader(settings.config, host.reporter, true), shaping(settings, run));
  for (const batch of drain(stage, given)) sheet.add(batch);
  sheets.set(settings.depth, sheet);
  return sheet;
}

function arrangementOf<T>({ arrangements, sort }: State<T>, sheet: Sheet): Arrangement {
  const known = arrangements.get(sheet);
  if (known) return known;
  const column = sort && sheet.columns[sheet.names.indexOf(sort.key)];
  const arrangement = new Arrangement(
    sheet,
    sheet.rows,
    undefined,
    column && { column, descending: sort?.order === 'desc' },
  );
  runToEnd(arrangement.catchUp());
  arrangements.set(sheet, arrangement);
  return arrangement;
}

/** Returns the state with its rows put in order, after its source or its sort has changed. */
function arranged<T>(before: State<T>): State<T> {
  const state = { ...before, arrangements: new Map() };
  const sheet = sheetOf(state.source);
  const arrangement = arrangementOf(state, sheet);
  const items = Array.from({ length: arrangement.count }, (_, position) => {
    const number = arrangement.rowAt(position);
    const { batch, firstRow } = sheet.rows.store.locate(number);
    return rowAt(batch, number - firstRow) as T;
  });
  return { ...state, items, count: items.length, column: clamp(state.column, 0, sheet.columns.length - 1) };
}

function sourceOf<T>(rows: readonly T[], options: GridOptions): Source<T> {
  aList(rows, 'rows');
  return { given: [...rows], options, sheets: new Map() };
}

function update<T>(state: State<T>, key: Key): State<T> {
  const now = withMeasurements(state);
  const { names } = sheetOf(state.source);
  if (key.name === 'left' || key.name === 'right')
    return { ...now, column: clamp(now.column + (key.name === 'left' ? -1 : 1), 0, names.length - 1) };
  if (key.name !== 's' || names.length === 0) return movedByKey(now, key) ?? state;
  const name = names[now.column];
  const order = now.sort?.key === name ? now.sort.order : undefined;
  const sort: GridState['sort'] = order === 'desc' ? undefined : { key: name, order: order ? 'desc' : 'asc' };
  return withCursorAt(arranged({ ...now, sort }), 0);
}

/** Lays the grid out as the viewer would in `area`. The pointer takes one column, and the position takes the status line. */
function planGrid<T>(state: State<T>, { width, height }: Area, depth: ColorDepth) {
  const sheet = sheetOf(state.source, depth);
  const scene: Scene = {
    sheet,
    arrangement: arrangementOf(state, sheet),
    freeze: state.source.options.freeze ?? 1,
    pattern: undefined,
    page: NO_PAGE,
    isReading: false,
    isPartial: false,
    tick: 0,
    warningCount: 0,
  };
  const { index: row, column, top, left } = state;
  const viewer: ViewerState = { ...INITIAL_STATE, row, column, top, bounds: { ...INITIAL_STATE.bounds, left } };
  // The viewer drops the borders unless it has room for two rows, which a shorter table does not need.
  const size = { columns: Math.max(1, width - 1), rows: Math.max(1, height) + Math.max(0, 2 - state.count) };
  const plan = planViewer(viewer, scene, size);
  return { scene, plan, viewer: withBounds(viewer, plan.bounds) };
}

function positionText<T>({ index, count, column, source }: State<T>): string {
  return count === 0 ? 'no rows' : `${index + 1}/${count} ${makeSafe(sheetOf(source).columns[column]?.label ?? '')}`;
}

function gridLines<T>(state: State<T>, area: Area, depth: ColorDepth, focused: boolean): string[] {
  const { scene, plan, viewer } = planGrid(state, area, depth);
  const { firstLine, rowHeight } = plan.bounds;
  const cursorLine = state.count > 0 ? firstLine + (viewer.row - viewer.top) * rowHeight : -1;
  const lines = tableLines(focused ? viewer : { ...viewer, row: -1 }, scene, plan).map(
    (line, at) =>
      styled(signsFor(at === cursorLine, false)[0], ACCENT, depth) + (depth > 0 ? line : stripEscapes(line)),
  );
  return [...lines, styled(` ${positionText(state)}`, MUTED, depth)];
}

/** Returns the cursor's position and its row, for a screen reader. */
function spokenText<T>(state: State<T>): string {
  const sheet = sheetOf(state.source);
  const row = state.count > 0 && sheet.rows.row(arrangementOf(state, sheet).rowAt(state.index));
  const cells = row
    ? sheet.columns.map((column) => `${column.label}: ${sheet.columnIn(row, sheet.nameOf(column))?.text(0) ?? ''}`)
    : [];
  return [positionText(state), ...cells.map((cell) => makeSafe(cell))].join('\n');
}

export const grid = {
  create<T extends object>(rows: readonly T[], options: GridOptions<NoInfer<T>> = {}): GridState<T> {
    const checks = Object.fromEntries(TABLE_OPTIONS.map((name) => [name, CONFIG_CHECKS[name]]));
    anObjectWith({ ...checks, freeze: aWholeNumber(0) })(options, '');
    const cursor = { columns: 1, rows: 1, count: 0, index: 0, top: 0, column: 0, left: 0 };
    return arranged({
      kind: 'grid',
      ...cursor,
      items: [],
      source: sourceOf(rows, options as GridOptions),
      arrangements: new Map(),
    });
  },

  /** Replaces the rows. The sort stays. The cursor follows its row if that is among the new ones, or else keeps its place. */
  withItems<T>(state: GridState<T>, rows: readonly T[]): GridState<T> {
    const now = withMeasurements(state as State<T>);
    const next = arranged({ ...now, source: sourceOf(rows, now.source.options) });
    const index = indexIn(next.items, now.items, now.index);
    return withCursorAt(next, index < 0 ? now.index : index);
  },

  current: <T>({ items, index }: GridState<T>): T | undefined => items[index],

  update: <T>(state: GridState<T>, key: Key): GridState<T> => update(state as State<T>, key),

  view<T>(given: GridState<T>, { focused = true }: ViewOptions = {}): UiNode {
    const state = given as State<T>;
    return sizedNode(
      (area, { depth, screenReader }) => [
        screenReader ? textNode(spokenText(state)) : linesNode(gridLines(state, area, depth, focused)),
      ],
      { 'aria-role': 'table' },
      (area) => {
        const { top, bounds } = planGrid(state, area, 0).viewer;
        recordMeasurements(state, { top, rows: Math.max(1, bounds.pageRows), left: bounds.left });
      },
    );
  },
};
