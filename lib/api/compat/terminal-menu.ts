// An adapter with the API of the node-terminal-menu package. Its menus draw on standard output, and read no input
// themselves: the caller passes key presses to `keyHandler`.
import {
  aFunction,
  aListOf,
  anObjectOf,
  anObjectWith,
  aString,
  aWholeNumber,
  type Check,
  check,
  withRequired,
} from '../../base/checks.js';
import { callUserCode } from '../../base/failure.js';
import { FrameWriter, HIDE_CURSOR, SHOW_CURSOR } from '../../screen/frames.js';
import { ASSUMED_WIDTH } from '../../table/table-settings.js';
import { cut, pad, sliceCells } from '../../text/cut.js';
import { makeSafe } from '../../text/safe.js';
import { styled } from '../../text/style.js';
import { displayWidth } from '../../text/width.js';
import { type Cursor, indexAfterStep, withCursorAt } from '../../widget/cursor.js';
import { scrollbar } from '../../widget/scroll.js';
import { knownOptions } from './lenient.js';

interface MenuConfig {
  items: readonly string[];
  /** Called with the selected item's index on Return, and with -1 on Escape. */
  done?(index: number): void;
  selection?: number;
  /** The index of the first visible row. It is adjusted if necessary to keep the selection in view. */
  scrollStart?: number;
  /** The maximum number of rows to show. */
  height?: number;
}

export interface VerticalMenuConfig extends MenuConfig {
  decorate?(item: string, selected: boolean): string;
}

export interface TableMenuConfig extends MenuConfig {
  columns: number;
  columnWidth: number;
  /** Ignored. It is accepted so that the result of `computeTableLayout` can be spread into this config. */
  rows?: number;
  /** The screen column in which to draw a scrollbar, counting from 1. */
  scrollBarCol?: number;
  descs?: readonly (string | null | undefined)[];
  descRows?: number;
  colors?: Partial<Record<'item' | 'selectedItem' | 'scrollArea' | 'scrollBar' | 'desc', (text: string) => string>>;
}

export interface Menu<Config> {
  /** Handles one key press. It takes the arguments of readline's `keypress` event. */
  keyHandler(character: string | undefined, key?: { name?: string; ctrl?: boolean; shift?: boolean }): void;
  update(config: Partial<Config>): void;
  selection: number;
}

const up = (cursor: Cursor): number => indexAfterStep(cursor, -cursor.columns);
const down = (cursor: Cursor): number => indexAfterStep(cursor, cursor.columns);
const sideways =
  (by: number) =>
  (cursor: Cursor): number =>
    cursor.columns > 1 ? indexAfterStep(cursor, by) : cursor.index;

/** Maps each navigation key to a function that returns the index of the item to select, before clamping. */
// biome-ignore format: a table
const MOVES = new Map<string, (cursor: Cursor) => number>([
  ['up', up], ['ctrl-p', up], ['down', down], ['ctrl-n', down], ['left', sideways(-1)], ['right', sideways(1)],
  ['pageup', ({ index, rows, columns }) => index - rows * columns], ['pagedown', ({ index, rows, columns }) => index + rows * columns],
  ['home', () => 0], ['end', () => Infinity],
]);

const TABLE_MOVES = new Map(MOVES)
  .set('tab', (cursor) => indexAfterStep(cursor, 1))
  .set('shift-tab', (cursor) => indexAfterStep(cursor, -1));

const aNumber = check('a number', Number.isFinite);
const COMMON_CHECKS = { done: aFunction, selection: aNumber, scrollStart: aNumber, height: aNumber };
const VERTICAL_CHECKS: Record<keyof VerticalMenuConfig, Check> = {
  ...COMMON_CHECKS,
  items: aListOf(() => {}),
  decorate: aFunction,
};
const TABLE_CHECKS: Record<keyof TableMenuConfig, Check> = {
  ...COMMON_CHECKS,
  items: aListOf(aString),
  columns: aWholeNumber(1),
  columnWidth: aWholeNumber(1),
  rows: aWholeNumber(0),
  scrollBarCol: aWholeNumber(1),
  descs: aListOf((desc, option) => desc && aString(desc, option)),
  descRows: aWholeNumber(0),
  colors: anObjectOf(() => aFunction),
};

/** What differs between `verticalMenu` and `tableMenu`. */
interface MenuVariant<Config> {
  checks: Record<string, Check>;
  /** Returns the names of the options that `config` must have. */
  required(config: Config): string[];
  moves: typeof MOVES;
  /** A character that cancels the menu, as Escape does. */
  quitCharacter?: string;
  /** True if a menu with no `done` callback is printed as static text, with the terminal's cursor left below it. */
  canBeStatic?: boolean;
  draw(config: Config, state: Cursor): string[];
}

const safe = (text: string): string => makeSafe(text, { escapes: 'keep' });
const inverse = (text: string): string => styled(text, { inverse: true }, 1);

/** Creates a menu and draws it on standard output. The terminal's cursor is left at the top of the menu. */
function createMenu<Config extends MenuConfig & { columns?: number }>(
  initialConfig: Config,
  kind: MenuVariant<Config>,
): Menu<Config> {
  const frames = new FrameWriter(false);
  const checked = (given: Config): Config => {
    const known = knownOptions(given, kind.checks) as unknown as Config;
    anObjectWith(kind.checks)(known, '');
    withRequired(kind.required(known), () => {})(known, '');
    return known;
  };
  let config = checked(initialConfig);
  const isStatic = (): boolean => !!kind.canBeStatic && !config.done;

  const stateAt = (selection: number, top: number): Cursor => {
    const { items, columns = 1, height = Infinity } = config;
    const room = isStatic() ? Infinity : (process.stdout.rows || Infinity) - 1;
    const rows = Math.max(1, Math.min(Math.floor(height), Math.ceil(items.length / columns), room));
    return withCursorAt({ count: items.length, columns, rows, index: 0, top }, selection);
  };
  const show = (next: Cursor): void => {
    state = next;
    menu.selection = state.index;
    const lines = kind.draw(config, state).map((line) => cut(line, process.stdout.columns || Infinity));
    process.stdout.write(isStatic() ? lines.map((line) => `${line}\n`).join('') : frames.draw({ lines }));
  };
  const menu: Menu<Config> = {
    selection: 0,
    keyHandler(character, pressed) {
      const { name = '', ctrl, shift } = pressed ?? {};
      const key = `${ctrl ? 'ctrl-' : ''}${shift ? 'shift-' : ''}${name}`;
      const now = stateAt(menu.selection, state.top);
      const move = kind.moves.get(key);
      if (move) show(withCursorAt(now, move(now)));
      else if (key === 'escape' || (kind.quitCharacter && character === kind.quitCharacter)) config.done?.(-1);
      else if (key === 'return' || key === 'enter') config.done?.(now.count === 0 ? -1 : now.index);
    },
    update(changes) {
      config = checked({ ...config, ...changes });
      if (!isStatic()) process.stdout.write(frames.erase());
      show(stateAt(changes?.selection ?? menu.selection, changes?.scrollStart ?? state.top));
    },
  };
  let state = stateAt(config.selection ?? 0, config.scrollStart ?? 0);
  show(state);
  return menu;
}

function highlight(item: string, selected: boolean): string {
  return selected ? inverse(safe(`${item}`)) : item;
}

function verticalLines(
  { items, decorate = highlight }: VerticalMenuConfig,
  { top, index: cursor, rows }: Cursor,
): string[] {
  return items.slice(top, top + rows).map((item, at) => {
    const where = (): string => `decorate, at item ${top + at},`;
    const decorated = callUserCode(where, () => decorate(item, top + at === cursor));
    return safe(`${decorated}`);
  });
}

export function verticalMenu(config: VerticalMenuConfig): Menu<VerticalMenuConfig> {
  return createMenu(config, {
    checks: VERTICAL_CHECKS,
    // An empty menu must have `done`, since ending it is all that the user can do.
    required: ({ items }) => (items?.length === 0 ? ['done'] : ['items']),
    moves: MOVES,
    draw: verticalLines,
  });
}

function tableLines(
  { items, columns, columnWidth, scrollBarCol, descs, descRows, colors = {} }: TableMenuConfig,
  { top, index: cursor, rows }: Cursor,
): string[] {
  const colored = (part: keyof typeof colors, text: string): string => {
    const where = (): string => `colors.${part}`;
    return safe(callUserCode(where, () => (colors[part] ?? (part === 'selectedItem' ? inverse : String))(text)));
  };
  const thumb = scrollBarCol === undefined ? [] : scrollbar(top, rows, Math.ceil(items.length / columns));
  const lines = Array.from({ length: items.length > 0 ? rows : 0 }, (_, row) => {
    const first = (top + row) * columns;
    const cells = items
      .slice(first, first + columns)
      .map((item, at) =>
        pad(colored(first + at === cursor ? 'selectedItem' : 'item', cut(safe(item), columnWidth)), columnWidth),
      );
    if (thumb.length === 0 || scrollBarCol === undefined) return cells.join('');
    return (
      pad(sliceCells(cells.join(''), 0, scrollBarCol - 1), scrollBarCol - 1) +
      (thumb[row] ? colored('scrollBar', '█') : colored('scrollArea', '│'))
    );
  });
  const description = descs?.[cursor]?.split('\n') ?? [];
  const height = descs ? (descRows ?? descs.reduce((max, desc) => Math.max(max, desc?.split('\n').length ?? 0), 0)) : 0;
  return [...lines, ...Array.from({ length: height }, (_, row) => colored('desc', safe(description[row] ?? '')))];
}

export function tableMenu(config: TableMenuConfig): Menu<TableMenuConfig> {
  return createMenu(config, {
    checks: TABLE_CHECKS,
    required: () => ['items', 'columns', 'columnWidth'],
    moves: TABLE_MOVES,
    quitCharacter: 'q',
    canBeStatic: true,
    draw: tableLines,
  });
}

/**
 * Computes a grid for `tableMenu`. Each column is as wide as the widest item plus `gap`. There are as many columns as
 * fit in `totalWidth` cells, and at least one.
 */
export function computeTableLayout(
  items: readonly string[],
  gap = 2,
  totalWidth: number = process.stdout.columns || ASSUMED_WIDTH,
): { rows: number; columns: number; columnWidth: number } {
  const columnWidth = Math.max(1, items.reduce((widest, item) => Math.max(widest, displayWidth(safe(item))), 0) + gap);
  const columns = Math.max(1, Math.floor(totalWidth / columnWidth));
  return { rows: Math.ceil(items.length / columns), columns, columnWidth };
}

export function hideCursor(): void {
  process.stdout.write(HIDE_CURSOR);
}

export function showCursor(): void {
  process.stdout.write(SHOW_CURSOR);
}
