// Fresh memory costs more than all the work on it. So while no stage keeps anything, the kernel uses a few regions of its
// own in turn, and a chunk, its cells and its lines all lie there. A region is used again only on proof that nothing
// refers to it, and without that proof it is simply never used again.

/** Some of the kernel's memory, which is handed out from `top` on. */
export interface Region {
  readonly start: number;
  readonly end: number;
  top: number;
}

/**
 * Goes through the pipeline behind the last chunk of a slab, and so behind all that was made while that slab was the
 * latest. A stage that may have kept any of that marks it as in use.
 */
export class Checkpoint {
  isInUse = false;

  /** To be called once all that came before it is written out. */
  constructor(readonly release: () => void) {}
}

/** A source is no further ahead of its reader than this. If it seems so, its slabs are not reaching the reader as they are. */
const MAX_SLABS = 4;

function contains(slab: Buffer, chunk: Buffer): boolean {
  const offset = chunk.byteOffset - slab.byteOffset;
  return slab.buffer === chunk.buffer && offset >= 0 && offset < slab.length;
}

/** Which regions are free, and which slab of input each of the others has. */
export class RegionPool {
  /** Whether the latest checkpoint came through unmarked. A region taken at another time would only be lost. */
  isReusing = false;
  readonly free: Region[] = [];
  private slabs: { bytes: Buffer; region?: Region }[] = [];

  /** Where results go. */
  get latest(): Region | undefined {
    return this.slabs.at(-1)?.region;
  }

  add(bytes: Buffer, region?: Region): Buffer {
    this.slabs = [...this.slabs.slice(1 - MAX_SLABS), { bytes, region }];
    return bytes;
  }

  /** The checkpoint for the slabs before that of a chunk, if the chunk is the first of its own. */
  checkpointBefore(chunk: Buffer): Checkpoint | undefined {
    const count = this.slabs.findIndex(({ bytes }) => contains(bytes, chunk));
    if (count <= 0) return undefined;
    const regions = this.slabs.splice(0, count).flatMap(({ region }) => region ?? []);
    const checkpoint = new Checkpoint(() => {
      this.isReusing = !checkpoint.isInUse;
      if (this.isReusing) this.free.push(...regions);
    });
    return checkpoint;
  }
}
