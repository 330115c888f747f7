import { plural } from '../base/failure.js';
import type { Field } from '../batch/column.js';
import type { PathTree } from '../value/schema/path-tree.js';
import type { ArrowField } from './arrow/arrays.js';
import type { Detection } from './detect/detection.js';

/** The most skipped lines that are quoted to the user. Any further ones are only counted. */
const MAX_QUOTED_LINES = 20;
export const VALUE_SEPARATOR = ' · ';

/** What reading discovers besides the rows, for later stages and for `--explain`. */
export class Findings {
  /** The caption to print above the table. */
  title: string | undefined;
  /** The path and the values of a wrapper, if the title is made of them. A terminal may show only some. */
  titleParts: { preface: string | undefined; parts: readonly string[] } | undefined;
  /** The caption lines to print below the table. */
  readonly below: string[] = [];
  /** The number of the latest input, counting from 0. */
  input = 0;
  /** The name of the file that the latest rows came from, for the column `_file`. */
  fileName = 'input';
  /** The text encoding of the latest input. */
  encoding: string | undefined;
  /** How the latest input is read, and whether a flag, the file name or the content decided that. */
  detection: (Detection & { by: 'flag' | 'name' | 'content' }) | undefined;

  /**
   * True if the text being read may prove to be a banner before the real records, such as a server's start-up messages
   * before its JSON log. Its header then may not list every column.
   */
  isProvisional = false;
  /** True if a second Arrow stream or Parquet file, with other columns, may follow in the same input. */
  mayHaveMoreSchemas = false;
  /** The columns that came from text which proved to be a start-up banner (see `isProvisional`). */
  readonly bannerFields = new Set<Field>();
  /** The columns of Arrow and Parquet inputs by name, with their stored types, for Arrow output to keep. */
  readonly storedFields = new Map<string, ArrowField>();

  /** Of several columns with one name, the first is kept. */
  addStoredFields(fields: Iterable<ArrowField>): void {
    for (const field of fields) if (!this.storedFields.has(field.name)) this.storedFields.set(field.name, field);
  }

  /**
   * Under `--schema` and `--peek`, the paths that a reader knows apart from any rows: a stored schema, or those of a
   * large JSON document. The stage for that flag removes each tree, before it looks at the rows that follow.
   */
  readonly pathTrees: PathTree[] = [];
  /** The number of values read so far from such documents. */
  documentValues = 0;

  /** True if the input distinguishes numbers from strings, as JSON and JavaScript objects do and CSV does not. */
  get isTyped(): boolean {
    return this.detection?.isTyped ?? !this.detection;
  }

  /** Where the latest batches were read. `lines` is the range of lines that a batch took up, with its end excluded. */
  readonly recentBatches: { firstRow: number; rows: number; name: string; lines?: [number, number] }[] = [];

  /**
   * Returns where a row of the run is, such as `data.csv:12`. If its batch has blank lines or records of several lines,
   * the result is the range that it must lie in. Rows count from 0.
   */
  readonly locate = (row: number): string => {
    const batch = this.recentBatches.findLast(({ firstRow }) => firstRow <= row);
    const spare = batch?.lines ? batch.lines[1] - batch.lines[0] - batch.rows : -1;
    if (!batch?.lines || spare < 0) return `row ${row + 1}`;
    const line = batch.lines[0] + row - batch.firstRow;
    return `${batch.name}:${line}${spare > 0 ? `-${line + spare}` : ''}`;
  };
}

/** Whether the output can show a caption above the table, and below it. */
export interface Margins {
  above: boolean;
  below: boolean;
}

export const NO_MARGINS: Margins = { above: false, below: false };

/**
 * Routes input text that is not a row, so that it is never lost silently. It goes above the table, below it, or into a
 * note.
 */
export class Captions {
  private hasRows = false;
  private count = 0;
  /** The start of the title, if `preface` gave it. */
  private prefaceText: string | undefined;

  /** `note` prints a note on standard error. Its `line` is the input line that the note refers to. */
  constructor(
    private readonly findings: Findings,
    private readonly margins: Margins,
    private readonly note: (message: string, line?: number) => void,
  ) {}

  /** Records that the first row has been emitted. After that it is too late to set a title. */
  rowsBegan(): void {
    this.hasRows = true;
  }

  /** Shows lines at the top of the title, and leaves room for the input's own. Without a title they are not shown. */
  preface(lines: readonly string[]): void {
    if (this.hasRoomAbove && this.prefaceText === undefined) this.findings.title = this.prefaceText = lines.join('\n');
  }

  private setTitle(text: string): void {
    this.findings.title = this.prefaceText === undefined ? text : `${this.prefaceText}\n${text}`;
  }

  /** Uses the lines before an input's rows as the title. If a title cannot be shown, reports them as skipped. */
  title(lines: readonly string[], firstLine?: number): void {
    if (lines.length === 0) return;
    if (this.hasRoomAbove) this.setTitle(lines.join('\n'));
    else for (const [at, text] of lines.entries()) this.add(text, at === 0 ? firstLine : undefined, false);
  }

  /** Shows text that describes the input, rather than quoting it, as the title if possible and otherwise as a note. */
  describe(parts: readonly string[]): void {
    const text = parts.join(VALUE_SEPARATOR);
    if (this.hasRoomAbove) this.findings.titleParts = { preface: this.prefaceText, parts };
    if (this.hasRoomAbove) this.setTitle(text);
    else this.note(text);
  }

  private get hasRoomAbove(): boolean {
    return this.margins.above && !this.hasRows && this.findings.title === this.prefaceText;
  }

  /**
   * Records a skipped line from among or after the rows. It is shown below the table if possible, or else as a note.
   */
  addSkipped(text: string, line?: number): void {
    this.add(text, line, this.margins.below);
  }

  private add(text: string, line: number | undefined, isShown: boolean): void {
    if (++this.count > MAX_QUOTED_LINES) return;
    if (isShown) this.findings.below.push(text);
    else this.note(`passed over: ${text}`, line);
  }

  /**
   * Reports how many skipped lines were not quoted. If no table was produced (`hasTable` is false), the pending
   * captions are printed as notes instead.
   */
  finish(hasTable: boolean): void {
    const { findings } = this;
    const overflow = `${plural(this.count - MAX_QUOTED_LINES, 'more line')} passed over`;
    if (this.count > MAX_QUOTED_LINES && this.margins.below) findings.below.push(`… and ${overflow}`);
    else if (this.count > MAX_QUOTED_LINES) this.note(overflow);
    this.count = 0;
    if (hasTable) return;
    const title = this.prefaceText === undefined ? findings.title : findings.title?.split('\n');
    for (const text of [title ?? [], findings.below.splice(0)].flat()) this.note(text);
    findings.title = undefined;
  }
}
