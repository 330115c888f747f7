// The one-line prompts at the bottom of the viewer: editing, Tab completion, and what Enter does at each.
import type { Input } from '../../screen/keys.js';
import { LEVEL_NAMES } from '../../value/levels.js';
import { editLine, lineOf, textOf } from '../../widget/edit.js';
import { nameInCondition } from '../data/filter.js';
import { jumpTo, type Prompt, type PromptKind, type ViewerState } from './state.js';

interface PromptRules {
  label: string;
  /** Replaces `label` while the table has only the rows that have arrived so far. */
  partialLabel?: string;
  enter(state: ViewerState, text: string): ViewerState;
  /**
   * Set if Tab completes column names at this prompt. `ending` matches the unfinished name before the cursor, and
   * captures the part typed so far. `spell` returns the text to insert for a name. `choices` replaces the column names.
   */
  name?: { ending: RegExp; spell(name: string): string; choices?: readonly string[] };
}

function goToRow(state: ViewerState, text: string): ViewerState {
  if (/^\d+$/.test(text)) return jumpTo(state, Number(text) - 1);
  return text === '' ? state : { ...state, message: 'expected the number of a row, as in :100' };
}

export const PROMPTS: Readonly<Record<PromptKind, PromptRules>> = {
  search: {
    label: '/',
    enter: (state, text) => ({ ...state, search: text, request: text ? { to: 'search' } : undefined }),
  },
  filter: {
    label: 'filter: ',
    enter: (state, text) => ({ ...state, request: { to: 'filter', text: text.trim() } }),
    name: { ending: /(?:col\("([^"]*)|([^\s()=<>!~&|,"]*))$/, spell: nameInCondition },
  },
  level: {
    label: 'minimum level: ',
    enter: (state, text) => ({ ...state, request: { to: 'level', text: text.trim() } }),
    name: { ending: /^(.*)$/, spell: (name) => name, choices: LEVEL_NAMES },
  },
  time: {
    label: 'go to time: ',
    enter: (state, text) => (text.trim() ? { ...state, request: { to: 'findTime', text: text.trim() } } : state),
  },
  add: {
    label: 'add name = expression: ',
    enter: (state, text) => (text.trim() ? { ...state, request: { to: 'add', text: text.trim() } } : state),
    name: { ending: /(?:col\("([^"]*)|([^\s()=<>!~&|,"+*/%?:-]*))$/, spell: nameInCondition },
  },
  row: { label: ':', enter: (state, text) => goToRow(state, text.trim()) },
  column: {
    label: 'column: ',
    enter: (state, text) => (text ? { ...state, request: { to: 'findColumn', text } } : state),
    name: { ending: /^(.*)$/, spell: (name) => name },
  },
  write: {
    label: 'write to: ',
    partialLabel: 'write the rows so far to: ',
    enter: (state, text) => (text.trim() ? { ...state, request: { to: 'write', text: text.trim() } } : state),
  },
};

/**
 * Returns the names that match `text`, best first: an exact match, then, ignoring case, those that equal it, start with
 * it, or contain it.
 */
export function matchingNames(text: string, names: readonly string[]): string[] {
  const typed = text.toLowerCase();
  const tests = [
    (name: string) => name === text,
    (name: string) => name.toLowerCase() === typed,
    (name: string) => name.toLowerCase().startsWith(typed),
    (name: string) => name.toLowerCase().includes(typed),
  ];
  return [...new Set(tests.flatMap((test) => names.filter(test)))];
}

/** Handles Tab: inserts the best matching name, or on later presses the next (`step` 1) or previous (-1) one. */
function complete(prompt: Prompt, all: readonly string[], step: 1 | -1): Prompt {
  const { line, completion: earlier } = prompt;
  const rules = PROMPTS[prompt.kind].name;
  const typed = rules?.ending.exec(line.before);
  if (!rules || !typed) return prompt;
  const names = earlier?.names ?? matchingNames(typed[1] ?? typed[2], rules.choices ?? all);
  if (names.length === 0) return prompt;
  const before = earlier?.before ?? line.before.slice(0, typed.index);
  const index = earlier ? (earlier.index + step + names.length) % names.length : 0;
  return {
    ...prompt,
    line: { ...line, before: before + rules.spell(names[index]) },
    completion: { before, names, index },
  };
}

export function updatePrompt(state: ViewerState, prompt: Prompt, input: Input): ViewerState {
  const { kind, line } = prompt;
  const key = input.type === 'key' ? input.key.name : '';
  const closed = { ...state, prompt: undefined };
  const text = textOf(line);
  if (key === 'esc' || key === 'ctrl-g' || (key === 'backspace' && text === '')) return closed;
  if (key === 'enter')
    return PROMPTS[kind].enter(text ? { ...closed, entered: { ...state.entered, [kind]: text } } : closed, text);
  if (key === 'tab' || key === 'shift-tab')
    return { ...state, prompt: complete(prompt, state.bounds.names, key === 'tab' ? 1 : -1) };
  return { ...state, prompt: { kind, line: key === 'up' ? lineOf(state.entered[kind] ?? '') : editLine(line, input) } };
}
