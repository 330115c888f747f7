// `--fit auto`: when a table is too wide, hides the least important columns instead of those on the right.
// A column is "uninformative" if it is empty or has the same value in every row. Those are hidden first.
import { sum } from '../../base/sum.js';
import { SCHEMA_COLUMNS } from '../../shape/describe/schema.js';
import { isPattern } from '../../shape/select.js';
import { isGrouped, namesInResult, namesInSource, type ShapeOptions } from '../../shape/shape-options.js';
import { INDEX } from '../../shape/slice.js';
import { displayWidth } from '../../text/width.js';
import { normalisePath } from '../../value/nested/path.js';
import type { ShownRows, TableColumn, TableColumns } from '../columns/table-column.js';
import { namesInStyles } from '../style/style-rules.js';
import { fitsSummary, SUMMARY_OMISSIONS, type SummarySettings } from '../summary/summary-display.js';
import type { SettingsPart } from '../table-settings.js';
import { layOutByPriority, layOutStream } from './auto-layout.js';
import {
  chromeOf,
  type FitRequest,
  type FitSettings,
  fitColumns,
  type Layout,
  layOut,
  MARKER_WIDTH,
  needOf,
} from './fit.js';
import { minHeaderWidth, withoutSharedParents, wordsOfLabel } from './headers.js';
import { hiddenColumnsNote, MAX_NOTE_LINES } from './hidden-note.js';
import type { Entry } from './plan.js';
import { type ColumnFacts, prioritize } from './priority.js';
import { hasValue, Profile } from './profile.js';

/**
 * The rows needed before a column with one value counts as constant: 3 if the input is complete, 10 if more may come.
 */
const MIN_ROWS_FOR_CONSTANT = { complete: 3, open: 10 };
/** Constant prose wider than this many cells stays a column, since the note under the table would cut it. */
const MAX_CONSTANT_PROSE_WIDTH = 30;
/** Added to the priority of a column that is already on screen, so that it wins ties when the table is refitted. */
const ON_SCREEN_BONUS = 0.25;

export interface AutoRequest extends FitRequest {
  limit: number;
  /** True if every row that will be drawn in this layout has been observed. */
  isComplete: boolean;
  /** True to reserve room for the `…` column, so that a later column can be hidden without printing a new header. */
  keepsMarker?: boolean;
  /** Formats the rows seen so far again and returns them. Called after columns of objects have been flattened. */
  reshow(): Iterable<ShownRows>;
}

/**
 * Options for the note about hidden columns: its closing advice on how to see them, and its maximum number of lines.
 */
export interface HiddenNoteOptions {
  advice: string;
  noteLines: number;
}

const DEFAULT_NOTE_OPTIONS: HiddenNoteOptions = { advice: '-i shows all, -c chooses', noteLines: MAX_NOTE_LINES };

const PEEK_NOTE_OPTIONS: HiddenNoteOptions = { ...DEFAULT_NOTE_OPTIONS, advice: '--schema lists all, -c chooses' };

/** Includes every option that can name a column, since a column that the user has named is never hidden. */
export type AutoFitSettings = SettingsPart<'host', keyof ShapeOptions | 'rowStyle'> & FitSettings & SummarySettings;

/** Chooses a table's columns and widths by priority. A table that already fits keeps all its columns. */
export class AutoFit {
  private profiles = new Map<TableColumn, Profile>();
  private rows = 0;
  private shown = new Set<TableColumn>();
  /** The columns that are hidden as uninformative, each with its constant value, or undefined if it is empty. */
  private uninformative = new Map<TableColumn, string | undefined>();
  /** The columns that were hidden as uninformative and have since had a different value. */
  private readonly changed = new Set<TableColumn>();
  /**
   * The paths of the columns that an option names, such as `--sort`, and of those that `--index` or `--summary` adds.
   */
  private readonly namedByUser: Set<string>;

  constructor(
    private readonly settings: AutoFitSettings,
    private readonly columns: TableColumns,
    private readonly noteOptions = settings.config.peek ? PEEK_NOTE_OPTIONS : DEFAULT_NOTE_OPTIONS,
  ) {
    const { config, host } = settings;
    const names = [
      ...namesInSource(config),
      ...namesInResult({ ...config, exclude: [] }),
      ...namesInStyles(config),
      ...Object.keys(config.columns ?? {}),
      ...(host.expectedColumns ?? []),
    ];
    const added = [
      ...(config.index ? [INDEX.name] : []),
      ...(config.summary ? ['column', 'histogram'] : []),
      ...(config.schema ? SCHEMA_COLUMNS : []),
    ];
    this.namedByUser = new Set([...names, ...added].map(normalisePath));
  }

  /**
   * Adds rows to the columns' profiles. With `only`, updates just the matching columns and does not count the rows
   * again.
   */
  observe({ cells, batch }: ShownRows, only?: (column: TableColumn) => boolean): void {
    if (!only) this.rows += batch.rows;
    for (const [column, own] of cells) if (!only || only(column)) this.profileOf(column).observe(own);
  }

  /** Discards the profiles. A live table calls this before each frame, since its rows may have been replaced. */
  forgetRows(): void {
    this.profiles = new Map();
    this.rows = 0;
  }

  private profileOf(column: TableColumn): Profile {
    if (!this.profiles.has(column)) this.profiles.set(column, new Profile());
    return this.profiles.get(column) as Profile;
  }

  /**
   * Returns the first row in which a column hidden as uninformative has a different value, or undefined if none does.
   */
  firstChangedRow({ cells, batch }: ShownRows): number | undefined {
    let first = batch.rows;
    for (const [column, value] of this.uninformative) {
      const own = cells.get(column);
      const valueAt = (row: number): string | undefined =>
        own && hasValue(own, row) ? own.column.text(row) : undefined;
      for (let row = 0; row < first && (own || value !== undefined); row++) if (valueAt(row) !== value) first = row;
    }
    return first < batch.rows ? first : undefined;
  }

  fitsAsItIs(limit: number): boolean {
    const needs = this.columns.list().map((column) => needOf(column, { ...this.settings, limit }));
    return chromeOf(needs) + sum(needs.map(({ size }) => size)) <= limit;
  }

  /**
   * Returns the layout for the rows observed so far. If a column of objects would be cut or hidden, it is flattened
   * into one column for each member and the table is fitted again.
   */
  fit(request: AutoRequest): Layout {
    for (;;) {
      const layout = this.fitColumns(request);
      const widths = new Map(layout.slots.map(({ column, width }) => [column, width]));
      const isCutObject = (column: TableColumn): boolean =>
        !column.field.parent &&
        !column.role &&
        this.profileOf(column).isMostly('object') &&
        (widths.get(column) ?? 0) < column.widest &&
        !this.hasOwnOptions(column);
      const all = this.columns.flatList();
      const mayFlatten =
        !this.settings.config.select || all.length === 1 || this.settings.config.select.some(isPattern);
      const objects = new Set(
        mayFlatten && !this.settings.config.peek && request.limit < Infinity
          ? all.filter(isCutObject).map(({ field }) => field)
          : [],
      );
      if (objects.size === 0) {
        this.shown = new Set(widths.keys());
        return this.watchHidden() ? this.withHiddenColumns(layout, request.limit) : layout;
      }
      for (const field of objects) this.columns.flatten(field);
      for (const rows of request.reshow()) {
        this.columns.observe(rows);
        this.observe(rows, ({ field }) => field.parent !== undefined && objects.has(field.parent));
      }
    }
  }

  /**
   * Returns `layout` with the same slots, but with every other known column listed as hidden, and with a note to match.
   */
  withHiddenColumns(layout: Layout, limit: number): Layout {
    const shown = new Set(layout.slots.map(({ column }) => column));
    const hidden = this.columns.flatList().filter((column) => !shown.has(column));
    const listed = hidden.map((column) => ({
      name: column.header.replaceAll('\n', ' '),
      value: this.uninformative.get(column)?.replaceAll('\n', ' '),
    }));
    const { advice, noteLines } = this.noteOptions;
    return { ...layout, hidden, note: hiddenColumnsNote(listed, limit, advice, noteLines) };
  }

  private fitColumns(request: AutoRequest): Layout {
    const { limit } = request;
    const settings = { ...this.settings, limit };
    const all = this.columns.flatList();
    const natural = all.map((column) => needOf(column, settings));
    const marker = request.keepsMarker ? MARKER_WIDTH : 0;
    const spare = limit - chromeOf(natural) - sum(natural.map(({ size }) => size)) - marker;
    for (const column of this.uninformative.keys()) if (!this.isUninformative(column)) this.changed.add(column);
    this.uninformative = new Map();
    if (all.length === 0 || limit === Infinity || (spare >= 0 && !request.live))
      return fitColumns(all, settings, request);

    for (const omitted of fitsSummary(settings) ? SUMMARY_OMISSIONS : []) {
      const shown = natural.filter(({ column }) => !omitted.includes(column.field.name));
      // The note names the hidden columns. A `…` column would take room that the values need.
      if (chromeOf(shown) + sum(shown.map(({ size }) => size)) <= limit)
        return this.withHiddenColumns(layOut(shown, false, settings, request), limit);
    }
    // The ten rows of `--peek` cannot show that a column is constant or empty.
    const candidates = spare >= 0 || settings.config.peek ? all : this.withoutUninformative(all, request.isComplete);
    const entries = this.entriesOf(candidates, all, settings);
    const layout =
      spare >= 0
        ? layOutStream(entries, natural, spare, settings, request)
        : this.layOutTight(entries, all.length, settings, request);
    return this.withHiddenColumns(layout, limit);
  }

  /**
   * Adds to `uninformative` the hidden columns that have proved empty or constant, so that `firstChangedRow` watches
   * them. Returns true if it added any.
   */
  watchHidden(): boolean {
    const before = this.uninformative.size;
    for (const column of this.columns.flatList()) {
      if (this.shown.has(column) || this.uninformative.has(column) || !this.isUninformative(column)) continue;
      const { filled, only } = this.profileOf(column);
      if (filled === 0 || (this.rows >= MIN_ROWS_FOR_CONSTANT.open && !this.isConstantProse(column)))
        this.uninformative.set(column, only);
    }
    return this.uninformative.size > before;
  }

  private isUninformative(column: TableColumn): boolean {
    return !this.settings.config.peek && (this.profileOf(column).filled === 0 || this.hasOneValue(column));
  }

  private isConstantProse(column: TableColumn): boolean {
    const profile = this.profileOf(column);
    const { only = '' } = profile;
    return only.includes(' ') && displayWidth(only) > MAX_CONSTANT_PROSE_WIDTH && !profile.isMostly('opaque');
  }

  private hasOneValue(column: TableColumn): boolean {
    const { filled, only } = this.profileOf(column);
    return filled === this.rows && only !== undefined;
  }

  /**
   * Records the empty and constant columns in `uninformative`, and returns the others. It never removes every column.
   */
  private withoutUninformative(all: readonly TableColumn[], isComplete: boolean): readonly TableColumn[] {
    const hasEnoughRows = this.rows >= MIN_ROWS_FOR_CONSTANT[isComplete ? 'complete' : 'open'];
    for (const column of hasEnoughRows || (isComplete && this.rows > 0) ? all : []) {
      const { filled, only } = this.profileOf(column);
      const isConstant = hasEnoughRows && this.hasOneValue(column) && !this.isConstantProse(column);
      const isKept = !!column.role || (this.isNamedByUser(column) && !(this.settings.config.summary && filled === 0));
      if ((filled === 0 || isConstant) && !isKept) this.uninformative.set(column, only);
    }
    if (this.uninformative.size === all.length) this.uninformative.clear();
    return all.filter((column) => !this.uninformative.has(column));
  }

  /** True if the column has options that would not carry over to its members, so it must not be flattened. */
  private hasOwnOptions({ config, field }: TableColumn): boolean {
    const isSet = (config.width ?? config.maxWidth ?? config.overflow ?? config.formatter) !== undefined;
    return isSet || Object.hasOwn(this.settings.config.columns ?? {}, field.name);
  }

  /** True if an option names the column. Under any grouping, every column counts as named. */
  private isNamedByUser({ field }: TableColumn): boolean {
    return isGrouped(this.settings.config) || this.namedByUser.has(normalisePath(field.name));
  }

  private entriesOf(columns: readonly TableColumn[], all: readonly TableColumn[], settings: AutoFitSettings): Entry[] {
    const headers = all.map(({ header }) => header);
    const shortened = withoutSharedParents(headers, settings.config.select !== undefined);
    const labels = new Map(
      all.map((column, at) => [
        column,
        column.config.header === undefined && !column.role ? shortened[at] : column.header,
      ]),
    );
    const facts = columns.map((column, at): ColumnFacts => {
      const steps = normalisePath(column.field.name).split('.');
      const words = wordsOfLabel(steps[steps.length - 1]);
      const profile = this.profileOf(column);
      return {
        word: words[words.length - 1].replace(/^[@_]+/, '').toLowerCase(),
        isWholeName: words.length === 1,
        depth: steps.length,
        isNamedByUser: this.isNamedByUser(column),
        logRole: column.role,
        hasChanged: this.changed.has(column),
        isFirst: at === 0,
        isLast: at + 1 === columns.length,
        isSparse: 2 * profile.filled < this.rows,
        profile,
      };
    });
    return prioritize(facts).map(({ role, priority }, at) => {
      const column = columns[at];
      const label = labels.get(column) as string;
      return {
        need: needOf(column, settings, 0),
        profile: facts[at].profile,
        role,
        priority: priority + (this.shown.has(column) ? ON_SCREEN_BONUS : 0),
        label,
        headerWidth: settings.config.hideHeader ? 0 : minHeaderWidth(label),
      };
    });
  }

  /**
   * Lays out a table that does not fit. If two different labels are cut to the same header, both get enough width to be
   * shown in full, and the layout is redone. `count` is the number of columns, including uninformative ones.
   */
  private layOutTight(entries: Entry[], count: number, settings: AutoFitSettings, request: AutoRequest): Layout {
    const layout = layOutByPriority(entries, count, settings, request);
    const seen = new Map<string, Entry>();
    const byColumn = new Map(entries.map((entry) => [entry.need.column, entry]));
    let isAmbiguous = false;
    for (const { column, header = '' } of settings.config.hideHeader ? [] : layout.slots) {
      const entry = byColumn.get(column) as Entry;
      const sameHeader = seen.get(header) ?? entry;
      seen.set(header, entry);
      for (const own of sameHeader.label === entry.label ? [] : [sameHeader, entry]) {
        const inFull = minHeaderWidth(own.label, true);
        isAmbiguous ||= inFull > own.headerWidth;
        own.headerWidth = inFull;
      }
    }
    return isAmbiguous ? this.layOutTight(entries, count, settings, request) : layout;
  }
}
