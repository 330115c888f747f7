// Runs the preview command. window.ts parses `--preview-window`, and sync.ts decides from the menu's state when the
// command must run again.
import { reasonOf } from '../../base/failure.js';
import { lineSplitter } from '../../read/source/line-splitter.js';
import type { Size } from '../../screen/terminal.js';
import { type RunningScript, type Script, start } from '../shell.js';

/** The wait before a command starts, so that none runs for the items that the cursor moves quickly past. */
const DEBOUNCE_MS = 20;
/** Reading pauses this many lines past the visible ones, and resumes when the preview scrolls. */
const READ_AHEAD_LINES = 2000;
const MAX_LINES = 200_000;
const MAX_BYTES = 16 * 1024 * 1024;

/** Runs one preview command at a time, and stores the raw lines of its output. */
export class Preview {
  lines: string[] = [];
  private dependencies: readonly unknown[] = [];
  private wantedLines = 0;
  private running: RunningScript | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly onChange: () => void) {}

  /**
   * Restarts the preview if any of `dependencies`, the values that its output depends on, has changed since the last
   * call. Returns true if it restarted.
   */
  show(dependencies: readonly unknown[], size: Size, script: () => Script | undefined): boolean {
    if (dependencies.every((value, at) => value === this.dependencies[at])) return false;
    this.dependencies = dependencies;
    this.stop();
    this.lines = [];
    this.timer = setTimeout(() => {
      try {
        this.start(script(), size);
      } catch (error) {
        this.fail(error);
      }
    }, DEBOUNCE_MS);
    return true;
  }

  hide(): void {
    this.dependencies = [];
    this.stop();
  }

  /** Resumes reading if more output is needed to show the first `lines` lines and the read-ahead beyond them. */
  readUpTo(lines: number): void {
    this.wantedLines = lines + READ_AHEAD_LINES;
    if (this.lines.length < this.wantedLines) this.running?.child.stdout?.resume();
  }

  private add(lines: readonly string[]): void {
    for (const line of lines) this.lines.push(line);
    this.onChange();
  }

  private fail(error: unknown): void {
    this.add([reasonOf(error)]);
  }

  private start(script: Script | undefined, { columns, rows }: Size): void {
    if (!script) return;
    const [width, height] = [`${columns}`, `${rows}`];
    const sizeEnv = { FZF_PREVIEW_COLUMNS: width, FZF_PREVIEW_LINES: height, COLUMNS: width, LINES: height };
    this.running = start(
      { ...script, text: `exec 2>&1\n${script.text}`, env: { ...script.env, ...sizeEnv } },
      { detached: true, stdio: ['ignore', 'pipe', 'ignore'] },
    );
    const { child, ended } = this.running;
    ended.catch((error: unknown) => this.fail(error));
    const split = lineSplitter();
    let [bytes, endsInNewline] = [0, true];
    const finish = (): void => this.add(endsInNewline ? [] : split('\n'));
    child.stdout?.on('end', finish).on('data', (chunk: Buffer) => {
      bytes += chunk.length;
      endsInNewline = chunk.at(-1) === 0x0a;
      this.add(split(chunk));
      if (this.lines.length >= this.wantedLines) child.stdout?.pause();
      if (bytes < MAX_BYTES && this.lines.length < MAX_LINES) return;
      finish();
      this.add(['… the rest is not read']);
      this.stop();
    });
  }

  stop(): void {
    clearTimeout(this.timer);
    this.running?.child.stdout?.removeAllListeners('data').removeAllListeners('end').destroy();
    this.running?.kill();
    this.running = undefined;
  }
}
