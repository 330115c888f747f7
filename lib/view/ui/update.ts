import type { Input } from '../../screen/keys.js';
import { actionFor } from './actions.js';
import { updatePrompt } from './prompts.js';
import { jumpTo, moveTo, type ViewerState } from './state.js';

const CLOSING_KEYS = ['esc', 'enter', 'q', '?'];
const MAX_COUNT_DIGITS = 12;

/** Moves the cursor to the clicked cell. A click outside the rows, such as on the header, changes only the column. */
function handleClick(state: ViewerState, at: { row: number; column: number }): ViewerState {
  const { firstLine, rowHeight, pageRows, rows, edges } = state.bounds;
  const column = edges.find(({ end }) => at.column < end)?.column;
  const place = Math.floor((at.row - firstLine) / rowHeight);
  const isOnRow = place >= 0 && place < pageRows && state.top + place < rows;
  return isOnRow ? jumpTo(state, state.top + place, column) : moveTo(state, state.row, column);
}

/** Handles the key that answers the question whether to overwrite the file `name`. */
function handleOverwriteAnswer(state: ViewerState, name: string, key: string): ViewerState {
  const closed = { ...state, overwriting: undefined };
  return key === 'y' || key === 'Y'
    ? { ...closed, request: { to: 'overwrite', text: name } }
    : { ...closed, message: `${name} was not written` };
}

/** Returns the state after one key, click or paste. The function is pure: any side effect is left in `request`. */
export function update(before: ViewerState, input: Input): ViewerState {
  const state = { ...before, message: undefined, request: undefined, count: '' };
  const key = input.type === 'key' ? input.key.name : '';
  if (key === 'ctrl-c') return { ...state, request: { to: 'interrupt' } };
  if (key === 'ctrl-l' || key === 'right-click') return { ...before, request: undefined };
  if (state.overwriting !== undefined) return handleOverwriteAnswer(state, state.overwriting, key);
  if (state.prompt) return updatePrompt(state, state.prompt, input);
  if (state.page && CLOSING_KEYS.includes(key)) return { ...state, page: undefined };
  if (input.type === 'key' && key === 'click' && input.at) return state.page ? state : handleClick(state, input.at);
  if (/^[1-9]\d*$/.test(before.count + key) && key !== '')
    return { ...state, count: (before.count + key).slice(0, MAX_COUNT_DIGITS) };
  if (before.count && key === 'esc') return state;
  return actionFor(key, state.page !== undefined)?.(state, before.count ? Number(before.count) : undefined) ?? state;
}
