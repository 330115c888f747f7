// Converts fzf's names for keys and events to the names used here, such as `pgup` to `page-up`.
import { Failure } from '../../base/failure.js';
import { KEY_NAMES } from '../../screen/keys.js';

// biome-ignore format: a table
const ALIASES = new Map([
  ['return', 'enter'], ['ctrl-m', 'enter'], ['ctrl-i', 'tab'], ['btab', 'shift-tab'], ['bspace', 'backspace'], ['bs', 'backspace'],
  ['del', 'delete'], ['pgup', 'page-up'], ['pgdn', 'page-down'], ['ctrl-/', 'ctrl-_'], ['ctrl-6', 'ctrl-^'], [' ', 'space'],
  ['ctrl-alt-m', 'alt-enter'], ['ctrl-backspace', 'ctrl-h'], ['scroll-up', 'wheel-up'], ['scroll-down', 'wheel-down'],
]);

export const EVENTS = ['start', 'load', 'change', 'focus', 'result', 'zero', 'one', 'resize', 'backward-eof'] as const;
export type MenuEvent = (typeof EVENTS)[number];
/** Mouse events that may be bound. Those with Shift never fire, because terminals keep them for selecting text. */
const MOUSE_EVENTS = /^(?:preview-scroll-(?:up|down)|(?:shift-)?(?:left|right|double)-click)$/;
const UNSUPPORTED_EVENTS = /^(?:jump|jump-cancel|multi|click-header|click-footer)$/;

/**
 * Splits a comma-separated list of keys. A comma where a key is expected is the comma key, as in `a,,,b` or `alt-,`.
 */
export function splitKeys(list: string): string[] {
  return list.match(/(?<=^|,)(?:(?:alt-)?,(?=,|$)|[^,]+)/g) ?? [''];
}

export function keyNamed(typed: string): string {
  const normalised = /^(alt-)?.$/isu.test(typed) ? typed.replace(/^alt-/i, 'alt-') : typed.toLowerCase();
  const ordered = normalised.replace('shift-alt-', 'alt-shift-');
  const [, modifiers, key] = /^((?:ctrl-)?(?:alt-)?(?:shift-)?)(.*)$/s.exec(ordered) as RegExpExecArray;
  const base = ALIASES.get(key) ?? key;
  const isKey = [...base].length === 1 || KEY_NAMES.has(base) || ALIASES.has(key);
  const isMouse = base.startsWith('wheel-') || MOUSE_EVENTS.test(normalised);
  if (!isKey && !isMouse) throw new Failure(`expected keys, as in ctrl-e,alt-x,f2; not "${typed}"`);
  return ALIASES.get(modifiers + base) ?? modifiers + base;
}

/** Returns the canonical name of an event or a key. Throws if it is unknown or unsupported. */
export function eventNamed(typed: string): string {
  const name = typed.toLowerCase();
  if (UNSUPPORTED_EVENTS.test(name)) throw new Failure(`fzf's event "${name}" is not supported`);
  return EVENTS.find((event) => event === name) ?? keyNamed(typed);
}
