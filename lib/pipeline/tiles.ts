// Draws several tables side by side, for `--tile row`. Each table is called a tile.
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

/** A table whose rows have all been read. */
export interface Tile {
  rows: RowStore;
  settings: Settings;
  run: RunState;
}

function* linesOfTile({ rows, settings, run }: Tile, limit: number): Generator<string, undefined> {
  // Truncate the title to one line, since a second line would misalign this table with its neighbours. The title is a
  // file path, so cut its start and keep the more informative end.
  const title = cut(makeSafe(settings.config.title ?? ''), limit, 'start');
  const stage = writing({ ...settings, limit, config: { ...settings.config, title, sample: 'all' } }, run);
  for (const chunk of drain(stage, rows.batches())) yield* linesOf(chunk.toString());
}

/**
 * Returns the tile's width when drawn within `limit`, measured from its first two lines: the title and the top line.
 */
function widthOf(tile: Tile, limit: number): number {
  const [title = '', top = ''] = linesOfTile(tile, limit);
  return Math.max(displayWidth(title), displayWidth(top));
}

/** Draws the tables side by side, `gap` cells apart, within a total width of `limit`. The widest shrink first. */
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
