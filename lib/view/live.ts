import { plural } from '../base/failure.js';
import type { Batch } from '../batch/batch.js';
import { drain, type Stage } from '../batch/stage.js';
import { NARROWEST_TABLE, type Settings } from '../options/settings.js';
import { reading } from '../pipeline/pipeline.js';
import type { Frame } from '../screen/frames.js';
import type { Size } from '../screen/terminal.js';
import { namesInShape, type ShapeNeeds, shapeStage, sortKeys } from '../shape/shape.js';
import { Tail, Window } from '../shape/slice.js';
import { fitColumns } from '../table/paginate/fit.js';
import { footerText } from '../table/paginate/footer.js';
import { drawTitle } from '../table/paint/drawing.js';
import { RowView } from '../table/row-view.js';
import { cut } from '../text/cut.js';
import { makeSafe } from '../text/safe.js';
import { styled } from '../text/style.js';
import { linesOf } from '../text/wrap.js';
import { LiveRows } from './live-rows.js';

/** A table whose rows change. Its columns are chosen as rows arrive, and its rows afresh for each frame. */
export class LiveTable {
  private readonly rows: LiveRows;
  private readonly view: RowView;

  constructor(
    private readonly settings: Settings,
    private readonly key: string | undefined,
  ) {
    this.rows = new LiveRows(key, sortKeys(settings.config.sort));
    this.view = new RowView(settings);
  }

  /** The stage whose batches `add` takes. */
  input(): Stage<unknown, Batch> {
    const { key, settings } = this;
    const { config, surroundings } = settings;
    const { where } = config;
    const named = [...(key === undefined ? [] : [key]), ...namesInShape({ where, sort: config.sort })];
    const perFrame = {
      sort: undefined,
      rowOffset: undefined,
      rowLimit: undefined,
      tail: undefined,
      page: undefined,
      index: undefined,
    };
    // With a key, a record that fails the condition must still replace the row that passed it.
    const arriving = { ...config, ...perFrame, where: key === undefined ? where : undefined };
    const expectedColumns = [...(surroundings.expectedColumns ?? []), ...named];
    return reading(
      {
        ...settings,
        config: arriving,
        surroundings: { ...surroundings, expectedColumns },
        tally: { ...settings.tally },
      },
      true,
    );
  }

  add(batch: Batch): void {
    this.rows.add(batch);
    if (batch.rows === 0) this.view.columns.observe(this.view.columns.show(batch, 0));
  }

  /** The rows as they stand, filtered, sorted and sliced. It sets the counts that a footer shows. */
  snapshot(): Batch[] {
    const { config, tally } = this.settings;
    const { sort, rowOffset, rowLimit, tail, index } = config;
    const batches = this.rows.batches();
    const { dropped } = this.rows;
    Object.assign(tally, { total: dropped, skipped: sort ? 0 : dropped });
    const ignore = (): void => {};
    const needs: ShapeNeeds = {
      names: [],
      keepHidden: true,
      interactive: false,
      total: true,
      oneSchema: () => false,
      tally,
      reporter: { note: ignore, warn: ignore, fail: ignore },
    };
    const where = this.key === undefined ? undefined : config.where;
    // With no key and no order there is no first row to count from, so a limit keeps the newest.
    const slice = this.key === undefined && !sort ? { tail: tail ?? rowLimit } : { rowOffset, rowLimit, tail };
    return [...drain(shapeStage({ where, sort, index, ...slice }, needs), batches)];
  }

  /** The newest rows that fit; in a sorted table, the first. */
  frame(size: Size): Frame {
    const { view } = this;
    const { config, tally, theme, depth, border } = view.settings;
    const settings = {
      ...view.settings,
      limit: Math.max(NARROWEST_TABLE, Math.min(size.columns, config.maxWidth ? view.settings.limit : Infinity)),
    };
    const all = this.snapshot();
    const count = all.reduce((total, { rows }) => total + rows, 0);
    const nearest = (rows: number): Batch[] => {
      const uncounted = { ...tally };
      return [...drain(config.sort ? new Window(0, rows, false, uncounted) : new Tail(rows, uncounted), all)].filter(
        (batch) => batch.rows > 0,
      );
    };
    for (const batch of nearest(size.rows)) view.columns.observe(view.columns.show(batch, 0));
    if (count === 0 && view.columns.list().length === 0) return { lines: [] };

    const layout = fitColumns(view.columns.list(), settings);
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
    const before = config.sort ? 0 : count - shown;
    const places = nearest(shown).flatMap((batch) => Array.from({ length: batch.rows }, (_, row) => ({ batch, row })));
    const body = places.flatMap(({ batch, row }, at) => [
      ...(at > 0 ? between : []),
      view.line(layout, batch, row, tally.skipped + before + at, at, {}),
    ]);
    const isSliced = (config.rowLimit ?? config.tail) !== undefined;
    const outOfView = (isSliced ? count : tally.total - (config.rowOffset ?? 0)) - shown;
    const note =
      outOfView > 0
        ? [styled(`… ${plural(outOfView, config.sort ? 'more row' : 'earlier row')}`, theme.null, depth)]
        : [];
    return { lines: [...above, ...body, ...foot(before, shown), ...note].map((line) => cut(line, size.columns)) };
  }
}
