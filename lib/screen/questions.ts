const ANSWER_MS = 250;

/** Questions to a terminal, whose answers come in among the keys. */
export class Questions {
  private readonly waiting = new Set<(sequence: string) => void>();

  constructor(private readonly write: (text: string) => void) {}

  /** The first group of the answer, or nothing if none comes in time. */
  ask(question: string, answer: RegExp): Promise<string | undefined> {
    return new Promise((resolve) => {
      const settle = (result?: string): void => {
        clearTimeout(timer);
        this.waiting.delete(listen);
        resolve(result);
      };
      const listen = (sequence: string): void => {
        const result = answer.exec(sequence)?.[1];
        if (result !== undefined) settle(result);
      };
      const timer = setTimeout(settle, ANSWER_MS);
      this.waiting.add(listen);
      this.write(question);
    });
  }

  hear(sequence: string): void {
    for (const listen of this.waiting) listen(sequence);
  }
}
