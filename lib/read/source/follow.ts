import { closeSync, fstatSync, openSync, statSync } from 'node:fs';
import { CHUNK_SIZE, type InputEvent, inputEvents, inputName, isLive, STANDARD_INPUT } from './inputs.js';
import { bytesAt } from './random-access.js';

const POLL_MS = 100;
/** A file that was truncated may be as long as before by the next look, but will hardly have these same bytes. */
const WITNESS_SIZE = 256;

/** What the last bytes before some place in a file were, by which to tell whether it has only grown since. */
class Witness {
  private readonly bytes: Buffer;

  constructor(
    private readonly descriptor: number,
    private readonly end: number,
  ) {
    this.bytes = this.read();
  }

  private read(): Buffer {
    return bytesAt(this.descriptor, Math.max(0, this.end - WITNESS_SIZE), Math.min(this.end, WITNESS_SIZE));
  }

  get holds(): boolean {
    return fstatSync(this.descriptor).size >= this.end && this.read().equals(this.bytes);
  }
}

export interface FollowListener {
  /** All that the file held has been read, for the first time. */
  onCaughtUp(): void;
  onRestart(message: string): void;
}

/** A regular file that may later be followed, as `tail -F` does. It is held open, so that a rotation meanwhile loses nothing. */
export class GrowingFile {
  private readonly first: Witness;

  private constructor(
    private readonly path: string,
    private descriptor: number,
  ) {
    this.first = new Witness(descriptor, fstatSync(descriptor).size);
  }

  static at(path: string): GrowingFile | undefined {
    try {
      return isLive([path]) ? undefined : new GrowingFile(path, path === STANDARD_INPUT ? 0 : openSync(path, 'r'));
    } catch {
      // Reading it will say what is wrong.
      return undefined;
    }
  }

  /** Whether it still starts with what it held when it was opened. */
  get hasOnlyGrown(): boolean {
    return this.first.holds;
  }

  /** Its bytes from the start, without end. Each time that it starts afresh it is a new input. */
  async *events({ onCaughtUp, onRestart }: FollowListener): AsyncGenerator<InputEvent> {
    const name = inputName(this.path);
    for (let caughtUp = onCaughtUp; ; caughtUp = () => {}) {
      const outcome = { cause: '' };
      yield* inputEvents(name, this.chunks(caughtUp, outcome));
      if (!outcome.cause) return;
      onRestart(`${name} was ${outcome.cause}`);
    }
  }

  private async *chunks(onCaughtUp: () => void, outcome: { cause: string }): AsyncGenerator<Buffer> {
    const { descriptor } = this;
    const { size: firstSize } = fstatSync(descriptor);
    let isCaughtUp = false;
    let witness = new Witness(descriptor, 0);
    for (let position = 0; witness.holds; ) {
      // Asked first, so that whatever was written before the rotation is read.
      const isReplaced = this.isReplaced();
      const chunk = bytesAt(
        descriptor,
        position,
        Math.min(CHUNK_SIZE, Math.max(0, fstatSync(descriptor).size - position)),
      );
      position += chunk.length;
      witness = chunk.length > 0 ? new Witness(descriptor, position) : witness;
      if (chunk.length > 0) yield chunk;
      if (!isCaughtUp && position >= firstSize) onCaughtUp();
      isCaughtUp ||= position >= firstSize;
      if (chunk.length === 0 && isReplaced) {
        this.descriptor = openSync(this.path, 'r');
        closeSync(descriptor);
        outcome.cause = 'replaced';
        return;
      }
      await new Promise((resolve) => setTimeout(resolve, chunk.length > 0 ? 0 : POLL_MS));
    }
    outcome.cause = 'truncated';
  }

  /** A logger goes on writing to the old file until it has begun the new one. */
  private isReplaced(): boolean {
    const named = this.path === STANDARD_INPUT ? undefined : statSync(this.path, { throwIfNoEntry: false });
    const held = fstatSync(this.descriptor);
    return !!named?.isFile() && named.size > 0 && (named.ino !== held.ino || named.dev !== held.dev);
  }
}
