import type { Batch } from '../batch/batch.js';
import { chain, drain, type Stage } from '../batch/stage.js';
import { type Settings, withHost } from '../options/settings.js';
import type { RunState } from '../pipeline/run-state.js';
import { inputStage, type RunInput, shapingOf } from '../pipeline/wiring.js';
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
    this.rows = new LiveRows(key, sortKeys(config.sort), run.kernel, config.memory);
    this.shaping = shapingOf(settings, run, key);
    this.isRanked = config.sort !== undefined || isGrouped(config);
  }

  /**
   * Returns the stage that turns input into batches for `add`. With a key, filtering is left to `snapshot`, because a
   * record that fails the condition must still replace an earlier row that passed.
   */
  input(): Stage<RunInput, Batch> {
    const { key, settings, shaping } = this;
    const steps = chainSteps(shaping.prepareStage(), key === undefined && shaping.filterStage());
    const { rows } = this;
    const compacting: Stage<Batch, Batch> = {
      keepsNothing: true,
      *push(batch) {
        if (rows.spilled?.isDueForCompacting) yield* rows.spilled.compact();
        yield batch;
      },
      end: () => [],
    };
    return chain(inputStage(settings, this.run), chain(steps, compacting));
  }

  add(batch: Batch): void {
    const { grouper } = this.shaping;
    if (grouper && this.key === undefined) grouper.push(batch);
    else this.rows.add(batch);
    this.header ??= batch.slice(0, 0);
  }

  /** Returns the current rows. They are made as they are read, so read them all before adding more. */
  snapshot(isLast = false): Iterable<Batch> {
    return drain(this.snapshotStage(isLast), [undefined]);
  }

  /**
   * Returns a stage that answers one input with the current rows, filtered, grouped, sorted and sliced, and updates the
   * counts that a footer shows. `isLast` is true for the final snapshot. Earlier ones filter without reporting notes.
   */
  snapshotStage(isLast: boolean): Stage<unknown, Batch> {
    const { key, shaping, header, rows } = this;
    const { sort, rowOffset, rowLimit, tail } = this.settings.config;
    const { grouper } = shaping;
    if (!header) return { push: () => [], end: () => [] };
    const current = rows.batches();
    const stored: Stage<unknown, Batch> = {
      *push() {
        yield header;
        yield* current;
      },
      end: () => [],
    };
    // Without a key, the groups are kept up to date as rows arrive. With one, they are made afresh from the latest rows.
    if (key !== undefined) grouper?.clear();
    const groups: Stage<Batch, Batch> | undefined = grouper && {
      push: (batch) => (key === undefined ? [] : grouper.push(batch)),
      end: () => (isLast ? grouper.end() : grouper.snapshot()),
    };
    // With no key, sort or grouping, the oldest rows are discarded, so `--limit` keeps the newest rows as `--tail`
    // does.
    const slice = key === undefined && !this.isRanked ? { tail: tail ?? rowLimit } : { rowOffset, rowLimit, tail };
    const arrange = shaping.arrangeStage({ sort, ...slice }, rows.dropped);
    return chain(
      stored,
      chainSteps(key !== undefined && shaping.filterStage(!isLast), groups, arrange, shaping.chooseStage()),
    );
  }
}
