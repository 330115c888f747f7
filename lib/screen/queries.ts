const REPLY_TIMEOUT_MS = 250;

/**
 * Sends queries to the terminal, such as for the cursor's position. The replies arrive on the input, mixed with keys.
 */
export class TerminalQueries {
  private readonly waiting = new Set<(sequence: string) => void>();

  constructor(private readonly write: (text: string) => void) {}

  /**
   * Sends `query`. Resolves to the first capture group of the input that matches `reply`, or to undefined on a timeout.
   */
  ask(query: string, reply: RegExp): Promise<string | undefined> {
    return new Promise((resolve) => {
      const settle = (result?: string): void => {
        clearTimeout(timer);
        this.waiting.delete(listen);
        resolve(result);
      };
      const listen = (sequence: string): void => {
        const result = reply.exec(sequence)?.[1];
        if (result !== undefined) settle(result);
      };
      const timer = setTimeout(settle, REPLY_TIMEOUT_MS);
      this.waiting.add(listen);
      this.write(query);
    });
  }

  /** Offers an escape sequence from the input to each pending query. */
  receive(sequence: string): void {
    for (const listen of this.waiting) listen(sequence);
  }
}
