import type { RowStore } from '../batch/row-store.js';
import { drain } from '../batch/stage.js';
import { shrinkWidest } from '../layout/share.js';
import type { Settings } from '../options/settings.js';
import { NARROWEST_TABLE } from '../table/table-settings.js';
import { cut, pad } from '../text/cut.js';
import { makeSafe } from '../text/safe.js';
import { displayWidth } from '../text/width.js';
import { linesOf } from '../text/wrap.js';
import { writing } from './pipeline.js';
import type { RunState } from './run-state.js';

const LINES_PER_CHUNK = 500;

/** A table that has been read whole. */
export interface Tile {
  rows: RowStore;
  settings: Settings;
  run: RunState;
}

function* linesOfTile({ rows, settings, run }: Tile, limit: number): Generator<string, undefined> {
  // The title is a path, whose end says the most, and a second line would push the table out of step.
  const title = cut(makeSafe(settings.config.title ?? ''), limit, 'start');
  const stage = writing({ ...settings, limit, config: { ...settings.config, title, sample: 'all' } }, run);
  for (const chunk of drain(stage, rows.batches())) yield* linesOf(chunk.toString());
}

function widthOf(tile: Tile, limit: number): number {
  const [title = '', top = ''] = linesOfTile(tile, limit);
  return Math.max(displayWidth(title), displayWidth(top));
}

/** Tables side by side within one width limit, the widest giving way first. */
export function* sideBySide(tiles: readonly Tile[], limit: number, gap: number): Generator<Buffer> {
  const room = limit - gap * (tiles.length - 1);
  const natural = tiles.map((tile) => widthOf(tile, room));
  const widths =
    limit === Infinity
      ? natural
      : shrinkWidest(
          natural.map((size) => ({ size, min: Math.min(size, NARROWEST_TABLE) })),
          room,
        );
  const columns = tiles.map((tile, at) =>
    linesOfTile(tile, limit === Infinity ? limit : Math.max(NARROWEST_TABLE, widths[at])),
  );
  for (let ended = false; !ended; ) {
    let chunk = '';
    for (let count = 0; count < LINES_PER_CHUNK && !ended; count++) {
      const parts = columns.map((lines) => lines.next().value);
      ended = parts.every((part) => part === undefined);
      if (!ended) chunk += `${parts.map((part, at) => pad(part ?? '', widths[at])).join(' '.repeat(gap))}\n`;
    }
    yield Buffer.from(chunk);
  }
}
