import type { Batch } from '../batch/batch.js';
import { chain, drain, type Stage } from '../batch/stage.js';
import { type Settings, withHost } from '../options/settings.js';
import type { RunState } from '../pipeline/run-state.js';
import { readStage, shapingOf } from '../pipeline/wiring.js';
import type { InputEvent } from '../read/source/inputs.js';
import { joined, type Shaping } from '../shape/shape.js';
import { isGrouped, sortKeys } from '../shape/shape-options.js';
import { LiveRows } from './live-rows.js';

/** Rows that change. They are prepared as they arrive, and arranged afresh for each snapshot. */
export class ChangingRows {
  readonly rows: LiveRows;
  /** The first rows are those to show, and not the newest. */
  readonly isRanked: boolean;
  /** With the key among the columns that are expected. */
  readonly settings: Settings;
  private readonly shaping: Shaping;
  private header: Batch | undefined;

  constructor(
    given: Settings,
    readonly run: RunState,
    readonly key: string | undefined,
  ) {
    const settings = withHost(given, { display: 'live' });
    const { config, host } = settings;
    const expectedColumns = [...(host.expectedColumns ?? []), ...(key === undefined ? [] : [key])];
    this.settings = withHost(settings, { expectedColumns });
    this.rows = new LiveRows(key, sortKeys(config.sort), run.kernel);
    this.shaping = shapingOf(settings, run, key);
    this.isRanked = config.sort !== undefined || isGrouped(config);
  }

  /** The stage whose batches `add` takes. With a key, a record that fails the condition must still replace the row that passed it. */
  input(): Stage<InputEvent, Batch> {
    const { key, settings, shaping } = this;
    return chain(readStage(settings, this.run), joined(shaping.preparing(), key === undefined && shaping.filtering()));
  }

  add(batch: Batch): void {
    const { grouper } = this.shaping;
    if (grouper && this.key === undefined) grouper.push(batch);
    else this.rows.add(batch);
    this.header ??= batch.slice(0, 0);
  }

  /** The rows as they stand, filtered, grouped, sorted and sliced. It sets the counts that a footer shows. */
  snapshot(isLast = false): Batch[] {
    const { key, shaping, header } = this;
    const { sort, rowOffset, rowLimit, tail } = this.settings.config;
    const { grouper } = shaping;
    if (!header) return [];
    const kept = [header, ...this.rows.batches()];

    let batches: Iterable<Batch> = key === undefined ? kept : drain(joined(shaping.filtering(!isLast)), kept);
    if (grouper && key !== undefined) {
      grouper.clear();
      for (const batch of batches) grouper.push(batch);
    }
    if (grouper) batches = isLast ? grouper.end() : grouper.snapshot();
    // With no key and no order there is no first row to count from, so a limit keeps the newest.
    const slice = key === undefined && !this.isRanked ? { tail: tail ?? rowLimit } : { rowOffset, rowLimit, tail };
    return [...drain(joined(shaping.arranging({ sort, ...slice }, this.rows.dropped), shaping.choosing()), batches)];
  }
}
