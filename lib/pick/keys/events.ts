import type { Source } from '../items/source.js';
import { currentItem, type MenuState, queryOf } from '../menu/state.js';
import type { MenuEvent } from './key-names.js';

/**
 * Detects menu events such as `change` and `focus`. Each event watches one value, such as the query or the current
 * item, and fires when that value has changed since it last fired.
 */
export class EventDetector {
  private readonly lastValues = new Map<MenuEvent, unknown>();

  constructor(state: MenuState) {
    this.lastValues.set('change', queryOf(state));
  }

  /**
   * Returns the next pending event for which `isBound` is true, or undefined. Unbound events before it are discarded.
   */
  next(state: MenuState, source: Source, isBound: (event: MenuEvent) => boolean): MenuEvent | undefined {
    const { feed, search, isReading } = source;
    const isSettled = !isReading && search.isComplete;
    const watched: [MenuEvent, unknown][] = [
      ['start', true],
      ['change', queryOf(state)],
      ['load', isSettled ? feed : undefined],
      ['result', isSettled ? search : undefined],
      ['zero', isSettled && search.count === 0 ? search : undefined],
      ['one', isSettled && search.count === 1 ? search : undefined],
      ['focus', currentItem(state)],
    ];
    for (const [event, value] of watched) {
      if (value === undefined || value === this.lastValues.get(event)) continue;
      this.lastValues.set(event, value);
      if (isBound(event)) return event;
    }
    return undefined;
  }

  /** Makes `focus` fire again after a reload, because the same index now refers to a different item. */
  reloaded(): void {
    this.lastValues.delete('focus');
  }
}
