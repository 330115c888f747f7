import { statSync } from 'node:fs';
import type { Batch } from '../../batch/batch.js';
import { compressionOf } from '../../read/source/compression/decompress.js';
import { GrowingFile, type Restart } from '../../read/source/follow.js';
import { STANDARD_INPUT } from '../../read/source/inputs.js';
import { type CombineContext, FileReader, type FileRows } from './file-reader.js';
import { seekLastRows } from './last-rows.js';

/** Parquet and Arrow files end in an index, so nothing is appended to them. */
const INDEXED_FILE = /^(?:PAR1|ARROW1\0)/;
const MAGIC_BYTES = 16;

/** One file under `--follow`: first the rows that it has, and then those that are added. It need not exist yet. */
export class FollowedFile {
  private readonly name: string;
  readonly reader: FileReader;
  private file: GrowingFile | undefined;
  /** False for a file that is read only once. */
  private canGrow = true;
  /** When the reader began to hold rows back, if it is doing so. */
  private heldSince: number | undefined;

  constructor(
    private readonly path: string,
    private readonly context: CombineContext,
  ) {
    this.reader = new FileReader(path, context);
    this.name = this.reader.name;
    this.file = GrowingFile.at(path);
  }

  get isOver(): boolean {
    return !this.canGrow || this.reader.hasFailed;
  }

  /** Yields the rows that the file has now. Given `tail`, it may skip any but the last so many that match. */
  async *backlog(tail: number | undefined): AsyncGenerator<FileRows> {
    const { file, reader, path, context } = this;
    if (!file && isAbsent(path)) return this.note('does not exist; waiting for it');
    const magic = file?.bytesAt(0, MAGIC_BYTES);
    if (!file || !magic || compressionOf(magic) || INDEXED_FILE.test(magic.toString('latin1'))) {
      this.canGrow = false;
      if (file) this.note('cannot be followed (it is compressed, Parquet or an Arrow file), so it is read once');
      return yield* reader.readAll();
    }
    yield* reader.push({ opens: this.name });
    const head = tail === undefined ? undefined : await seekLastRows(file, path, tail, context);
    if (head) reader.prime(head);
    // Reading stops at the present size, since a busy file may never be caught up with.
    for (const { size } = file; file.position < size && !this.isOver; ) {
      const next = file.next();
      yield* this.read(next);
      if (typeof next === 'string' || next.length === 0) break;
      await new Promise(setImmediate);
    }
    yield* reader.flush();
  }

  /** Yields the rows of the next bytes that have been added. Returns false if there were none. */
  *poll(): Generator<Batch, boolean> {
    const { reader } = this;
    const batchesOf = (all: Iterable<FileRows>): Batch[] => Array.from(all, ({ batch }) => batch);
    if (!this.file) {
      this.file = GrowingFile.at(this.path);
      if (this.file) yield* batchesOf(reader.push({ opens: this.name }));
      return !!this.file;
    }
    const next = this.file.next();
    yield* batchesOf(this.read(next));
    const { maxWaitMs } = reader;
    this.heldSince = maxWaitMs === undefined ? undefined : (this.heldSince ?? performance.now());
    if (performance.now() - (this.heldSince ?? Infinity) >= (maxWaitMs ?? 0)) {
      this.heldSince = undefined;
      yield* batchesOf(reader.flushEarly());
    }
    return next.length > 0;
  }

  close(): void {
    this.file?.close();
  }

  private read(next: Buffer | Restart): Iterable<FileRows> {
    if (typeof next !== 'string') return next.length > 0 ? this.reader.push(next) : [];
    this.note(`was ${next}`);
    return this.reader.push({ opens: this.name });
  }

  private note(text: string): void {
    this.context.settings.host.reporter.note(`${this.name} ${text}`);
  }
}

function isAbsent(path: string): boolean {
  try {
    return path !== STANDARD_INPUT && !statSync(path, { throwIfNoEntry: false });
  } catch {
    return false;
  }
}
