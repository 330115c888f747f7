/** Work gives the event loop back after about this long, so that keys and frames stay prompt. */
const SLICE_MS = 6;

/** Runs long work in slices between the other events. */
export class SlicedWork {
  private scheduled: NodeJS.Immediate | undefined;

  /** `step` does a little, and tells whether more is left. `after` follows each slice. */
  constructor(
    private readonly step: () => boolean,
    private readonly after: () => void,
    private readonly onError: (error: unknown) => void,
  ) {}

  /** There may be new work. */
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
    this.after();
  }

  stop(): void {
    clearImmediate(this.scheduled);
    this.scheduled = undefined;
  }
}
