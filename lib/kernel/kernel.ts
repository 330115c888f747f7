// The kernel runs the hot loops in WebAssembly. This folder has these parts:
// - kernel.ts owns the WebAssembly memory, and regions.ts decides when parts of that memory can be reused.
// - assembly/ is the AssemblyScript source of the loops. built.ts holds the binary, and loops.ts instantiates it.
// - jobs/ has the functions that other code calls. Each copies its arrays in, runs some loops and returns arrays.
// - constants/ has the numbers that the TypeScript and the AssemblyScript share.
// The kernel may decline any job. The caller then runs its fallback: TypeScript code that gives the same result.
import { type Instance, instantiate, type LoopCallback, type Loops } from './loops.js';
import { type Region, RegionPool } from './regions.js';

const PAGE_BYTES = 1 << 16;
const MIB = 1 << 20;
/** Padding after each allocation. The loops read and write whole vectors, so they can overrun their data this far. */
const SLACK_BYTES = 48;
/** For less input than this, the fallbacks finish about as soon as the kernel would, so the kernel is not started. */
const MIN_WORK_BYTES = 128 * 1024;
/** Scratch memory is reset between jobs once it passes this size, so that the part in use stays in the CPU cache. */
const SCRATCH_RESET_BYTES = 4 * MIB;
/** WebAssembly memory never shrinks, so a job that needs more scratch memory than this is declined. */
const MAX_SCRATCH_BYTES = 40 * MIB;
const REGION_COUNT = 6;
const REGION_BYTES = 8 * MIB;
/** A region without a slab is changed once this much of it is used, so that the memory in use stays small. */
const WORKING_REGION_BYTES = MIB;

/** Thrown when a job exhausts the scratch memory. `Kernel.run` catches it and declines the job. */
class OutOfScratch extends Error {}

/** Records that the bytes from `offset` to `end` of an ArrayBuffer have a copy in kernel memory, at `address`. */
interface Copy {
  offset: number;
  end: number;
  address: number;
}

/** Allocates `size` bytes in a region, aligned to 16. Returns their address, or undefined if they do not fit. */
function allocateIn(region: Region | undefined, size: number): number | undefined {
  if (!region) return undefined;
  const address = (region.top + 15) & ~15;
  if (address + size + SLACK_BYTES > region.end) return undefined;
  region.top = address + size + SLACK_BYTES;
  return address;
}

/**
 * Runs the WebAssembly jobs of one table, and owns their memory. Jobs take arrays and return arrays, and an address is
 * valid only during its job. So no other table can see or corrupt this memory, and any job can be declined.
 */
export class Kernel {
  /** The function that a running loop reaches through `ask` (assembly/host.ts). Set it before running such a loop. */
  callback: LoopCallback = () => 0;
  readonly pool = new RegionPool();
  private instance: Instance | undefined;
  private isOpened = false;
  /** The total size of all jobs so far, including the declined ones. */
  private offeredBytes = 0;
  /** A view of the whole WebAssembly memory. */
  private bytes: Buffer = Buffer.alloc(0);
  private resultsAddress = 0;
  private scratch: Region = { start: 0, end: 0, top: 0 };
  private hasRegions = false;
  /** The arrays that already have a copy in scratch memory, so that `addressOf` need not copy them again. */
  private readonly copies = new Map<ArrayBufferLike, Copy>();

  /** Jobs are declined until their sizes add up to `minWorkBytes`. */
  constructor(private readonly minWorkBytes = MIN_WORK_BYTES) {}

  /** True if every job runs in WebAssembly, however small. Tests set this. */
  get runsEveryJob(): boolean {
    return this.minWorkBytes === 0;
  }

  /**
   * Runs a job over about `size` bytes and returns its result. Returns undefined if the job is declined, in which case
   * the caller must use its fallback.
   */
  run<T>(size: number, job: (loops: Loops) => T | undefined): T | undefined {
    this.offeredBytes += size;
    if (!this.isOpened && this.offeredBytes >= this.minWorkBytes) this.open();
    if (!this.instance) return undefined;
    const { scratch } = this;
    if (scratch.top - scratch.start > SCRATCH_RESET_BYTES) {
      this.copies.clear();
      scratch.top = scratch.start;
    }
    try {
      return job(this.instance);
    } catch (error) {
      if (error instanceof OutOfScratch) return undefined;
      throw error;
    }
  }

  private open(): void {
    this.isOpened = true;
    this.instance = instantiate((first, second, third) => this.callback(first, second, third));
    if (!this.instance) return;
    const start = this.instance.firstFree.value;
    this.resultsAddress = this.instance.results.value;
    this.scratch = { start, end: start + MAX_SCRATCH_BYTES, top: start };
    this.growTo(start);
  }

  /**
   * Grows the memory to at least `size` bytes. Growing detaches every existing view of the memory, so `allocateSlab`
   * grows it to its final size before any view is handed out.
   */
  private growTo(size: number): void {
    const { memory } = this.instance as Instance;
    memory.grow(Math.ceil((size - memory.buffer.byteLength) / PAGE_BYTES));
    this.bytes = Buffer.from(memory.buffer);
  }

  /**
   * Returns a slab: a buffer to read input into, placed in a reusable region if one is free. The caller must send the
   * checkpoints of `pool` down the pipeline, or no region is ever reused.
   */
  allocateSlab(size: number): Buffer {
    const region = this.takeRegion();
    if (!region) return this.pool.add(Buffer.allocUnsafeSlow(size));
    const address = allocateIn(region, size) as number;
    return this.pool.add(this.bytes.subarray(address, address + size), region);
  }

  /**
   * Yields `batches` with checkpoints among them, so that memory is reused while no input is being read, as when sorted
   * rows come out. Between two batches, their maker must hold nothing that a job has placed in a region.
   */
  *reusingRegions<T>(batches: Iterable<T>): Generator<T> {
    const { pool } = this;
    if (!pool.hasCheckpoints) return yield* batches;
    try {
      for (const batch of batches) {
        yield batch;
        const region = pool.isWorking ? pool.latest : undefined;
        if (region && region.top - region.start < WORKING_REGION_BYTES) continue;
        yield pool.changeWorkingRegion({ region: this.takeRegion() }) as T;
      }
      yield pool.changeWorkingRegion() as T;
    } finally {
      pool.changeWorkingRegion();
    }
  }

  /** Returns an empty region, or undefined if regions are not being reused or none is free. */
  private takeRegion(): Region | undefined {
    const { pool } = this;
    // A long input gains from the regions even if no job is run on it.
    if (pool.isReusing && !this.isOpened) this.open();
    if (pool.isReusing && this.instance && !this.hasRegions) {
      this.hasRegions = true;
      this.growTo(this.scratch.end + REGION_COUNT * REGION_BYTES);
      for (let start = this.scratch.end; pool.free.length < REGION_COUNT; start += REGION_BYTES)
        pool.free.push({ start, end: start + REGION_BYTES, top: start });
    }
    const region = pool.isReusing ? pool.free.pop() : undefined;
    if (region) region.top = region.start;
    return region;
  }

  /**
   * Returns a zeroed buffer for data that is made from the current batch. It is placed in the current region if it fits
   * there, so that a long stream does not pile up buffers for the garbage collector.
   */
  allocateForBatch(size: number): Buffer {
    const address = allocateIn(this.pool.latest, size);
    return address === undefined ? Buffer.alloc(size) : this.bytes.subarray(address, address + size).fill(0);
  }

  /** Concatenates chunks that total `size` bytes. The result is placed in the current region if it fits there. */
  concat(chunks: readonly Buffer[], size: number): Buffer {
    const address = allocateIn(this.pool.latest, size);
    if (address === undefined) return Buffer.concat(chunks, size);
    chunks.reduce((to, chunk) => to + chunk.copy(this.bytes, to), address);
    return this.bytes.subarray(address, address + size);
  }

  /** Allocates `size` bytes of scratch memory for the current job, and returns their address. */
  allocate(size: number): number {
    const address = allocateIn(this.scratch, size);
    if (address === undefined) throw new OutOfScratch();
    if (this.scratch.top > this.bytes.length)
      this.growTo(Math.min(this.scratch.end, this.scratch.top + SCRATCH_RESET_BYTES));
    return address;
  }

  /**
   * Allocates `size` bytes for a result that the job will export, and returns their address. The current region is
   * preferred to scratch memory, because a result there can be exported without a copy.
   */
  allocateResult(size: number): number {
    return allocateIn(this.pool.latest, size) ?? this.allocate(size);
  }

  /** Shrinks the latest allocation so that it ends at the address `end`. */
  trim(end: number): void {
    (end < this.scratch.end ? this.scratch : (this.pool.latest as Region)).top = end + SLACK_BYTES;
  }

  /** Copies an array into kernel memory and returns the address of the copy, which the job may modify. */
  copyIn(array: ArrayBufferView, address = this.allocate(array.byteLength)): number {
    this.bytes.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), address);
    return address;
  }

  /**
   * Returns the address of an array in kernel memory, copying it in unless it is there already. The array must be
   * immutable, as those of a batch are, because a recent copy is reused.
   */
  addressOf(array: ArrayBufferView): number {
    const { buffer, byteOffset: offset } = array;
    if (buffer === this.bytes.buffer) return offset;
    const end = offset + array.byteLength;
    const known = this.copies.get(buffer);
    if (known && offset >= known.offset && end <= known.end) return known.address + offset - known.offset;
    const address = this.copyIn(array);
    this.copies.set(buffer, { offset, end, address });
    return address;
  }

  /**
   * Returns the bytes between two addresses: a view if they are in a region, otherwise a copy. The caller must not
   * modify the result.
   */
  exportBuffer(start: number, end: number): Buffer {
    if (start >= this.scratch.end) return this.bytes.subarray(start, end);
    const copy = Buffer.allocUnsafeSlow(end - start);
    this.bytes.copy(copy, 0, start, end);
    this.copies.set(copy.buffer, { offset: 0, end: end - start, address: start });
    return copy;
  }

  /**
   * Copies the bytes between two addresses over the start of `array`. The array must not be passed to a job afterwards,
   * because `addressOf` could return a stale copy of it.
   */
  overwrite(array: ArrayBufferView, start: number, end: number): void {
    this.bytes.copy(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), 0, start, end);
  }

  /** Like `exportBuffer`, but returns a plain Uint8Array, because `slice` on a Buffer does not copy. */
  exportBytes(start: number, count: number): Uint8Array {
    const { buffer, byteOffset } = this.exportBuffer(start, start + count);
    return new Uint8Array(buffer, byteOffset, count);
  }

  exportInts(start: number, count: number): Int32Array {
    const { buffer, byteOffset } = this.exportBuffer(start, start + 4 * count);
    return new Int32Array(buffer, byteOffset, count);
  }

  exportDoubles(start: number, count: number): Float64Array {
    const { buffer, byteOffset } = this.exportBuffer(start, start + 8 * count);
    return new Float64Array(buffer, byteOffset, count);
  }

  /** Like `allocateResult`, but fills the bytes with zeros. */
  allocateZeroed(size: number): number {
    const address = this.allocateResult(size);
    this.bytes.fill(0, address, address + size);
    return address;
  }

  /** Writes ASCII text at an address, and returns its length. */
  writeAscii(address: number, text: string): number {
    return this.bytes.write(text, address, 'latin1');
  }

  /** True if an array is a view of kernel memory, which may be reused once no stage says that it keeps anything. */
  owns({ buffer }: ArrayBufferView): boolean {
    return buffer === this.bytes.buffer;
  }

  /** Calls `work` with the regions closed, so that what its jobs return may be kept for any length of time. */
  outsideRegions<T>(work: () => T): T {
    const { isClosed } = this.pool;
    this.pool.isClosed = true;
    try {
      return work();
    } finally {
      this.pool.isClosed = isClosed;
    }
  }

  /** Decodes the UTF-8 between two addresses. */
  text(start: number, end: number): string {
    return this.bytes.toString('utf8', start, end);
  }

  /** Returns an extra result of the last loop: the value that it stored with `setResult(index, value)`. */
  extraResult(index: number): number {
    return this.bytes.readInt32LE(this.resultsAddress + 4 * index);
  }
}
