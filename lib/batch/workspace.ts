import { viewOf } from './column.js';

/**
 * Scratch memory for a hot loop, to be held in a module-level constant. V8 compiles the address and length of such
 * arrays into the loop, which makes it two to three times as fast as one over arrays that are passed in.
 *
 * So a workspace is shared by every table in the process: its contents last only until the code that uses it yields.
 */
export interface Workspace {
  bytes: Buffer;
  view: DataView;
  ints: Int32Array;
}

/**
 * `size` should cover all but huge records: memory that is never touched costs nothing, until all the workspaces
 * together reach 32 MiB and V8 collects garbage during start-up.
 */
export function createWorkspace(size: number): Workspace {
  const memory = new ArrayBuffer(Math.ceil(size / 8) * 8);
  const bytes = Buffer.from(memory);
  return { bytes, view: viewOf(bytes), ints: new Int32Array(memory) };
}

/** Makes a workspace at least `size` bytes, keeping its contents. Once one has grown, loops run at ordinary speed. */
export function reserve(workspace: Workspace, size: number): void {
  if (size <= workspace.bytes.length) return;
  const larger = createWorkspace(Math.max(size, workspace.bytes.length * 1.5));
  larger.bytes.set(workspace.bytes);
  Object.assign(workspace, larger);
}

/** Some bytes, in memory of their own. Unlike `slice` and `Buffer.from`, it does not zero that first. */
export function copyOut(workspace: Workspace, start: number, end: number): Buffer {
  const copy = Buffer.allocUnsafeSlow(end - start);
  workspace.bytes.copy(copy, 0, start, end);
  return copy;
}
