// The table of all actions that a key or an event can run, under fzf's names. The manual's list is generated from it.
// bindings.ts maps keys and events to these actions, key-names.ts parses their names, and events.ts detects the events.
import { indexAfterStep, type MarkAction, updateMarks } from '../../widget/cursor.js';
import { asOneLine, EDITS, type EditedLine, insertText, lineOf } from '../../widget/edit.js';
import { scrolledTo } from '../../widget/scroll.js';
import {
  chosenItems,
  currentItem,
  effectiveQuery,
  hasPreview,
  type MenuState,
  moveTo,
  moveToFirst,
  queryOf,
  type RequestName,
  withPreview,
  withQuery,
} from '../menu/state.js';
import type { PickerOptions, Step } from '../options.js';
import { type PreviewWindow, parsePreviewWindow } from '../preview/window.js';
import { eventNamed, splitKeys } from './key-names.js';

type Change = (state: MenuState, argument: string) => MenuState;

export interface Action {
  change: Change;
  /** The name of the action's argument in the manual, such as `COMMAND`. Unset if the action takes none. */
  argument?: string;
  /** Validates the argument when a binding is parsed, and throws if it is invalid. */
  check?(argument: string): unknown;
  /** True if the action depends on the matches, so the search must finish before it runs. */
  needsMatches?: boolean;
}

const plain = (change: Change): Action => ({ change });
const onItems = (change: Change): Action => ({ change, needsMatches: true });
function withArgument(argument: string, change: Change, check?: Action['check']): Action {
  return { change, argument, check };
}

const then =
  (...next: string[]): Change =>
  (state) => ({ ...state, next: next.map((name): Step => [name]) });
const either =
  (test: (state: MenuState) => boolean, yes: string, no: string): Change =>
  (state, argument) =>
    then(test(state) ? yes : no)(state, argument);
const request =
  (to: RequestName, into?: string): Change =>
  (state, text) => ({ ...state, request: { to, text, into } });
const command = (to: RequestName, into?: string): Action => withArgument('COMMAND', request(to, into));
const setting =
  (changes: (state: MenuState, argument: string) => PickerOptions): Change =>
  (state, argument) => ({ ...state, options: { ...state.options, ...changes(state, argument) } });

const hasQuery = (state: MenuState): boolean => queryOf(state) !== '';
const hasChoice = (state: MenuState): boolean => chosenItems(state).length > 0;
/** Returns the change in list position that moves one line down the screen: 1, or -1 if the list is drawn bottom-up. */
const downwards = ({ options }: MenuState): number => (options.layout === 'default' ? -1 : 1);

const step = (by: (state: MenuState) => number): Action =>
  plain((state) => {
    const target = indexAfterStep(state.cursor, by(state), state.options.cycle);
    return target === state.cursor.index ? state : moveTo(state, target);
  });
const page = (share: number): Action =>
  plain((state) => {
    const { index, rows, columns } = state.cursor;
    return moveTo(state, index + Math.sign(share) * downwards(state) * Math.ceil(Math.abs(share) * rows) * columns);
  });

function toMarked(direction: 1 | -1): Action {
  return onItems((state) => {
    const { count, index } = state.cursor;
    for (let distance = 1; distance < count && state.marked.size > 0; distance++) {
      const position = (index + direction * downwards(state) * distance + count) % count;
      if (state.marked.has(state.listing.itemAt(position))) return moveTo(state, position);
    }
    return state;
  });
}

function mark(how: MarkAction, which: 'current' | 'all'): Action {
  return onItems((state) => {
    const { listing, options, cursor } = state;
    if (!options.multi || currentItem(state) === undefined) return state;
    const positions = which === 'all' ? Array.from({ length: listing.count }, (_, at) => at) : [cursor.index];
    const items = positions.map((at) => listing.itemAt(at));
    const marked = updateMarks(state.marked, how, items, options.maxMarked);
    return which === 'all' ? { ...state, marked } : moveTo({ ...state, marked }, cursor.index);
  });
}

/**
 * Returns an action that toggles the current item's mark and then moves the cursor. If the mark cannot change, as
 * without `--multi`, the cursor does not move.
 */
function toggleAnd(by: (state: MenuState) => number): Action {
  return onItems((state) => {
    const toggled = mark('toggle', 'current').change(state, '');
    return toggled.marked.size === state.marked.size ? state : step(by).change(toggled, '');
  });
}

const withWindow = (changes: (window: PreviewWindow) => Partial<PreviewWindow>): Action =>
  plain((state) => withPreview(state, { window: { ...state.preview.window, ...changes(state.preview.window) } }));

function scrollPreview(by: (rows: number) => number): Action {
  return plain((state) => {
    const { window, rows } = state.preview;
    const distance = by(Math.max(1, rows));
    const from = scrolledTo(state.preview, state.preview.top).top;
    // Keep Infinity (scroll to the end) unclamped, because more output may still arrive.
    const top = distance === Infinity ? distance : scrolledTo(state.preview, from + distance).top;
    const wraps = window.cycle && top === from && Math.abs(distance) === 1;
    return withPreview(state, { top: wraps ? (distance > 0 ? 0 : Infinity) : top });
  });
}

const changeWindow: Change = (state, choices) => {
  const { windowCycleCount } = state.preview;
  const all = choices.split('|');
  const choice = all[windowCycleCount % all.length];
  const usual = { ...parsePreviewWindow(state.options.previewWindow), ...(choice && { hidden: false }) };
  return withPreview(state, {
    window: parsePreviewWindow(choice, usual),
    windowCycleCount: windowCycleCount + (all.length > 1 ? 1 : 0),
  });
};

const previewOnce: Change = (state, once) =>
  withPreview(state, {
    oneOffCommand: once,
    isOpened: true,
    refreshCount: state.preview.refreshCount + 1,
    window: { ...state.preview.window, hidden: false },
  });

function rebinding(isBound: (was: boolean) => boolean): Action {
  const namesIn = (keys: string): string[] => splitKeys(keys).map(eventNamed);
  const change: Change = (state, keys) => {
    const unbound = new Set(state.unbound);
    for (const name of namesIn(keys)) if (!isBound(!unbound.delete(name))) unbound.add(name);
    return { ...state, unbound };
  };
  return withArgument('KEYS', change, namesIn);
}

const editing = (edit: (line: EditedLine) => EditedLine): Action =>
  plain((state) => withQuery(state, edit(state.query)));

/** Returns an action that shows an older (-1) or newer (1) query. Edits to the one that it leaves are remembered. */
function recall(by: 1 | -1): Action {
  return plain((state) => {
    const { queries, index } = state.history;
    const query = queries[index + by];
    if (query === undefined) return state;
    const history = { queries: queries.map((old, at) => (at === index ? queryOf(state) : old)), index: index + by };
    return withQuery({ ...state, history }, lineOf(query));
  });
}

// biome-ignore format: a table
const ACTION_GROUPS: Readonly<Record<string, Readonly<Record<string, Action>>>> = {
  Ending: {
    accept: onItems(request('accept')),
    'accept-non-empty': onItems(either(hasChoice, 'accept', 'ignore')),
    'accept-or-print-query': onItems(either(hasChoice, 'accept', 'print-query')),
    'print-query': plain(request('printQuery')),
    print: withArgument('TEXT', (state, text) => ({ ...state, printed: [...state.printed, text] })),
    abort: plain(request('abort')),
    cancel: plain(either(hasQuery, 'clear-query', 'abort')),
    close: plain(either(hasPreview, 'hide-preview', 'abort')),
  },
  Moving: {
    up: step((state) => -downwards(state) * state.cursor.columns),
    down: step((state) => downwards(state) * state.cursor.columns),
    'previous-item': step(() => -1),
    'next-item': step(() => 1),
    'page-up': page(-1), 'page-down': page(1), 'half-page-up': page(-0.5), 'half-page-down': page(0.5),
    first: plain(moveToFirst), top: plain(moveToFirst),
    last: onItems((state) => moveTo(state, Infinity)),
    pos: {
      ...onItems((state, text) => moveTo(state, (Number(text) || 1) + (Number(text) < 0 ? state.cursor.count : -1))),
      argument: 'N',
    },
    'prev-selected': toMarked(-1), 'next-selected': toMarked(1),
  },
  Marking: {
    toggle: mark('toggle', 'current'), select: mark('mark', 'current'), deselect: mark('unmark', 'current'),
    'toggle-all': mark('toggle', 'all'), 'select-all': mark('mark', 'all'), 'deselect-all': mark('unmark', 'all'),
    'toggle-up': toggleAnd((state) => -downwards(state)), 'toggle-down': toggleAnd(downwards),
    'toggle-in': toggleAnd(() => -1), 'toggle-out': toggleAnd(() => 1),
    'clear-selection': plain((state) => ({ ...state, marked: new Set() })),
    'clear-multi': plain(then('clear-selection')),
  },
  Editing: {
    ...Object.fromEntries(Object.entries(EDITS).map(([name, [, edit]]) => [name, editing(edit)])),
    'delete-char/eof': plain(either(hasQuery, 'delete-char', 'abort')),
    'backward-delete-char/eof': plain(either(hasQuery, 'backward-delete-char', 'abort')),
    put: withArgument('TEXT', (state, text) => withQuery(state, insertText(state.query, asOneLine(text)))),
    'change-query': withArgument('TEXT', (state, text) => withQuery(state, lineOf(asOneLine(text)))),
    'clear-query': editing(() => lineOf('')),
    'replace-query': onItems(request('replaceQuery')),
    'prev-history': recall(-1), 'previous-history': recall(-1), 'next-history': recall(1),
  },
  Searching: {
    'toggle-sort': plain((state) => moveToFirst(setting(({ options }) => ({ rank: options.rank === false }))(state, ''))),
    'enable-search': plain(setting(() => ({ disabled: false }))),
    'disable-search': plain((state) => ({ ...setting(() => ({ disabled: true }))(state, ''), frozenQuery: effectiveQuery(state) })),
    'toggle-search': plain(either(({ options }) => !!options.disabled, 'enable-search', 'disable-search')),
  },
  Previews: {
    'toggle-preview': withWindow(({ hidden }) => ({ hidden: !hidden })),
    'show-preview': withWindow(() => ({ hidden: false })),
    'hide-preview': withWindow(() => ({ hidden: true })),
    'toggle-preview-wrap': withWindow(({ wrap }) => ({ wrap: !wrap })),
    'preview-up': scrollPreview(() => -1), 'preview-down': scrollPreview(() => 1),
    'preview-page-up': scrollPreview((rows) => -rows), 'preview-page-down': scrollPreview((rows) => rows),
    'preview-half-page-up': scrollPreview((rows) => -Math.ceil(rows / 2)),
    'preview-half-page-down': scrollPreview((rows) => Math.ceil(rows / 2)),
    'preview-top': scrollPreview(() => -Infinity), 'preview-bottom': scrollPreview(() => Infinity),
    'refresh-preview': plain((state) => withPreview(state, { refreshCount: state.preview.refreshCount + 1 })),
    preview: withArgument('COMMAND', previewOnce),
    'change-preview': withArgument('COMMAND', setting((_, preview) => ({ preview }))),
    'change-preview-window': withArgument('WHERE', changeWindow, (choices) => choices.split('|').map((own) => parsePreviewWindow(own))),
  },
  Commands: {
    execute: command('execute'), 'execute-silent': command('executeSilently'), become: command('become'),
    reload: command('reload'), 'reload-sync': command('reloadWhole'),
    transform: command('transform'),
    'transform-query': command('transform', 'change-query'),
    'transform-prompt': command('transform', 'change-prompt'),
    'transform-header': command('transform', 'change-header'),
  },
  Other: {
    'change-prompt': withArgument('TEXT', setting((_, prompt) => ({ prompt }))),
    'change-header': withArgument('TEXT', setting((_, header) => ({ header }))),
    unbind: rebinding(() => false), rebind: rebinding(() => true), 'toggle-bind': rebinding((was) => !was),
    'clear-screen': plain(request('redraw')),
    ignore: plain((state) => state),
  },
};

export const ACTIONS: ReadonlyMap<string, Action> = new Map(Object.values(ACTION_GROUPS).flatMap(Object.entries));

/** Returns the list of actions for the manual, in Markdown. */
export function manualActions(): string {
  const spell = ([name, { argument }]: [string, Action]): string => `\`${name}${argument ? `(${argument})` : ''}\``;
  return Object.entries(ACTION_GROUPS)
    .map(([group, actions]) => `- ${group}:\n  ${Object.entries(actions).map(spell).join(', ')}.\n`)
    .join('\n');
}
