import { plural } from '../base/failure.js';
import { Batch } from '../batch/batch.js';
import { chain, drain, type Stage } from '../batch/stage.js';
import { NARROWEST_TABLE, type Settings } from '../options/settings.js';
import { readStage, shapingOf } from '../pipeline/pipeline.js';
import type { InputEvent } from '../read/source/inputs.js';
import type { Frame } from '../screen/frames.js';
import type { Size } from '../screen/terminal.js';
import type { Shaping } from '../shape/shape.js';
import { joined } from '../shape/shape.js';
import { isGrouped, sortKeys } from '../shape/shape-options.js';
import { Tail, Window } from '../shape/slice.js';
import { AutoFit } from '../table/auto/auto-fit.js';
import { fitColumns } from '../table/paginate/fit.js';
import { footerText } from '../table/paginate/footer.js';
import type { ShownRows } from '../table/paginate/table-column.js';
import { drawTitle } from '../table/paint/drawing.js';
import { RowView } from '../table/row-view.js';
import { cut } from '../text/cut.js';
import { makeSafe } from '../text/safe.js';
import { styled } from '../text/style.js';
import { linesOf } from '../text/wrap.js';
import { LiveRows } from './live-rows.js';

/** A table whose rows change. They are prepared as they arrive, and arranged afresh for each frame. */
export class LiveTable {
  private readonly rows: LiveRows;
  private readonly view: RowView;
  private readonly auto: AutoFit | undefined;
  private readonly shaping: Shaping;
  /** The first rows are those to show, and not the newest. */
  private readonly isRanked: boolean;
  private readonly wanted: string[];
  private header: Batch | undefined;

  constructor(
    private readonly settings: Settings,
    private readonly key: string | undefined,
  ) {
    const { config, surroundings } = settings;
    this.rows = new LiveRows(key, sortKeys(config.sort), settings.kernel);
    this.wanted = [...(surroundings.expectedColumns ?? []), ...(key === undefined ? [] : [key])];
    this.view = new RowView({ ...settings, surroundings: { ...surroundings, expectedColumns: this.wanted } });
    this.shaping = shapingOf(settings, false, { isRedrawn: true, keepHidden: true, total: true, key });
    this.auto = config.fit === 'auto' ? new AutoFit(this.view.settings, this.view.columns) : undefined;
    this.isRanked = config.sort !== undefined || isGrouped(config);
  }

  /** The stage whose batches `add` takes. With a key, a record that fails the condition must still replace the row that passed it. */
  input(): Stage<InputEvent, Batch> {
    const { key, settings, shaping, wanted: expectedColumns } = this;
    const reader = readStage({ ...settings, surroundings: { ...settings.surroundings, expectedColumns } }, true);
    return chain(reader, joined(shaping.preparing(), key === undefined && shaping.filtering()));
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
    const { config, tally } = this.settings;
    const { sort, rowOffset, rowLimit, tail } = config;
    const { grouper } = shaping;
    if (!header) return [];
    const kept = [header, ...this.rows.batches()];
    const { dropped } = this.rows;
    Object.assign(tally, { total: dropped, skipped: sort ? 0 : dropped });
    let batches: Iterable<Batch> = key === undefined ? kept : drain(joined(shaping.filtering(!isLast)), kept);
    if (grouper && key !== undefined) {
      grouper.clear();
      for (const batch of batches) grouper.push(batch);
    }
    if (grouper) batches = isLast ? grouper.end() : grouper.snapshot();
    // With no key and no order there is no first row to count from, so a limit keeps the newest.
    const slice = key === undefined && !this.isRanked ? { tail: tail ?? rowLimit } : { rowOffset, rowLimit, tail };
    return [...drain(joined(shaping.arranging({ sort, ...slice }), shaping.choosing()), batches)];
  }

  /** The newest rows that fit; in a sorted or grouped table, the first. */
  frame(size: Size): Frame {
    const { view, auto } = this;
    const { config, tally, theme, depth, border } = view.settings;
    const settings = {
      ...view.settings,
      limit: Math.max(NARROWEST_TABLE, Math.min(size.columns, config.maxWidth ? view.settings.limit : Infinity)),
    };
    const all = this.snapshot();
    const count = all.reduce((total, { rows }) => total + rows, 0);
    const nearest = (rows: number): Batch[] => {
      const uncounted = { ...tally };
      return [...drain(this.isRanked ? new Window(0, rows, false, uncounted) : new Tail(rows, uncounted), all)].filter(
        (batch) => batch.rows > 0,
      );
    };
    const declared = all
      .filter(({ rows }) => rows === 0)
      .map(
        ({ columns }) =>
          new Batch(
            0,
            columns.filter(({ field }) => field.declared),
          ),
      );
    const candidates = [...declared, ...nearest(size.rows)];
    const reshow = (): ShownRows[] => candidates.map((batch) => view.columns.show(batch, 0));
    auto?.forgetRows();
    for (const rows of reshow()) {
      view.columns.observe(rows);
      auto?.observe(rows);
    }
    if (count === 0 && view.columns.list().length === 0) return { lines: [] };

    const layout =
      auto?.fit({ limit: settings.limit, isComplete: true, reshow }) ?? fitColumns(view.columns.list(), settings);
    const drawing = view.drawingOf(layout);
    const above = linesOf(drawTitle(settings) + drawing.head().join(''));
    const between = linesOf(drawing.rule(border.betweenRows));
    const foot = (before: number, rows: number): string[] => {
      const footer = footerText(config, tally, before, rows);
      return linesOf(drawing.foot(footer && makeSafe(footer)));
    };
    // One line is for the count of rows out of view, and one for the prompt that follows the last frame.
    const room = size.rows - above.length - foot(0, count).length - 2;
    const shown = Math.min(count, Math.max(1, Math.ceil(room / (1 + between.length))));
    const before = this.isRanked ? 0 : count - shown;
    const places = nearest(shown).flatMap((batch) => Array.from({ length: batch.rows }, (_, row) => ({ batch, row })));
    const body = places.flatMap(({ batch, row }, at) => [
      ...(at > 0 ? between : []),
      view.line(layout, batch, row, tally.skipped + before + at, at, {}),
    ]);
    const isSliced = (config.rowLimit ?? config.tail) !== undefined;
    const outOfView = (isSliced ? count : tally.total - (config.rowOffset ?? 0)) - shown;
    const note =
      outOfView > 0
        ? [styled(`… ${plural(outOfView, this.isRanked ? 'more row' : 'earlier row')}`, theme.null, depth)]
        : [];
    return { lines: [...above, ...body, ...foot(before, shown), ...note].map((line) => cut(line, size.columns)) };
  }
}
