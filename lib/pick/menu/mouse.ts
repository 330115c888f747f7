// Interprets clicks: which item is under the pointer, and which clicks are double.
import type { Input } from '../../screen/keys.js';
import { isInPreview, type Plan, previewColumns } from './plan.js';
import type { MenuState } from './state.js';

const DOUBLE_CLICK_MS = 500;
/** The pointer may slip this far between the two clicks. */
const DOUBLE_CLICK_COLUMNS = 1;

/**
 * Returns the position in the list of the item that view.ts draws at a cell, or undefined if it draws none there. `row`
 * and `column` are relative to the menu's top left corner.
 */
export function positionAt(
  { options, cursor }: MenuState,
  plan: Plan,
  row: number,
  column: number,
): number | undefined {
  const { rows, grid, preview } = plan;
  if (isInPreview(plan, row, column)) return undefined;
  const side = preview?.window.side;
  const { layout = 'reverse' } = options;
  const before = layout === 'reverse' ? rows.prompt + rows.header : rows.notice + rows.desc;
  const fromTop = row - (side === 'up' ? rows.preview : 0) - before - rows.above;
  const line = layout === 'default' ? rows.list - 1 - fromTop : fromTop;
  const listRow = line / (plan.surround.between ? 2 : 1);
  const fromLeft = column - (side === 'left' ? previewColumns(plan) : 0);
  const across = options.grid ? Math.floor(fromLeft / (plan.gutter + plan.itemWidth)) : 0;
  if (line < 0 || line >= rows.list || !Number.isInteger(listRow) || across >= grid.columns) return undefined;
  const position = (cursor.top + listRow) * grid.columns + across;
  return position < cursor.count ? position : undefined;
}

/** Gives left clicks the names that bindings use: `left-click`, or `double-click` for a quick second one. */
export class ClickNamer {
  private last: { row: number; column: number; time: number } | undefined;

  /** Must be called for every input, as it arrives. */
  named(input: Input): Input {
    const { last } = this;
    this.last = undefined;
    if (input.type !== 'key' || input.key.name !== 'click' || !input.at) return input;
    const click = { ...input.at, time: Date.now() };
    const isDouble =
      last?.row === click.row &&
      Math.abs(click.column - last.column) <= DOUBLE_CLICK_COLUMNS &&
      click.time - last.time <= DOUBLE_CLICK_MS;
    if (!isDouble) this.last = click;
    return { ...input, key: { ...input.key, name: isDouble ? 'double-click' : 'left-click' } };
  }
}
