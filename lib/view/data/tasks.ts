/** Long work that can be paused. It regularly yields its progress, from 0 to 1. */
export type Coroutine<Result = void> = Generator<number, Result>;

export interface Task {
  /**
   * The name in the status bar, such as `sorting`. A task without one is background work, and is cancelled when another
   * task is added.
   */
  name?: string;
  coroutine: Coroutine;
  /** True if the task only changes what is in view, so that a new filter or sort can cancel it. */
  isOutdatedByArranging?: boolean;
  /** True if the task will make a change that can be undone, so that undoing it early cancels the task. */
  isUndoable?: boolean;
  /** Called once the task has finished and left the queue. Unlike the coroutine, it may cancel tasks. */
  onDone?(): void;
  /** While this returns a text, the task and those behind it wait, and the text is shown as their progress. */
  waitingFor?(): string | undefined;
}

/**
 * Runs a coroutine to its end without pausing, and returns its result. Use it only for work that is sure to be short.
 */
export function runToEnd<Result>(coroutine: Coroutine<Result>): Result {
  for (let next = coroutine.next(); ; next = coroutine.next()) if (next.done) return next.value;
}

/**
 * The queue of tasks that keys have started. They run in order, so each sees the rows as the earlier keys left them.
 */
export class Tasks {
  private queue: Task[] = [];
  private fractionDone = 0;

  get isIdle(): boolean {
    return this.queue.length === 0;
  }

  get last(): Task | undefined {
    return this.queue.at(-1);
  }

  get isWaiting(): boolean {
    return this.queue[0]?.waitingFor?.() !== undefined;
  }

  /** The running task's name and progress, such as `sorting 40%`. Undefined when idle or doing background work. */
  get progress(): string | undefined {
    const name = this.queue[0]?.name;
    return this.queue[0]?.waitingFor?.() ?? (name && `${name} ${Math.floor(this.fractionDone * 100)}%`);
  }

  has(name: string): boolean {
    return this.queue.some((task) => task.name === name);
  }

  add(task: Task): void {
    this.dropLast(({ name }) => !name);
    if (this.isIdle) this.fractionDone = 0;
    this.queue.push(task);
  }

  /**
   * Cancels tasks from the end of the queue, stopping at the first that fails `test`. By default it cancels them all.
   */
  dropLast(test: (task: Task) => boolean | undefined = () => true): void {
    for (let last = this.queue.at(-1); last && test(last); last = this.queue.at(-1))
      this.queue.pop()?.coroutine.return();
  }

  /** Runs the first task up to its next yield. If the task throws, the whole queue is cancelled. */
  step(): void {
    const [task] = this.queue;
    try {
      const next = task.coroutine.next();
      this.fractionDone = next.done ? 0 : next.value;
      if (!next.done) return;
      this.queue = this.queue.filter((other) => other !== task);
      task.onDone?.();
    } catch (error) {
      this.dropLast();
      throw error;
    }
  }
}
