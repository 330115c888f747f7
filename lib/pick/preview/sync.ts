import type { Items } from '../items/items.js';
import type { Plan } from '../menu/plan.js';
import { currentItem, type MenuState, queryOf, withPreview } from '../menu/state.js';
import { scriptFor } from '../placeholders.js';
import type { Preview } from './preview.js';
import { startingLine } from './window.js';

/**
 * Restarts the preview command if the current item, or anything else that the command depends on, has changed. Returns
 * the state with the preview's scroll position and line count updated. `shown` is undefined if no preview is visible.
 */
export function syncPreview(preview: Preview, state: MenuState, items: Items, shown: Plan['preview']): MenuState {
  if (!shown) {
    preview.hide();
    return state;
  }
  const { window, size } = shown;
  const { preview: defaultCommand = '' } = state.options;
  const { oneOffCommand, refreshCount } = state.preview;
  const item = currentItem(state);
  const dependencies = [
    ...[defaultCommand, refreshCount, items, item, size.columns, size.rows],
    /\{\w*[+*]/.test(defaultCommand) && state.marked,
    /\{\w*\*|\{q[:}]|fzf:query|FZF_QUERY/.test(defaultCommand) && queryOf(state),
  ];
  const command = oneOffCommand ?? defaultCommand;
  const shouldRun = item !== undefined || command.includes('{q}') || oneOffCommand;
  const isNew = preview.show(dependencies, size, () =>
    shouldRun ? scriptFor(command, state, items, false) : undefined,
  );
  const fieldOf = (name: string): string => (item === undefined ? '' : `${items.part(item, name) ?? ''}`);
  const fixed = (window.fixedLines ?? 0) < size.rows ? (window.fixedLines ?? 0) : 0;
  const start = window.follow ? Infinity : startingLine(window, size.rows, fieldOf);
  const top = isNew ? start : state.preview.top;
  const rows = size.rows - fixed;
  preview.readUpTo(top + size.rows);
  // One wrapped line may fill the whole window, so allow scrolling until the last line is at the top.
  const total = preview.lines.length + (window.wrap && top !== Infinity ? rows - 1 : 0);
  return withPreview(state, { top, rows, total, oneOffCommand: undefined });
}
