import type { Source } from '../items/source.js';
import { currentItem, type MenuState, queryOf } from '../menu/state.js';
import type { MenuEvent } from './key-names.js';

/** Finds the events that have happened, by what is other than when each was last told. */
export class Events {
  private readonly told = new Map<MenuEvent, unknown>();

  constructor(state: MenuState) {
    this.told.set('change', queryOf(state));
  }

  /** The first of those that `isBound`. */
  next(
    state: MenuState,
    { feed, search, isReading }: Source,
    isBound: (event: MenuEvent) => boolean,
  ): MenuEvent | undefined {
    const isSettled = !isReading && search.isComplete;
    const causes: [MenuEvent, unknown][] = [
      ['start', true],
      ['change', queryOf(state)],
      ['load', isSettled ? feed : undefined],
      ['result', isSettled ? search : undefined],
      ['zero', isSettled && search.count === 0 ? search : undefined],
      ['one', isSettled && search.count === 1 ? search : undefined],
      ['focus', currentItem(state)],
    ];
    for (const [event, cause] of causes) {
      if (cause === undefined || cause === this.told.get(event)) continue;
      this.told.set(event, cause);
      if (isBound(event)) return event;
    }
    return undefined;
  }

  /** Other items have taken the place of all, so the same number is another item. */
  reloaded(): void {
    this.told.delete('focus');
  }
}
