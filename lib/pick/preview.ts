import type { ChildProcess } from 'node:child_process';
import { reasonOf } from '../base/failure.js';
import { lazyModule } from '../base/lazy.js';
import { lineSplitter } from '../read/source/line-splitter.js';
import { quietly, type Size } from '../screen/terminal.js';
import type { ColorDepth } from '../text/color.js';
import { makeSafe } from '../text/safe.js';
import { expandTabs } from '../text/tabs.js';

const childProcess = lazyModule<typeof import('node:child_process')>('node:child_process');

/** A cursor that only passes over an item starts no command. */
const DELAY_MS = 20;
const MOST_BYTES = 256 * 1024;
const LONGEST_LINE = 2000;

/** Runs one preview command at a time, and keeps as much of its output as fits. */
export class Preview {
  lines: string[] = [];
  private wanted = '';
  private child: ChildProcess | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly depth: ColorDepth,
    private readonly onChange: () => void,
  ) {}

  show(script: string | undefined, size: Size): void {
    const wanted = `${size.columns} ${size.rows} ${script}`;
    if (wanted === this.wanted) return;
    this.wanted = wanted;
    this.stop();
    this.lines = [];
    if (script !== undefined) this.timer = setTimeout(() => this.start(script, size), DELAY_MS);
  }

  private start(script: string, { columns, rows }: Size): void {
    const add = (lines: readonly string[]): void => {
      const kept = lines.slice(0, Math.max(0, rows - this.lines.length));
      this.lines.push(
        ...kept.map((line) =>
          makeSafe(expandTabs(line.slice(0, LONGEST_LINE)), { escapes: this.depth > 0 ? 'keep' : 'drop' }),
        ),
      );
      this.onChange();
    };
    const fail = (error: unknown): void => add([`cannot run the preview: ${reasonOf(error)}`]);
    const env = {
      ...process.env,
      FZF_PREVIEW_COLUMNS: `${columns}`,
      FZF_PREVIEW_LINES: `${rows}`,
      COLUMNS: `${columns}`,
      LINES: `${rows}`,
    };
    try {
      // In a session of its own it cannot reach the terminal, and can be ended together with all that it started.
      this.child = childProcess().spawn('sh', ['-c', `exec 2>&1\n${script}`], {
        detached: true,
        env,
        stdio: ['ignore', 'pipe', 'ignore'],
      });
    } catch (error) {
      fail(error);
      return;
    }
    const split = lineSplitter();
    let bytes = 0;
    this.child.on('error', fail);
    this.child.stdout
      ?.on('end', () => add(split('\n')))
      .on('data', (chunk: Buffer) => {
        bytes += chunk.length;
        add(split(chunk));
        if (bytes < MOST_BYTES && this.lines.length < rows) return;
        add(split('\n'));
        this.stop();
      });
  }

  stop(): void {
    clearTimeout(this.timer);
    const { child } = this;
    this.child = undefined;
    child?.stdout?.removeAllListeners('data').removeAllListeners('end').destroy();
    const pid = child?.pid;
    if (pid) quietly(() => process.kill(-pid, 'SIGKILL'));
  }
}
