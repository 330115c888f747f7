/** How long work may run before it yields to the event loop, so that keys and frames are not delayed. */
const SLICE_MS = 6;

/** Runs long work in short time slices, with other events handled in between. */
export class SlicedWork {
  private scheduled: NodeJS.Immediate | undefined;

  /**
   * `step` does a small piece of the work and returns true if more is left. `afterSlice` is called after each slice.
   */
  constructor(
    private readonly step: () => boolean,
    private readonly afterSlice: () => void,
    private readonly onError: (error: unknown) => void,
  ) {}

  /** Schedules a slice, unless one is scheduled already. Call this whenever there may be new work. */
  wake(): void {
    this.scheduled ??= setImmediate(() => {
      try {
        this.runSlice();
      } catch (error) {
        this.onError(error);
      }
    });
  }

  runSlice(milliseconds = SLICE_MS): void {
    this.stop();
    let more = this.step();
    for (const deadline = Date.now() + milliseconds; more && Date.now() < deadline; ) more = this.step();
    if (more) this.wake();
    this.afterSlice();
  }

  stop(): void {
    clearImmediate(this.scheduled);
    this.scheduled = undefined;
  }
}
