import { Batch } from '../../batch/batch.js';
import { type Column, type Field, MISSING, NESTED, TEXT, UNICODE } from '../../batch/column.js';
import { ColumnBuilder } from '../../batch/column-builder.js';
import { RowStore } from '../../batch/row-store.js';
import { mapStage, type Stage } from '../../batch/stage.js';
import type { Settings } from '../../options/settings.js';
import type { RunState } from '../../pipeline/run-state.js';
import type { ShownRows, TableColumn } from '../../table/columns/table-column.js';
import { AutoFit } from '../../table/fit/auto-fit.js';
import { fitColumns, type Layout } from '../../table/fit/fit.js';
import { drawCaptions, drawTitle } from '../../table/paint/drawing.js';
import { RowView } from '../../table/row-view.js';
import { NARROWEST_TABLE } from '../../table/table-settings.js';
import { cut, pad } from '../../text/cut.js';
import { stripEscapes } from '../../text/escapes.js';
import { linesOf } from '../../text/wrap.js';
import { SOURCE } from '../../value/js-values.js';
import { columnNamed } from '../../value/nested/nested.js';
import { JsonRows } from '../../write/json.js';
import { labelledCells } from '../../write/labelled.js';
import { FIELD_SEPARATOR, type Matcher } from '../match/matcher.js';
import type { MatchedText } from '../match/tiebreak.js';
import { type ItemDrawing, type Items, MATCH_STYLE } from './items.js';
import { LineList } from './line-list.js';

/** How `AutoFit` reports the columns that it leaves out of a menu: with this advice, on one line. */
const MENU_FIT_OPTIONS = { advice: '-c chooses', noteLines: 1 };
/**
 * When auto-fit flattens a nested column, its members are measured in this many of the first batches, and in every
 * batch that arrives afterwards.
 */
const MAX_REMEASURED_BATCHES = 32;
const MAX_TITLE_LINES = 2;
const MAX_MEMORY_BYTES = 32 * 1024 * 1024;

/**
 * Returns a stage that fills the `SOURCE` column for every row: with the row's input line if it has one, or else with
 * the record as JSON. It must run before columns are selected, so that the record is complete.
 */
export function withRecords(): Stage<Batch, Batch> {
  const json = new JsonRows(({ name }) => name);
  return mapStage((batch) => {
    const lines = batch.column(SOURCE);
    const writeRow = json.writerFor(batch);
    const builder = new ColumnBuilder(SOURCE, batch.rows);
    for (let row = 0; row < batch.rows; row++) {
      if (lines && lines.spans[2 * row + 1] > lines.spans[2 * row]) {
        builder.setFrom(row, lines, row);
      } else {
        writeRow(builder.out, row);
        builder.close(row, TEXT | UNICODE);
      }
      if (lines?.originals) builder.setOriginal(row, lines.originals[row]);
    }
    return new Batch(batch.rows, [...batch.columns.filter((column) => column !== lines), builder.finish()]);
  });
}

/** Returns the values in a compact JSON text, without keys or punctuation: `{"a":1,"b":["x"]}` gives `1 x`. */
function valuesIn(json: string): string {
  const tokens = json.matchAll(/"((?:[^"\\]|\\.)*)"(:?)|[^"[\]{},]+/g);
  const values = Array.from(tokens, ([token, text, colon]) => (colon ? '' : `${text ?? token} `));
  return values.join('').trimEnd();
}

/** Menu items that are the rows of a table. A query is matched against the displayed text, one column at a time. */
export class TableItems implements Items {
  readonly haystack = new LineList();
  readonly hasFields = true;
  private readonly store = new RowStore(MAX_MEMORY_BYTES);
  private readonly view: RowView;
  /** For each column, the index of its field in a line of the haystack. */
  private readonly fieldIndices = new Map<TableColumn, number>();
  private readonly fields = new Set<Field>();
  private readonly auto: AutoFit | undefined;
  private fitted: { width: number; layout: Layout } | undefined;

  constructor(settings: Settings, run: RunState) {
    this.view = new RowView(settings, run);
    if (settings.config.fit === 'auto')
      this.auto = new AutoFit(this.view.settings, this.view.columns, MENU_FIT_OPTIONS);
  }

  add(batch: Batch): void {
    if (batch.rows + batch.columns.length === 0) return;
    const rows = this.view.columns.show(batch, this.store.rows);
    this.view.columns.observe(rows);
    this.auto?.observe(rows);
    this.fitted = undefined;
    for (const { field } of batch.columns) this.fields.add(field);
    const byFieldIndex: (Column | undefined)[] = [];
    for (const [column, cells] of rows.cells) {
      if (column.field.parent) continue;
      if (!this.fieldIndices.has(column)) this.fieldIndices.set(column, this.fieldIndices.size);
      byFieldIndex[this.fieldIndices.get(column) as number] = cells.column;
    }
    const searched = (cells: Column | undefined, row: number): string => {
      const text = stripEscapes(cells?.text(row) ?? '');
      return cells?.kind(row) === NESTED ? valuesIn(text) : text;
    };
    if (batch.rows > 0) this.store.append(batch);
    const lineAt = (row: number): string =>
      Array.from(byFieldIndex, (cells) => searched(cells, row)).join(FIELD_SEPARATOR);
    this.haystack.addAll(Array.from({ length: batch.rows }, (_, row) => lineAt(row)));
  }

  fieldNamed(name: string): number | undefined {
    const columns = [...this.fieldIndices.keys()];
    const column =
      columns.find(({ label }) => label === name) ??
      columns.find(({ field }) => field.name.toLowerCase() === name.toLowerCase());
    return column && this.fieldIndices.get(column);
  }

  widest(): number {
    return Infinity;
  }

  private layout(width: number): Layout {
    const { columns, settings } = this.view;
    if (this.fitted?.width !== width) {
      const limit = Math.max(NARROWEST_TABLE, width);
      const reshow = (): ShownRows[] =>
        Array.from(this.store.batches(0, MAX_REMEASURED_BATCHES), (batch) => columns.show(batch, 0));
      const layout =
        this.auto?.fit({ limit, isComplete: true, reshow }) ?? fitColumns(columns.list(), { ...settings, limit });
      this.fitted = { width, layout };
    }
    return this.fitted.layout;
  }

  surroundingLines(width: number): { above: string[]; between?: string; below: string[] } {
    const { settings } = this.view;
    const { border } = settings;
    const drawing = this.view.drawingOf(this.layout(width));
    const lines = (text: string): string[] => linesOf(text).map((line) => cut(line, width));
    const title = lines(drawTitle({ ...settings, limit: Infinity }, this.view.run.findings));
    return {
      above: [
        ...title.slice(0, MAX_TITLE_LINES),
        ...lines(drawCaptions(settings, [this.view.columns.log?.firstDay ?? []].flat())),
        ...lines(drawing.head().join('')),
      ],
      between: lines(drawing.rule(border.betweenRows))[0],
      below: [...lines(drawing.rule(border.bottom)), ...(this.auto ? lines(drawing.note()) : [])],
    };
  }

  /** Returns the index of a column's field in the haystack. A member of a flattened column uses its parent's. */
  private fieldIndexOf({ field }: TableColumn): number | undefined {
    return [...this.fieldIndices].find(([column]) => column.field === (field.parent ?? field))?.[1];
  }

  private locate(index: number): [batch: Batch, row: number] {
    const { batch, firstRow } = this.store.locate(index);
    return [batch, index - firstRow];
  }

  draw(index: number, { width, position, style, matcher }: ItemDrawing): string {
    const line = this.view.line(this.layout(width), ...this.locate(index), index, position, {
      row: style,
      marks: (column, text, kind) => (kind === NESTED ? new Set() : matcher.marks(text, this.fieldIndexOf(column))),
      markStyle: () => MATCH_STYLE,
    });
    return pad(cut(line, width), width);
  }

  matchedText(index: number, matcher: Matcher, takesLast: boolean): MatchedText {
    const values = this.haystack.line(index).toString().split(FIELD_SEPARATOR);
    let end = 0;
    const places = values.flatMap((value, field) => {
      const start = end;
      end += value.length + 1;
      return matcher.matchOffsets(value, field, takesLast).map((offsets) => offsets.map((offset) => start + offset));
    });
    return { text: values.join(' '), places };
  }

  lacks(index: number, name: string): boolean {
    const [batch, row] = this.locate(index);
    return !/^\d+$/.test(name) && (columnNamed(batch, name)?.kind(row) ?? MISSING) === MISSING;
  }

  close(): void {
    this.store.close();
  }

  spoken(index: number): string {
    const [batch, row] = this.locate(index);
    return labelledCells(this.view.columns.show(batch.slice(row, row + 1), index), 0).join(', ');
  }

  original(index: number): Buffer {
    const [batch, row] = this.locate(index);
    return Buffer.from(batch.column(SOURCE)?.text(row) ?? '');
  }

  /** Returns the original object, for an item that was passed to the library's `pick`. */
  object(index: number): unknown {
    const [batch, row] = this.locate(index);
    return batch.column(SOURCE)?.originals?.[row];
  }

  /**
   * Returns an item's cell, given a column's name, a dotted path, or the number (from 1) of a shown column. The result
   * is empty if only this row lacks the column, and undefined if there is no such column.
   */
  part(index: number, name: string): Buffer | undefined {
    const [batch, row] = this.locate(index);
    const numbered = /^[1-9]\d*$/.test(name)
      ? this.view.columns.asInInput(this.view.columns.list())[Number(name) - 1]
      : undefined;
    const column = columnNamed(batch, name) ?? (numbered && batch.column(numbered.field));
    if (column) return Buffer.from(column.text(row));
    return numbered || [...this.fields].some((field) => field.name === name) ? Buffer.alloc(0) : undefined;
  }
}
