// Finds, strips and tracks the ANSI escape sequences for colours and hyperlinks.

/** Matches the only escape sequences that `makeSafe` can let through: colour codes (SGR) and hyperlinks (OSC 8). */
export const ESCAPE_PATTERN = String.raw`\x1b\[[0-9;:]*m|\x1b\]8;[^;\x00-\x1f\x7f-\x9f]*;[^\x00-\x1f\x7f-\x9f]*(?:\x07|\x1b\\)`;
export const RESET = '\x1b[0m';

const ESCAPE = new RegExp(`(${ESCAPE_PATTERN})`, 'g');
const LINK_END = '\x1b]8;;\x1b\\';
/**
 * The most colour codes that are remembered for reopening on the next line. In real text, any older code has long been
 * overridden.
 */
const MAX_OPEN_CODES = 32;

export function hasEscapes(text: string): boolean {
  return text.includes('\x1b');
}

export function stripEscapes(text: string): string {
  return hasEscapes(text) ? text.replace(ESCAPE, '') : text;
}

/** Splits text into alternating parts: visible text at even indexes, and one escape sequence at each odd index. */
export function splitEscapes(text: string): string[] {
  return hasEscapes(text) ? text.split(ESCAPE) : [text];
}

/** Tracks which colour codes and hyperlink are active as the escape sequences of a text are applied in order. */
export class OpenEscapes {
  private codes: string[] = [];
  private link = '';

  apply(sequence: string): void {
    if (sequence[1] === ']') this.link = /^\x1b\]8;[^;]*;(?:\x07|\x1b\\)$/.test(sequence) ? '' : sequence;
    else if (/^\x1b\[0*m$/.test(sequence)) this.codes = [];
    else this.codes = [...this.codes.slice(1 - MAX_OPEN_CODES), sequence];
  }

  get opening(): string {
    return this.codes.join('') + this.link;
  }

  get closing(): string {
    return (this.link && LINK_END) + (this.codes.length > 0 ? RESET : '');
  }
}

/**
 * Makes each line self-contained, by closing any active colours and link at its end and reopening them on the next
 * line.
 */
export function sealLines(lines: readonly string[]): string[] {
  const open = new OpenEscapes();
  return lines.map((line) => {
    const opening = open.opening;
    const parts = splitEscapes(line);
    for (let i = 1; i < parts.length; i += 2) open.apply(parts[i]);
    return opening + line + open.closing;
  });
}
