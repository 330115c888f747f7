import type { Batch } from '../batch/batch.js';
import { chain, drain, type Stage } from '../batch/stage.js';
import { type Settings, withHost } from '../options/settings.js';
import type { RunState } from '../pipeline/run-state.js';
import { readStage, shapingOf } from '../pipeline/wiring.js';
import type { InputEvent } from '../read/source/inputs.js';
import { chainSteps, type Shaping } from '../shape/shape.js';
import { isGrouped, sortKeys } from '../shape/shape-options.js';
import { LiveRows } from './live-rows.js';

/**
 * The read and shape steps for a table whose rows change, as under `--live` or `--key`. Rows are prepared once, as they
 * arrive, and are sorted and sliced again for each snapshot.
 */
export class ChangingRows {
  readonly rows: LiveRows;
  /** True if the rows are sorted or grouped, so that the first rows are the ones to show instead of the newest. */
  readonly isRanked: boolean;
  /** The given settings, with the key added to `expectedColumns` so that it is reported if the input lacks it. */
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

  /**
   * Returns the stage that turns input into batches for `add`. With a key, filtering is left to `snapshot`, because a
   * record that fails the condition must still replace an earlier row that passed.
   */
  input(): Stage<InputEvent, Batch> {
    const { key, settings, shaping } = this;
    const steps = chainSteps(shaping.prepareStage(), key === undefined && shaping.filterStage());
    return chain(readStage(settings, this.run), steps);
  }

  add(batch: Batch): void {
    const { grouper } = this.shaping;
    if (grouper && this.key === undefined) grouper.push(batch);
    else this.rows.add(batch);
    this.header ??= batch.slice(0, 0);
  }

  /**
   * Returns the current rows, filtered, grouped, sorted and sliced, and updates the counts that a footer shows.
   * `isLast` is true for the final snapshot. Earlier ones filter without reporting any notes.
   */
  snapshot(isLast = false): Batch[] {
    const { key, shaping, header } = this;
    const { sort, rowOffset, rowLimit, tail } = this.settings.config;
    const { grouper } = shaping;
    if (!header) return [];
    const stored = [header, ...this.rows.batches()];

    let batches: Iterable<Batch> = key === undefined ? stored : drain(chainSteps(shaping.filterStage(!isLast)), stored);
    if (grouper && key !== undefined) {
      grouper.clear();
      for (const batch of batches) grouper.push(batch);
    }
    if (grouper) batches = isLast ? grouper.end() : grouper.snapshot();
    // With no key, sort or grouping, the oldest rows are discarded, so `--limit` keeps the newest rows as `--tail`
    // does.
    const slice = key === undefined && !this.isRanked ? { tail: tail ?? rowLimit } : { rowOffset, rowLimit, tail };
    const steps = chainSteps(shaping.arrangeStage({ sort, ...slice }, this.rows.dropped), shaping.chooseStage());
    return [...drain(steps, batches)];
  }
}
