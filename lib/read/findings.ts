import { plural } from '../base/failure.js';
import type { Field } from '../batch/column.js';
import type { Detection } from './detect/detection.js';

/** Of the lines that are passed over after the title, this many are quoted and the rest counted. */
const MAX_QUOTED = 20;

/** What reading finds out besides the rows, for the stages that follow and for `--explain`. */
export class Findings {
  /** Text for above the table, and for under it. */
  title: string | undefined;
  readonly below: string[] = [];
  /** How the latest input is read. */
  encoding: string | undefined;
  detection: (Detection & { by: 'flag' | 'name' | 'content' }) | undefined;

  /** What is being read may be a mere banner before records, so its header does not name every column. */
  isProvisional = false;
  /** Another stream, with other columns, may follow in the same input. */
  mayHaveMoreSchemas = false;
  /** The columns of text that proved to be such a banner. */
  readonly bannerFields = new Set<Field>();

  /** True if the rows tell numbers from text, as JSON and JavaScript objects do and CSV does not. */
  get isTyped(): boolean {
    return this.detection?.isTyped ?? !this.detection;
  }
}

/** Where the output has a place for text that is no row. */
export interface Margins {
  above: boolean;
  below: boolean;
}

export const NO_MARGINS: Margins = { above: false, below: false };

/** Sees to it that text which is no row is never lost silently: it goes above the table, under it, or in a note. */
export class Captions {
  private hasRows = false;
  private count = 0;

  /** `note` takes a message, and the line that it is about. */
  constructor(
    private readonly findings: Findings,
    private readonly margins: Margins,
    private readonly note: (message: string, line?: number) => void,
  ) {}

  /** From here on it is too late for a title. */
  rowsBegan(): void {
    this.hasRows = true;
  }

  /** Text that stands before the rows of an input. */
  title(lines: readonly string[], firstLine?: number): void {
    if (lines.length === 0) return;
    if (this.hasRoomAbove) this.findings.title = lines.join('\n');
    else for (const [at, text] of lines.entries()) this.add(text, at === 0 ? firstLine : undefined, false);
  }

  /** A title that is not from the input, but about it. */
  tell(text: string): void {
    if (this.hasRoomAbove) this.findings.title = text;
    else this.note(text);
  }

  private get hasRoomAbove(): boolean {
    return this.margins.above && !this.hasRows && this.findings.title === undefined;
  }

  /** Text among the rows, or after them. */
  passOver(text: string, line?: number): void {
    this.add(text, line, this.margins.below);
  }

  private add(text: string, line: number | undefined, isShown: boolean): void {
    if (++this.count > MAX_QUOTED) return;
    if (isShown) this.findings.below.push(text);
    else this.note(`passed over: ${text}`, line);
  }

  /** Says what is still unsaid. Without `hasTable`, nothing has a margin to stand in. */
  finish(hasTable: boolean): void {
    const { findings } = this;
    const rest = `${plural(this.count - MAX_QUOTED, 'more line')} passed over`;
    if (this.count > MAX_QUOTED && this.margins.below) findings.below.push(`… and ${rest}`);
    else if (this.count > MAX_QUOTED) this.note(rest);
    this.count = 0;
    if (hasTable) return;
    for (const text of [findings.title ?? [], findings.below.splice(0)].flat()) this.note(text);
    findings.title = undefined;
  }
}
