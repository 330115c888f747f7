// The middle stage of drawing a table: gives every cell a style id, and adds bars.
// palette.ts maps ids to styles. The styles come from themes.ts, from the user's rules (style-rules.ts, validated by
// check-style.ts) and from log levels (levels.ts). bar.ts draws the bars.
import { callUserCode } from '../../base/failure.js';
import { lazy } from '../../base/lazy.js';
import type { Batch } from '../../batch/batch.js';
import {
  BOOLEAN,
  type Column,
  type Field,
  isUniform,
  KIND_MASK,
  kindsAmong,
  NULL,
  NUMBER,
  NUMERAL,
} from '../../batch/column.js';
import type { Kernel } from '../../kernel/kernel.js';
import { Grep } from '../../shape/log/grep.js';
import type { ColumnLookup } from '../../shape/where/evaluate.js';
import type { Style } from '../../text/style.js';
import { toStyle } from '../../text/style-words.js';
import { rowAt, valueAt } from '../../value/js-values.js';
import { NO_SEVERITY, severitiesOf } from '../../value/levels.js';
import { columnNamed } from '../../value/nested/nested.js';
import { blankCells, type Cells } from '../columns/cells.js';
import type { ShownRows } from '../columns/table-column.js';
import type { Layout, Slot } from '../fit/fit.js';
import { withGrepHits } from '../log/grep-hits.js';
import type { Page } from '../paginate/paginate.js';
import type { SettingsPart } from '../table-settings.js';
import { withBars } from './bar.js';
import { aStyle } from './check-style.js';
import { holdsLevels, LEVEL_STYLES } from './levels.js';
import { cellStyleOf, type Layer, Palette } from './palette.js';
import { OWN_CELL, rowRules, type StyleRule } from './style-rules.js';

/**
 * The palette is replaced once it has more style stacks than this, since a callback may return a new colour for every
 * row.
 */
const MAX_STACKS = 512;

/** The cells of one slot, and the style id of each. If `styleIds` is undefined, no cell is styled. */
export interface StyledCells {
  cells: Cells;
  styleIds?: Int32Array;
}

export interface StyledPage {
  layout: Layout;
  rows: number;
  /** One entry for each slot of the layout. */
  columns: StyledCells[];
  palette: Palette;
}

/** Adds a layer to the styles of the given rows, or of all rows if `rows` is undefined. */
function applyWhere(styleIds: Int32Array, layer: Layer, rows: Iterable<number> = styleIds.keys()): void {
  for (const row of rows) styleIds[row] = layer(styleIds[row]);
}

function layeredOnKind(styleIds: Int32Array, tags: Uint8Array, kind: number, layer: Layer): Int32Array {
  const layered = new Int32Array(styleIds.length);
  if (isUniform(tags) && isUniform(styleIds)) return layered.fill(layer(styleIds[0]));
  for (let row = 0; row < styleIds.length; row++)
    layered[row] = (tags[row] & KIND_MASK) === kind ? layer(styleIds[row]) : styleIds[row];
  return layered;
}

/**
 * Styles every cell of a page. From lowest to highest precedence: theme, row style, column style, conditional cell
 * style.
 */
export class Styler {
  private palette = new Palette();
  private readonly rowRules: StyleRule[];
  /**
   * For each field, whether it holds log levels (undefined until known). There is no map if levels are not coloured.
   */
  private readonly levels: Map<Field, boolean | undefined> | undefined;
  private readonly grepPatterns: RegExp[];
  private readonly kindStyles: [kind: number, style: Style | undefined][];

  constructor(
    private readonly settings: SettingsPart<
      'host' | 'theme' | 'depth' | 'ellipsis',
      'theme' | 'rowStyle' | 'alternatingRows' | 'grep'
    >,
    private readonly kernel?: Kernel,
  ) {
    const { theme } = settings;
    this.rowRules = rowRules(settings.config);
    this.grepPatterns = [(settings.host.presents && settings.config.grep) || []]
      .flat()
      .map((text) => new Grep(text).pattern);
    if (settings.host.presents && (settings.config.theme ?? 'default') === 'default') this.levels = new Map();
    this.kindStyles = [
      [NULL, theme.null],
      [NUMBER, theme.number],
      [NUMERAL, theme.number],
      [BOOLEAN, theme.boolean],
    ];
  }

  style({ layout, rows, firstOnPage }: Page): StyledPage {
    if (this.palette.stacks.length > MAX_STACKS) this.palette = new Palette();
    const count = rows.batch.rows;
    const blank = lazy(() => blankCells(count));
    const rowStyleIds = this.settings.depth > 0 ? this.rowStyleIds(rows, firstOnPage) : undefined;
    const columns = layout.slots.map((slot) => {
      const cells = rows.cells.get(slot.column);
      const styleIds = rowStyleIds && this.cellStyleIds(slot, rowStyleIds, rows);
      return { cells: cells ? this.decorated(cells, slot, rows.batch, styleIds) : blank(), styleIds };
    });
    return { layout, rows: count, columns, palette: this.palette };
  }

  private decorated(cells: Cells, slot: Slot, batch: Batch, styleIds: Int32Array | undefined): Cells {
    const { settings, grepPatterns, palette } = this;
    const { bar, column, width } = slot;
    const source = bar && batch.column(column.field);
    if (source) return withBars(cells, source, bar, width, settings.theme.bar, settings.depth);
    const styleAt = (row: number): Style => cellStyleOf(palette.stacks[styleIds?.[row] ?? 0]);
    return grepPatterns.length > 0 ? withGrepHits(cells, slot, grepPatterns, styleAt, settings) : cells;
  }

  private rowStyleIds({ batch, firstIndex }: ShownRows, firstOnPage: number): Int32Array {
    const { config, theme } = this.settings;
    const { palette } = this;
    const plain = palette.layer(theme.cell, 'theme')(0);
    const styleIds = new Int32Array(batch.rows).fill(plain);
    if (config.alternatingRows) {
      const alternate = palette.layer(theme.alternatingCell, 'theme')(plain);
      for (let row = 1 - (firstOnPage % 2); row < batch.rows; row += 2) styleIds[row] = alternate;
    }
    for (const { style, condition } of this.rowRules) {
      const layer = palette.layer(style, 'row');
      applyWhere(
        styleIds,
        layer,
        condition?.rowsIn((name) => columnNamed(batch, name), batch.rows),
      );
    }
    const { rowStyle } = config;
    if (typeof rowStyle === 'function')
      this.applyCallback(styleIds, 'row', 'rowStyle', firstIndex, (row) => rowStyle(rowAt(batch, row)));
    return styleIds;
  }

  private cellStyleIds({ column }: Slot, rowStyleIds: Int32Array, { batch, cells, firstIndex }: ShownRows): Int32Array {
    const source = batch.column(column.field);
    // A log's time and level are styled as the text that is shown, though the logger may have written numbers.
    const shown = column.role && !column.presentation.format ? cells.get(column)?.column.as(column.field) : source;
    const styleIds = shown ? this.withLevelStyles(this.withKindStyles(rowStyleIds, shown), shown) : rowStyleIds;
    const { cellStyle } = column.config;
    if (column.styleRules.length === 0 && !cellStyle) return styleIds;

    const own = styleIds.slice();
    for (const { style, condition } of column.styleRules) {
      const lookup: ColumnLookup = (name) => columnNamed(batch, name) ?? (name === OWN_CELL ? source : undefined);
      applyWhere(own, this.palette.layer(style, 'cell'), condition?.rowsIn(lookup, batch.rows));
    }
    if (cellStyle) {
      this.applyCallback(own, 'cell', `the cellStyle of column "${column.field.name}"`, firstIndex, (row) =>
        cellStyle(source && valueAt(source, row)),
      );
    }
    return own;
  }

  private withLevelStyles(styleIds: Int32Array, source: Column): Int32Array {
    const { levels } = this;
    levels?.set(source.field, levels.get(source.field) ?? holdsLevels(source));
    if (!levels?.get(source.field)) return styleIds;
    const layers = LEVEL_STYLES.map((style) => this.palette.layer(style, 'kind'));
    const severities = severitiesOf(source, 'usual', this.kernel);
    const layered = styleIds.slice();
    for (let row = 0; row < layered.length; row++)
      if (severities[row] !== NO_SEVERITY) layered[row] = layers[severities[row]](styleIds[row]);
    return layered;
  }

  /**
   * Adds the theme's styles for nulls, numbers and booleans. Returns `rowStyleIds` itself, not a copy, if none applies.
   */
  private withKindStyles(rowStyleIds: Int32Array, { tags }: Column): Int32Array {
    const kinds = kindsAmong(tags);
    let styleIds = rowStyleIds;
    for (const [kind, style] of this.kindStyles)
      if (style && kinds & (1 << kind))
        styleIds = layeredOnKind(styleIds, tags, kind, this.palette.layer(style, 'kind'));
    return styleIds;
  }

  private applyCallback(
    styleIds: Int32Array,
    scope: 'row' | 'cell',
    name: string,
    firstIndex: number,
    styleOf: (row: number) => Style | undefined,
  ): void {
    for (let row = 0; row < styleIds.length; row++) {
      const where = (): string => `${name}, at row ${firstIndex + row + 1},`;
      const style = callUserCode(where, () => styleOf(row));
      if (!style) continue;
      aStyle(style, `${where()} its result`);
      styleIds[row] = this.palette.layer(toStyle(style), scope)(styleIds[row]);
    }
  }
}
