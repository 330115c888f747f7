const MAX_NAMES = 40;
const LONGEST_VALUE = 200;
/** Where one name has several values, as on each page or in each group, they are listed up to this length. */
const LONGEST_LIST = 60;
export const BETWEEN_VALUES = ' · ';

interface Entry {
  known: Set<string>;
  length: number;
  untold: string[];
}

/** The values of a wrapper that are not its rows, each to be told once, in bounded space. */
export class OtherValues {
  private readonly entries = new Map<string, Entry>();
  private hasTooMany = false;
  private saidTooMany = false;

  /** `read` gives the value's text, and is called only if there is room for it. */
  add(name: string, read: () => string): void {
    const entry = this.entries.get(name) ?? { known: new Set(), length: 0, untold: [] };
    if (entry.length === Infinity) return;
    if (entry.known.size === 0 && this.entries.size >= MAX_NAMES) {
      this.hasTooMany = true;
      return;
    }
    this.entries.set(name, entry);
    const whole = read();
    const text =
      whole.length > LONGEST_VALUE
        ? `${whole.slice(0, LONGEST_VALUE).replace(/[\ud800-\udbff]$/, '')}…`
        : whole || '""';
    if (entry.known.has(text)) return;
    const isFull = entry.length >= LONGEST_LIST;
    entry.known.add(text);
    entry.untold.push(isFull ? '…' : text);
    entry.length = isFull ? Infinity : entry.length + text.length + 1;
  }

  /** What has not been told yet, as `name=value`. */
  take(): string[] {
    const told = [...this.entries].flatMap(([name, { untold }]) =>
      untold.length > 0 ? `${name}=${untold.splice(0).join(',')}` : [],
    );
    if (this.hasTooMany && !this.saidTooMany) told.push('… and more, which --no-unwrap shows');
    this.saidTooMany = this.hasTooMany;
    return told;
  }
}
