/** Work that yields, now and then, the share of it that is done. */
export type Job<Result = void> = Generator<number, Result>;

export interface Task {
  /** What the status bar calls it. A task without a name goes on in the background, and gives way to any other. */
  name?: string;
  job: Job;
  /** It only changes what is in view, so a new arrangement of the rows makes it pointless. */
  isOutdatedByArranging?: boolean;
}

/** The result of a job that is sure to be short. */
export function resultOf<Result>(job: Job<Result>): Result {
  for (let next = job.next(); ; next = job.next()) if (next.done) return next.value;
}

/** The work that keys have asked for, done in their order, so that each finds the rows as the keys before it left them. */
export class Tasks {
  private queue: Task[] = [];
  private done = 0;

  get isIdle(): boolean {
    return this.queue.length === 0;
  }

  /** Such as `sorting 40%`. */
  get progress(): string | undefined {
    const name = this.queue[0]?.name;
    return name && `${name} ${Math.floor(this.done * 100)}%`;
  }

  has(name: string): boolean {
    return this.queue.some((task) => task.name === name);
  }

  add(task: Task): void {
    this.dropLast(({ name }) => !name);
    if (this.isIdle) this.done = 0;
    this.queue.push(task);
  }

  /** Cancels tasks from the last one back, while they pass the test. */
  dropLast(test: (task: Task) => boolean | undefined = () => true): void {
    for (let last = this.queue.at(-1); last && test(last); last = this.queue.at(-1)) this.queue.pop()?.job.return();
  }

  /** Does a little. If a task throws, those that waited for it are dropped. */
  step(): void {
    const [task] = this.queue;
    try {
      const next = task.job.next();
      this.done = next.done ? 0 : next.value;
      if (next.done) this.queue = this.queue.filter((other) => other !== task);
    } catch (error) {
      this.dropLast();
      throw error;
    }
  }
}
