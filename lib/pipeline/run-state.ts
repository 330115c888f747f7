import { Kernel } from '../kernel/kernel.js';
import { Findings } from '../read/findings.js';
import { Overview } from '../shape/describe/peek.js';
import type { PlainLines } from '../shape/log/plain-lines.js';
import type { RowCounts } from '../shape/slice.js';
import type { Guess } from '../value/meaning/sample.js';

/**
 * Everything that changes while one table is read and shown; `Settings` holds what does not. Each field has one writer,
 * named below. Other stages get a read-only view, such as `TableRun`.
 */
export class RunState {
  /** What the input says besides its rows, such as its format and title. Written by `ReadStage`. */
  readonly findings = new Findings();
  /** How many rows were read, passed the filter and were skipped. Written by `Shaping`. */
  readonly counts: RowCounts = { read: 0, total: 0, skipped: 0 };
  /** The inferred type of each column that needed one, by name. Written by `Interpreter`. */
  readonly meanings = new Map<string, Guess>();
  /** The size and the types of the whole table. Written by `Peek`. */
  readonly overview = new Overview();
  /** The lines among a log's records, if the table shows them in place. `ReadStage` adds them, `Interleaver` takes them. */
  plainLines: PlainLines | undefined;

  /** The readers of merged or followed files that have not ended. Written by `FileReader`. */
  readonly fileReaders: { abandon(): void }[] = [];

  /** The kernel alone writes its memory. A second run over the same input may reuse the first run's kernel. */
  constructor(readonly kernel = new Kernel()) {}
}
