const MAX_NAMES = 40;
const MAX_VALUE_CHARS = 200;
/** A path may have several values, such as one per page. Its list is cut off once it has this many characters. */
const MAX_LIST_CHARS = 60;

interface Entry {
  known: Set<string>;
  /** The length of the list so far, in characters, or Infinity once the list has been cut off. */
  length: number;
  unreported: string[];
}

/**
 * Collects a wrapper's values other than its rows, such as `total=2`, for a caption. Each distinct value is reported
 * once, and memory use is bounded.
 */
export class OtherValues {
  private readonly entries = new Map<string, Entry>();
  private hasTooMany = false;
  private reportedTooMany = false;

  /**
   * Records a value of the path `name`. `read` returns the value's text, and is called only if there is room for it.
   */
  add(name: string, read: () => string): void {
    const entry = this.entries.get(name) ?? { known: new Set(), length: 0, unreported: [] };
    if (entry.length === Infinity) return;
    if (entry.known.size === 0 && this.entries.size >= MAX_NAMES) {
      this.hasTooMany = true;
      return;
    }
    this.entries.set(name, entry);
    const whole = read();
    const text =
      whole.length > MAX_VALUE_CHARS
        ? `${whole.slice(0, MAX_VALUE_CHARS).replace(/[\ud800-\udbff]$/, '')}…`
        : whole || '""';
    if (entry.known.has(text)) return;
    const isFull = entry.length >= MAX_LIST_CHARS;
    entry.known.add(text);
    entry.unreported.push(isFull ? '…' : text);
    entry.length = isFull ? Infinity : entry.length + text.length + 1;
  }

  /** Returns the values added since the last call, as one `name=value1,value2` string per path. */
  take(): string[] {
    const parts = [...this.entries].flatMap(([name, { unreported }]) =>
      unreported.length > 0 ? `${name}=${unreported.splice(0).join(',')}` : [],
    );
    if (this.hasTooMany && !this.reportedTooMany) parts.push('… and more, which --no-unwrap shows');
    this.reportedTooMany = this.hasTooMany;
    return parts;
  }
}
