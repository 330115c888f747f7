// Follows a growing file as `tail -F` does, starting again when it is truncated or replaced.
import { closeSync, fstatSync, openSync, statSync } from 'node:fs';
import { errorCode, Failure, reasonOf } from '../../base/failure.js';
import { CHUNK_SIZE, type InputEvent, inputEvents, inputName, isLive, STANDARD_INPUT } from './inputs.js';
import { bytesAt } from './random-access.js';

export const POLL_MS = 100;
/**
 * How many bytes a `Fingerprint` keeps. A truncated file may regrow to its old size between polls, but is unlikely to
 * repeat these bytes.
 */
const FINGERPRINT_BYTES = 256;

/** Remembers the last bytes before offset `end` in a file, to check later that the file has only been appended to. */
class Fingerprint {
  private readonly bytes: Buffer;

  constructor(
    private readonly descriptor: number,
    readonly end: number,
  ) {
    this.bytes = this.read();
  }

  private read(): Buffer {
    return bytesAt(this.descriptor, Math.max(0, this.end - FINGERPRINT_BYTES), Math.min(this.end, FINGERPRINT_BYTES));
  }

  get stillMatches(): boolean {
    return fstatSync(this.descriptor).size >= this.end && this.read().equals(this.bytes);
  }
}

/** Why a file is read from its start again. */
export type Restart = 'truncated' | 'replaced';

export interface FollowListener {
  /** Called once, when everything that the file held at the start has been read. */
  onCaughtUp(): void;
  /** Called when the file has been truncated or replaced, and is about to be read from its start. */
  onRestart(message: string): void;
}

/**
 * A regular file that may later be followed. It is held open, so that nothing is lost if it is rotated in the meantime.
 */
export class GrowingFile {
  private readonly first: Fingerprint;
  /** The bytes before `position`. */
  private latest: Fingerprint;

  private constructor(
    private readonly path: string,
    private descriptor: number,
  ) {
    this.first = new Fingerprint(descriptor, fstatSync(descriptor).size);
    this.latest = new Fingerprint(descriptor, 0);
  }

  /** Opens a file. Returns undefined if it is not a regular file or cannot be opened. */
  static at(path: string): GrowingFile | undefined {
    try {
      return isLive([path]) ? undefined : new GrowingFile(path, path === STANDARD_INPUT ? 0 : openSync(path, 'r'));
    } catch {
      // The error is reported later, when the file is read in the usual way.
      return undefined;
    }
  }

  /** True if the file appears to still hold what it held when it was opened. */
  get hasOnlyGrown(): boolean {
    return this.first.stillMatches;
  }

  get size(): number {
    return fstatSync(this.descriptor).size;
  }

  /** The offset of the next byte to read. */
  get position(): number {
    return this.latest.end;
  }

  seek(position: number): void {
    this.latest = new Fingerprint(this.descriptor, position);
  }

  bytesAt(position: number, length: number): Buffer {
    return bytesAt(this.descriptor, position, Math.min(length, Math.max(0, this.size - position)));
  }

  /** Returns the next bytes, which are none at the end of the file, or else why it is now at its start again. */
  next(): Buffer | Restart {
    if (!this.latest.stillMatches) {
      this.seek(0);
      return 'truncated';
    }
    // Check for rotation before reading, so that everything written before the rotation is still read.
    const isReplaced = this.isReplaced();
    const chunk = this.bytesAt(this.position, CHUNK_SIZE);
    if (chunk.length > 0) this.seek(this.position + chunk.length);
    return chunk.length === 0 && isReplaced && this.reopen() ? 'replaced' : chunk;
  }

  close(): void {
    if (this.path !== STANDARD_INPUT) closeSync(this.descriptor);
  }

  /** Opens the file that the path now names. Returns false if it has gone again. */
  private reopen(): boolean {
    const old = this.descriptor;
    try {
      this.descriptor = openSync(this.path, 'r');
    } catch (error) {
      if (errorCode(error) === 'ENOENT') return false;
      throw new Failure(`${this.path} was replaced by a file that cannot be read: ${reasonOf(error)}`);
    }
    closeSync(old);
    this.seek(0);
    return true;
  }

  /** Yields the file's bytes from its start, and keeps waiting for more. Each restart begins a new input. */
  async *events({ onCaughtUp, onRestart }: FollowListener): AsyncGenerator<InputEvent> {
    const name = inputName(this.path);
    for (let caughtUp = onCaughtUp; ; caughtUp = () => {}) {
      const outcome = { cause: '' };
      yield* inputEvents(name, this.chunks(caughtUp, outcome));
      if (!outcome.cause) return;
      onRestart(`${name} was ${outcome.cause}`);
    }
  }

  /** Yields chunks until the file is truncated or replaced, and then records which in `outcome.cause`. */
  private async *chunks(onCaughtUp: () => void, outcome: { cause: string }): AsyncGenerator<Buffer> {
    const firstSize = this.size;
    for (let isCaughtUp = false; ; ) {
      const next = this.next();
      if (typeof next === 'string') {
        outcome.cause = next;
        return;
      }
      if (next.length > 0) yield next;
      if (!isCaughtUp && this.position >= firstSize) onCaughtUp();
      isCaughtUp ||= this.position >= firstSize;
      await new Promise((resolve) => setTimeout(resolve, next.length > 0 ? 0 : POLL_MS));
    }
  }

  /**
   * True if the path now names a different, non-empty file. While the new file is empty, a logger may still be writing
   * to the old one.
   */
  private isReplaced(): boolean {
    const named = this.path === STANDARD_INPUT ? undefined : statSync(this.path, { throwIfNoEntry: false });
    const held = fstatSync(this.descriptor);
    return !!named?.isFile() && named.size > 0 && (named.ino !== held.ino || named.dev !== held.dev);
  }
}
