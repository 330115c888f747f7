// Reuses kernel memory for streamed input, because fresh memory costs more than all the work done on it.
// Input is read into large buffers called slabs. As long as no stage retains data, slabs are placed in a few regions of
// kernel memory in rotation, along with the cells and output lines made from them. A region is reused only after a
// `Checkpoint` proves that nothing refers to it. Without that proof it is never reused.

/** A range of addresses in kernel memory. `top` is the first address that has not been allocated yet. */
export interface Region {
  readonly start: number;
  readonly end: number;
  top: number;
}

/**
 * A marker that follows the last chunk of a slab through the pipeline, and so follows everything that was made while
 * that slab was current. A stage that may have retained any of that data sets `isInUse`.
 */
export class Checkpoint {
  isInUse = false;

  /** `release` must be called once everything ahead of the checkpoint has been written out. */
  constructor(readonly release: () => void) {}
}

/**
 * The most slabs that are tracked. A source never gets further ahead of its reader than this, so a longer list would
 * mean that the slabs are not reaching the reader unchanged.
 */
const MAX_SLABS = 4;

function contains(slab: Buffer, chunk: Buffer): boolean {
  const offset = chunk.byteOffset - slab.byteOffset;
  return slab.buffer === chunk.buffer && offset >= 0 && offset < slab.length;
}

/** Tracks which regions are free, and which slab of input is in each of the others. */
export class RegionPool {
  /**
   * True if no stage marked the latest checkpoint as in use. Slabs are placed in regions only while this is true, since
   * otherwise a region would never be freed.
   */
  isReusing = false;
  /** True while no result may be placed in a region. */
  isClosed = false;
  readonly free: Region[] = [];
  private slabs: { bytes: Buffer; region?: Region }[] = [];
  /** Set while a stage makes many batches without reading any input. Its `region` then takes the place of the slab's. */
  private working: { region?: Region } | undefined;

  /** True if the source sends checkpoints, so that the pipeline's last stream releases them. */
  get hasCheckpoints(): boolean {
    return this.slabs.length > 0;
  }

  /** The region of the newest slab, where jobs put their results. Undefined if that slab is not in a region. */
  get latest(): Region | undefined {
    return this.isClosed ? undefined : (this.working ?? this.slabs.at(-1))?.region;
  }

  get isWorking(): boolean {
    return this.working !== undefined;
  }

  /** Starts tracking a slab, and returns it. */
  add(bytes: Buffer, region?: Region): Buffer {
    this.slabs = [...this.slabs.slice(1 - MAX_SLABS), { bytes, region }];
    return bytes;
  }

  /**
   * If `chunk` is the first chunk of a new slab, returns a checkpoint that frees the regions of all earlier slabs.
   * Otherwise returns undefined.
   */
  checkpointBefore(chunk: Buffer): Checkpoint | undefined {
    const count = this.slabs.findIndex(({ bytes }) => contains(bytes, chunk));
    if (count <= 0) return undefined;
    return this.checkpointFor(this.slabs.splice(0, count));
  }

  /** Returns a checkpoint that frees the working region, and replaces that by `next`, or if there is none, stops using one. */
  changeWorkingRegion(next?: { region?: Region }): Checkpoint {
    const checkpoint = this.checkpointFor(this.working ? [this.working] : []);
    this.working = next;
    return checkpoint;
  }

  private checkpointFor(holders: readonly { region?: Region }[]): Checkpoint {
    const regions = holders.flatMap(({ region }) => region ?? []);
    const checkpoint = new Checkpoint(() => {
      this.isReusing = !checkpoint.isInUse;
      if (this.isReusing) this.free.push(...regions);
    });
    return checkpoint;
  }
}
