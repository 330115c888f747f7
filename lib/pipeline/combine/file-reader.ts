import { Failure } from '../../base/failure.js';
import { Batch, byRank, WAKE_UP } from '../../batch/batch.js';
import type { Field } from '../../batch/column.js';
import type { Fields } from '../../batch/fields.js';
import { rowsWhere } from '../../batch/gather.js';
import { TURN } from '../../batch/stage.js';
import { type Settings, withHost } from '../../options/settings.js';
import type { Reporter } from '../../read/contract.js';
import { type Findings, NO_MARGINS } from '../../read/findings.js';
import type { ReadStage } from '../../read/read-stage.js';
import { type InputEvent, inputName, readFiles } from '../../read/source/inputs.js';
import type { LogStage } from '../../shape/log/log-stage.js';
import { RunState } from '../run-state.js';
import { readStage, shapingOf } from '../wiring.js';

/** Some consecutive rows of one file. */
export interface FileRows {
  /** The rows that passed the log filters, with their virtual columns. */
  batch: Batch;
  /** The batch as it was read. */
  whole: Batch;
  /** For each row of `batch`, its number in `whole`. */
  kept: readonly number[];
}

/** What the files of one run share. */
export interface CombineContext {
  settings: Settings;
  run: RunState;
  /** The column registry, through which columns with the same name line up. */
  fields: Fields;
  /** The `--key` column, which may be a virtual one. */
  key?: string;
}

/** Many files are open at once, so each is read in smaller chunks than usual, which keeps the peak memory down. */
const CHUNK_BYTES = 128 * 1024;
/** A reader may hold rows back at several levels, such as encoding, format and record. Each flush releases one. */
const MAX_FLUSHES = 4;

/** Reads one of several files that are open at once, in its own format and with its own log roles. */
export class FileReader {
  readonly name: string;
  readonly findings: Findings;
  /** True while reading the start of the file only to learn its format and header. */
  private isPriming = false;
  private hasLineNumbers = true;
  private readonly read: ReadStage;
  private readonly log: LogStage | undefined;
  /**
   * The shared field for each of this file's. A reader cannot use the shared registry itself, because it takes back the
   * latest fields when a record turns out to be bad.
   */
  private readonly sharedFields = new Map<Field, Field>();
  private readonly nameCounts = new Map<string, number>();

  constructor(
    readonly path: string,
    private readonly context: CombineContext,
  ) {
    const { settings, key } = context;
    const { reporter } = settings.host;
    const name = inputName(path);
    const run = new RunState(context.run.kernel);
    const reportingAs = (reword: (message: string) => string): Settings => {
      const relay = (level: keyof Reporter) => (message: string) => {
        if (level === 'fail' || !this.isPriming) reporter[level](reword(message));
      };
      return withHost(settings, { reporter: { note: relay('note'), warn: relay('warn'), fail: relay('fail') } });
    };
    const withoutFalseLine = (message: string): string =>
      this.hasLineNumbers || !message.startsWith(name)
        ? message
        : name + message.slice(name.length).replace(/^:\d+/, '');
    this.name = name;
    this.findings = run.findings;
    this.read = readStage(reportingAs(withoutFalseLine), run, {
      margins: NO_MARGINS,
      sink: context.run.plainLines,
      needed: (columns) => columns,
      rowsWanted: settings.config.follow ? 'now' : 'last',
    });
    this.log = shapingOf(
      reportingAs((message) => `${name}: ${message}`),
      run,
      key,
    ).logStage();
    context.run.fileReaders.push(this);
  }

  /** True if an error has stopped the reading. */
  get hasFailed(): boolean {
    return this.read.done;
  }

  /** True if the reading of the other files must stop too. */
  get endsRun(): boolean {
    return this.hasFailed && this.context.settings.config.onError === 'stop';
  }

  /** See `Stage.maxWaitMs`. */
  get maxWaitMs(): number | undefined {
    return this.read.maxWaitMs;
  }

  push(event: InputEvent): Iterable<FileRows> {
    return this.rowsOf(this.read.push(event));
  }

  flushEarly(): Iterable<FileRows> {
    return this.rowsOf(this.read.flushEarly());
  }

  /** Yields all the whole rows that are being held back for more input. */
  *flush(): Generator<FileRows> {
    for (let count = 0; count < MAX_FLUSHES && this.maxWaitMs !== undefined; count++) yield* this.flushEarly();
  }

  /** Learns the format and header from the first lines of a file whose middle will be skipped, and drops their rows. */
  prime(head: Buffer): void {
    this.isPriming = true;
    for (const _ of this.push(head));
    for (const _ of this.flush());
    this.isPriming = this.hasLineNumbers = false;
  }

  /** Reads the whole file once. */
  async *readAll(): AsyncGenerator<FileRows> {
    try {
      for await (const event of readFiles([this.path], () => Buffer.allocUnsafeSlow(CHUNK_BYTES))) {
        yield* this.push(event);
        if (this.hasFailed) break;
      }
      yield* this.rowsOf(this.read.end());
    } finally {
      this.read.dispose();
    }
    const { run, settings } = this.context;
    run.fileReaders.splice(run.fileReaders.indexOf(this), 1);
    try {
      this.log?.end();
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      settings.host.reporter.fail(`${this.name}: ${error.message}`);
    }
  }

  abandon(): void {
    this.read.abandon();
    this.log?.abandon();
  }

  private *rowsOf(batches: Iterable<Batch>): Generator<FileRows> {
    const { log } = this;
    for (const own of batches) {
      if (own === WAKE_UP && !this.isPriming) yield { batch: own, whole: own, kept: [] };
      if (own === TURN || own.rows + own.columns.length === 0 || this.isPriming) continue;
      const columns = own.columns.map((column) => column.as(this.sharedField(column.field)));
      const whole = new Batch(own.rows, columns.sort(byRank));
      this.shareFindings();
      for (const batch of log?.push(whole) ?? [whole])
        yield { batch, whole, kept: log?.keptRows ?? rowsWhere(whole.rows, () => true) };
    }
  }

  private sharedField(field: Field): Field {
    if (field.hidden) return field;
    let shared = this.sharedFields.get(field);
    if (!shared) {
      const occurrence = this.nameCounts.get(field.name) ?? 0;
      this.nameCounts.set(field.name, occurrence + 1);
      shared = this.context.fields.named(field.name, occurrence);
      this.sharedFields.set(field, shared);
    }
    shared.declared ||= field.declared;
    if (field.partition) shared.partition = field.partition;
    return shared;
  }

  /** Later stages see all the files as one input, which is typed only if every file is. */
  private shareFindings(): void {
    const [own, all] = [this.findings, this.context.run.findings];
    if (!all.detection || !own.isTyped) all.detection = own.detection;
    all.isProvisional ||= own.isProvisional;
    all.addStoredFields(own.storedFields.values());
    all.mayHaveMoreSchemas ||= own.mayHaveMoreSchemas;
    for (const field of own.bannerFields) all.bannerFields.add(this.sharedField(field));
  }
}
