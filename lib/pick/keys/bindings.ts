// Maps keys and events to actions: the default bindings, and the parser for `--bind`.
import { Failure } from '../../base/failure.js';
import { nearest } from '../../base/nearest.js';
import { EDITS } from '../../widget/edit.js';
import type { Bindings, PickerOptions, Step } from '../options.js';
import { ACTIONS } from './actions.js';
import { eventNamed, splitKeys } from './key-names.js';

/**
 * The default keys of each action, in one table for each mode. If a key is in several active tables, the last one wins.
 */
// biome-ignore format: a table
const DEFAULT_KEYS = {
  search: { ...Object.fromEntries(Object.entries(EDITS).map(([name, [keys]]) => [name, keys])), 'delete-char/eof': 'ctrl-d' },
  always: {
    accept: 'enter double-click', abort: 'esc ctrl-c ctrl-g ctrl-q',
    up: 'up ctrl-p ctrl-k wheel-up', down: 'down ctrl-n ctrl-j wheel-down',
    'page-up': 'page-up', 'page-down': 'page-down', first: 'home', last: 'end',
    'preview-up': 'shift-up preview-scroll-up', 'preview-down': 'shift-down preview-scroll-down',
    'clear-screen': 'ctrl-l',
  },
  plain: { down: 'j', up: 'k', abort: 'q' },
  grid: { 'previous-item': 'left shift-tab', 'next-item': 'right tab' },
  multi: { 'toggle-down': 'tab', 'toggle-up': 'shift-tab', 'select-all': 'alt-a', toggle: 'right-click' },
  history: { 'prev-history': 'ctrl-p', 'next-history': 'ctrl-n' },
};

/** fzf actions that only affect decorations that tpick does not draw. They are accepted and ignored. */
const IGNORED_ACTIONS =
  /^(?:(?:change|(?:bg-)?transform)-(?:[a-z]+-label|footer|ghost|pointer)|offset-\w+|bell|toggle-(?:wrap|hscroll|multi-line))$/;
/** fzf actions that tpick does not support. Binding one is an error. */
const UNSUPPORTED_ACTIONS =
  /^(?:jump(?:-accept)?|(?:toggle-|un)?track(?:-current)?|exclude(?:-multi)?|execute-multi|(?:change|transform)-(?:nth|with-nth|multi|search)|search|trigger|best|bg-[\w-]+|(?:toggle|show|hide|enable|disable)-(?:header|input|raw)|\w+-(?:kill-)?subword|(?:up|down)-(?:selected|match))$/;
const CLOSERS: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}', '<': '>' };

function defaultSteps({ search, grid, multi, history }: PickerOptions, key: string): Step[] | undefined {
  const tables = [
    search !== false && DEFAULT_KEYS.search,
    DEFAULT_KEYS.always,
    search === false && DEFAULT_KEYS.plain,
    grid && DEFAULT_KEYS.grid,
    multi && DEFAULT_KEYS.multi,
    history && search !== false && DEFAULT_KEYS.history,
  ];
  const entries = tables.flatMap((table) => Object.entries(table || {}));
  const found = entries.findLast(([, keys]) => keys.split(' ').includes(key));
  return found && [[found[0]]];
}

/** Returns the actions bound to a key or event, or undefined if there are none. An unbound key types its character. */
export function stepsFor(options: PickerOptions, key: string): readonly Step[] | undefined {
  if (options.expect?.includes(key)) return [['accept', key]];
  const { bindings } = options;
  // As in fzf, a double click that has no binding of its own does what Enter is bound to.
  return (
    bindings?.get(key) ?? (key === 'double-click' ? bindings?.get('enter') : undefined) ?? defaultSteps(options, key)
  );
}

export function cancels(options: PickerOptions, key: string): boolean {
  return stepsFor(options, key)?.[0]?.[0] === 'abort';
}

const reloads = (steps: readonly Step[] = []): boolean => steps.some(([name]) => /^(?:reload|transform$)/.test(name));

/** Returns true if a binding can reload the items, so that items may appear even if the input is empty. */
export function canReload({ bindings }: PickerOptions): boolean {
  return [...(bindings?.values() ?? [])].some(reloads);
}

/** Returns true if the first items come from a `start:reload(...)` binding instead of standard input. */
export function startsByReload({ bindings }: PickerOptions): boolean {
  return bindings?.get('start')?.some(([name]) => name === 'reload') ?? false;
}

function stepOf(name: string, argument: string | undefined): Step {
  if (IGNORED_ACTIONS.test(name)) return ['ignore'];
  const action = ACTIONS.get(name);
  if (!action) {
    if (UNSUPPORTED_ACTIONS.test(name)) throw new Failure(`fzf's action "${name}" is not supported`);
    const suggestion = nearest(name, ACTIONS.keys());
    const advice = suggestion ? `did you mean "${suggestion}"?` : 'see ACTIONS in man tpick';
    throw new Failure(`there is no action "${name}"; ${advice}`);
  }
  if (argument !== undefined && !action.argument) throw new Failure(`${name} takes no argument`);
  if (argument === undefined && action.argument && name !== 'put')
    throw new Failure(`${name} needs an argument, as in ${name}(${action.argument})`);
  if (argument !== undefined) action.check?.(argument);
  return [name, argument];
}

/**
 * Reads an action's argument from the start of `text`, and returns it with the remaining text. A delimited argument, as
 * in `(...)`, ends at the first closing delimiter that is followed by `+`, `,` or the end. After a colon, the argument
 * is all the remaining text.
 */
function readArgument(text: string, name: string): [argument: string | undefined, rest: string] {
  const opener = text[0];
  if (opener === undefined || opener === '+' || opener === ',') return [undefined, text];
  if (opener === ':') return [text.slice(1), ''];
  const closer = CLOSERS[opener] ?? opener;
  for (let end = text.indexOf(closer, 1); end > 0; end = text.indexOf(closer, end + 1))
    if (/^[+,]?$/.test(text.charAt(end + 1))) return [text.slice(1, end), text.slice(end + 1)];
  throw new Failure(`the argument of ${name} is not closed by ${closer}`);
}

/** Parses actions joined by `+`, as in `toggle+down`. Returns them with the remaining text. */
export function readSteps(source: string): [steps: Step[], rest: string] {
  const steps: Step[] = [];
  let rest = source;
  do {
    const [lead, typed] = /^\+?([a-z-]*(?:\/eof)?)/i.exec(rest) as RegExpExecArray;
    const [argument, after] = readArgument(rest.slice(lead.length), typed);
    steps.push(stepOf(typed.toLowerCase(), argument));
    rest = after;
  } while (rest.startsWith('+'));
  return [steps, rest];
}

/**
 * Parses `--bind`, a comma-separated list of `KEY:ACTIONS`, and returns `before` with those bindings applied. With a
 * leading `+`, as in `tab:+down`, the actions are appended to the key's earlier `--bind` actions.
 */
export function parseBindings(source: string, before: Bindings = new Map()): Bindings {
  const bindings = new Map(before);
  for (let rest = source; rest !== ''; ) {
    const [lead, keys] = /^(.+?):(?!:)/s.exec(rest) ?? [];
    if (!lead) throw new Failure('expected KEY:ACTION, as in ctrl-a:select-all');
    const [steps, after] = readSteps(rest.slice(lead.length));
    for (const key of splitKeys(keys).map(eventNamed))
      bindings.set(key, [...((rest[lead.length] === '+' && bindings.get(key)) || []), ...steps]);
    rest = after.slice(1);
  }
  return bindings;
}
