import { type Answerer, type Instance, instantiate, type Loops } from './loops.js';
import { type Region, RegionPool } from './regions.js';

const PAGE = 1 << 16;
const MIB = 1 << 20;
/** The loops read and write whole vectors, and so up to this far past their data. */
const SLACK = 48;
/** The twins are done with this many bytes about as soon as the kernel would be. */
const LEAST_WORK = 128 * 1024;
/** The scratch memory starts afresh at this size, so that what is in use stays in the processor's cache. */
const REMEMBERED = 4 * MIB;
/** WebAssembly's memory never shrinks, so a job that needs more than this is left to the twins. */
const MAX_SCRATCH = 40 * MIB;
const REGIONS = 6;
const REGION_SIZE = 8 * MIB;

class NoRoom extends Error {}

/** Where a copy of some part of an ArrayBuffer lies: `offset` is at `address`. */
interface Copy {
  offset: number;
  end: number;
  address: number;
}

function take(region: Region | undefined, size: number): number | undefined {
  if (!region) return undefined;
  const address = (region.top + 15) & ~15;
  if (address + size + SLACK > region.end) return undefined;
  region.top = address + size + SLACK;
  return address;
}

/**
 * The hot loops of one table, and the one owner of their memory. A job takes arrays and gives arrays, and its addresses end
 * with it. So no other table can see or disturb what lies here, and any job may be declined.
 */
export class Kernel {
  /** Answers the questions of the loop that is running. */
  answer: Answerer = () => 0;
  readonly pool = new RegionPool();
  private instance: Instance | undefined;
  private isOpened = false;
  private offered = 0;
  private bytes: Buffer = Buffer.alloc(0);
  private results = 0;
  private scratch: Region = { start: 0, end: 0, top: 0 };
  private hasRegions = false;
  private readonly copies = new Map<ArrayBufferLike, Copy>();

  /** The twins have the first `leastWork` bytes. */
  constructor(private readonly leastWork = LEAST_WORK) {}

  /** It is to have even the jobs that are too small to gain by it, as when it is tested. */
  get takesAll(): boolean {
    return this.leastWork === 0;
  }

  /** The result of a job over about `size` bytes; or nothing, and then it is for the job's plain twin to do. */
  run<T>(size: number, job: (loops: Loops) => T | undefined): T | undefined {
    this.offered += size;
    if (!this.isOpened && this.offered >= this.leastWork) this.open();
    if (!this.instance) return undefined;
    const { scratch } = this;
    if (scratch.top - scratch.start > REMEMBERED) {
      this.copies.clear();
      scratch.top = scratch.start;
    }
    try {
      return job(this.instance);
    } catch (error) {
      if (error instanceof NoRoom) return undefined;
      throw error;
    }
  }

  private open(): void {
    this.isOpened = true;
    this.instance = instantiate((first, second, third) => this.answer(first, second, third));
    if (!this.instance) return;
    const start = this.instance.firstFree.value;
    this.results = this.instance.results.value;
    this.scratch = { start, end: start + MAX_SCRATCH, top: start };
    this.growTo(start);
  }

  /** Growing takes away every view of the memory, so it has its full size before the first view is given out. */
  private growTo(size: number): void {
    const { memory } = this.instance as Instance;
    memory.grow(Math.ceil((size - memory.buffer.byteLength) / PAGE));
    this.bytes = Buffer.from(memory.buffer);
  }

  /** A buffer to read input into. Whoever asks for these must pass on the checkpoints of `pool`, or none is ever used again. */
  slab(size: number): Buffer {
    const { pool } = this;
    if (pool.isReusing && this.instance && !this.hasRegions) {
      this.hasRegions = true;
      this.growTo(this.scratch.end + REGIONS * REGION_SIZE);
      for (let start = this.scratch.end; pool.free.length < REGIONS; start += REGION_SIZE)
        pool.free.push({ start, end: start + REGION_SIZE, top: start });
    }
    const region = pool.isReusing ? pool.free.pop() : undefined;
    if (!region) return pool.add(Buffer.allocUnsafeSlow(size));
    region.top = region.start;
    const address = take(region, size) as number;
    return pool.add(this.bytes.subarray(address, address + size), region);
  }

  /** Some chunks in one piece. */
  joined(chunks: readonly Buffer[], size: number): Buffer {
    const address = take(this.pool.latest, size);
    if (address === undefined) return Buffer.concat(chunks, size);
    chunks.reduce((to, chunk) => to + chunk.copy(this.bytes, to), address);
    return this.bytes.subarray(address, address + size);
  }

  /** The address of `size` bytes for a job's own use. */
  room(size: number): number {
    const address = take(this.scratch, size);
    if (address === undefined) throw new NoRoom();
    if (this.scratch.top > this.bytes.length) this.growTo(Math.min(this.scratch.end, this.scratch.top + REMEMBERED));
    return address;
  }

  /** The address of `size` bytes that a job will `give`. */
  roomForResult(size: number): number {
    return take(this.pool.latest, size) ?? this.room(size);
  }

  /** Gives back what a loop did not need of the latest room. */
  trim(end: number): void {
    (end < this.scratch.end ? this.scratch : (this.pool.latest as Region)).top = end + SLACK;
  }

  /** The address of a copy that is the job's to change. */
  copyIn(array: ArrayBufferView, address = this.room(array.byteLength)): number {
    this.bytes.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), address);
    return address;
  }

  /** The address of an array that never changes, as those of a batch do not. One that was here lately is not copied again. */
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

  /** A result, as bytes that are never to change: a view of a region, or else a copy. */
  give(start: number, end: number): Buffer {
    if (start >= this.scratch.end) return this.bytes.subarray(start, end);
    const copy = Buffer.allocUnsafeSlow(end - start);
    this.bytes.copy(copy, 0, start, end);
    this.copies.set(copy.buffer, { offset: 0, end: end - start, address: start });
    return copy;
  }

  /** A result, written over the start of an array that no job will be given again. */
  overwrite(array: ArrayBufferView, start: number, end: number): void {
    this.bytes.copy(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), 0, start, end);
  }

  /** Not a Buffer, whose `slice` would be no copy. */
  giveBytes(start: number, count: number): Uint8Array {
    const { buffer, byteOffset } = this.give(start, start + count);
    return new Uint8Array(buffer, byteOffset, count);
  }

  giveInts(start: number, count: number): Int32Array {
    const { buffer, byteOffset } = this.give(start, start + 4 * count);
    return new Int32Array(buffer, byteOffset, count);
  }

  giveDoubles(start: number, count: number): Float64Array {
    const { buffer, byteOffset } = this.give(start, start + 8 * count);
    return new Float64Array(buffer, byteOffset, count);
  }

  /** The address of `size` zeros that a job will `give`. */
  zeros(size: number): number {
    const address = this.roomForResult(size);
    this.bytes.fill(0, address, address + size);
    return address;
  }

  text(start: number, end: number): string {
    return this.bytes.toString('utf8', start, end);
  }

  /** What the last loop had to tell besides its return value. */
  result(index: number): number {
    return this.bytes.readInt32LE(this.results + 4 * index);
  }
}
