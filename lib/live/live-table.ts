// A table that is redrawn in place as its rows change (`ttable --live`). `LiveRows` stores the current rows,
// `ChangingRows` filters and sorts them into a snapshot, and `LiveTable` draws as much of the snapshot as fits.
import { plural } from '../base/failure.js';
import { Batch } from '../batch/batch.js';
import type { Column } from '../batch/column.js';
import { pickRows, rowsWhere } from '../batch/gather.js';
import { drain, mapStage } from '../batch/stage.js';
import { clamp } from '../layout/share.js';
import type { Frame } from '../screen/frames.js';
import type { Size } from '../screen/terminal.js';
import { chainSteps } from '../shape/shape.js';
import { Tail, Window } from '../shape/slice.js';
import type { ShownRows } from '../table/columns/table-column.js';
import { AutoFit } from '../table/fit/auto-fit.js';
import { fitColumns } from '../table/fit/fit.js';
import { footerText } from '../table/paginate/footer.js';
import { drawCaptions, drawTitle } from '../table/paint/drawing.js';
import { type RowDecorations, RowView } from '../table/row-view.js';
import { NARROWEST_TABLE, type TableSettings } from '../table/table-settings.js';
import { cut } from '../text/cut.js';
import { makeSafe } from '../text/safe.js';
import { type Style, styled } from '../text/style.js';
import { linesOf } from '../text/wrap.js';
import { columnNamed } from '../value/nested/nested.js';
import type { ChangingRows } from './changing-rows.js';
import { areSameCells, keyNumberAt, type LatestRecord, type RowRef } from './live-rows.js';

const CHANGED: Style = { inverse: true };

function rowRefsIn(batches: readonly Batch[]): RowRef[] {
  return batches.flatMap((batch) => Array.from({ length: batch.rows }, (_, row) => ({ batch, row })));
}

/** Returns the settings with the width limited to the screen's, or to `maxWidth` if that is set and is narrower. */
export function settingsForScreen<Given extends TableSettings>(settings: Given, { columns }: Size): Given {
  return { ...settings, limit: clamp(columns, NARROWEST_TABLE, settings.config.maxWidth ? settings.limit : Infinity) };
}

export class LiveTable {
  /** True if the last frame highlighted a change, and so must be redrawn when the highlight expires. */
  hasHighlights = false;
  private readonly view: RowView;
  private readonly auto: AutoFit | undefined;

  constructor(private readonly source: ChangingRows) {
    this.view = new RowView(source.settings, source.run);
    this.auto = source.settings.config.fit === 'auto' ? new AutoFit(this.view.settings, this.view.columns) : undefined;
  }

  private latestAt(place: RowRef): LatestRecord | undefined {
    const number = keyNumberAt(place);
    return number === undefined ? undefined : this.source.rows.latest[number];
  }

  /**
   * Returns the `count` rows to show, in their original order: the first if the rows are sorted or grouped, else those
   * that changed most recently if there is a key, else the newest.
   */
  private rowsToShow(all: readonly Batch[], count: number): Batch[] {
    const { isRanked, key } = this.source;
    if (isRanked || key === undefined || this.source.rows.spilled) {
      const stage = isRanked ? new Window(0, count) : new Tail(count);
      return [...drain(stage, all)].filter((batch) => batch.rows > 0);
    }
    const changedAt = (place: RowRef): number => this.latestAt(place)?.changed ?? 0;
    const changes = all.map((batch) => rowRefsIn([batch]).map(changedAt));
    const earliest = Float64Array.from(changes.flat()).sort().at(-count) ?? 0;
    const recentRows = (at: number): number[] => rowsWhere(all[at].rows, (row) => changes[at][row] >= earliest);
    return all.map((batch, at) => pickRows(batch, recentRows(at))).filter((batch) => batch.rows > 0);
  }

  /** Returns the current rows and their number. If they are too many for memory, it keeps only `height` to show. */
  private currentRows(height: number): { all: Batch[]; count: number } {
    const { source } = this;
    let count = 0;
    const counting = mapStage((batch: Batch) => {
      count += batch.rows;
      return batch;
    });
    const kept = source.rows.spilled && (source.isRanked ? new Window(0, height, true) : new Tail(height));
    const all = [...drain(chainSteps(counting, kept), source.snapshot())];
    return { all: kept ? all.filter(({ rows }) => rows > 0) : all, count };
  }

  /** Returns the styles that highlight a row's recently changed cells. */
  private changeHighlights(place: RowRef): RowDecorations {
    const latest = this.latestAt(place);
    const former = latest?.former;
    if (!latest || !former) return {};
    this.hasHighlights = true;
    const [now, before] = [latest, former].map(({ batch, row }) => batch.slice(row, row + 1));
    return {
      cell: ({ field: { name } }) =>
        areSameCells(columnNamed(now, name), 0, columnNamed(before, name), 0) ? undefined : CHANGED,
    };
  }

  /**
   * Draws the current rows. `stays` is true for a frame that will be left on the terminal, in which changes are not
   * highlighted.
   */
  frame(size: Size, stays: boolean): Frame {
    const { view, auto, source } = this;
    this.hasHighlights = false;
    const { config, theme, depth, border } = view.settings;
    const { counts, findings } = view.run;
    const settings = settingsForScreen(view.settings, size);
    const { all, count } = this.currentRows(size.rows);
    const isDeclared = ({ field }: Column): boolean | undefined => field.declared;
    const declared = all
      .filter(({ rows }) => rows === 0)
      .map(({ columns }) => new Batch(0, columns.filter(isDeclared)));
    const candidates = [...declared, ...this.rowsToShow(all, size.rows)];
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
    const above = linesOf(
      drawTitle(settings, findings) +
        drawCaptions(settings, [view.columns.log?.firstDay ?? []].flat()) +
        drawing.head().join(''),
    );
    const between = linesOf(drawing.rule(border.betweenRows));
    const foot = (before: number, rows: number): string[] => {
      const footer = footerText(config, { counts }, before, rows);
      return linesOf(drawing.foot(footer && makeSafe(footer)));
    };
    // Reserve one line for the count of rows out of view, and one for the shell prompt after the last frame.
    const room = size.rows - above.length - foot(0, count).length - 2;
    const shown = Math.min(count, Math.max(1, Math.ceil(room / (1 + between.length))));
    const before = source.isRanked ? 0 : count - shown;
    const places = rowRefsIn(this.rowsToShow(all, shown));
    const body = places.flatMap((place, at) => {
      const highlights = stays ? {} : this.changeHighlights(place);
      const line = view.line(layout, place.batch, place.row, counts.skipped + before + at, at, highlights);
      return at > 0 ? [...between, line] : [line];
    });
    const isSliced = (config.rowLimit ?? config.tail) !== undefined;
    const outOfView = (isSliced ? count : counts.total - (config.rowOffset ?? 0)) - shown;
    const keyNumbers = (some: readonly RowRef[]): string => some.map(keyNumberAt).join();
    const areLast =
      source.key === undefined || keyNumbers(places) === keyNumbers(rowRefsIn([...drain(new Tail(shown), all)]));
    const noun = source.isRanked || !areLast ? 'more row' : 'earlier row';
    const caption = outOfView > 0 ? [styled(`… ${plural(outOfView, noun)}`, theme.null, depth)] : [];
    return { lines: [...above, ...body, ...foot(before, shown), ...caption].map((line) => cut(line, size.columns)) };
  }
}
