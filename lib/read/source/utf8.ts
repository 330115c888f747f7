import { isUtf8 } from 'node:buffer';
import type { Stage } from '../../batch/stage.js';

/** Bytes 0x80 to 0x9F of Windows-1252. The rest of it is Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const TAIL = '[\\x80-\\xbf]';
/** Over bytes as Latin-1 text: one well-formed sequence, or else one stray byte. */
const SEQUENCE_OR_STRAY = new RegExp(
  `[\\xc2-\\xdf]${TAIL}|(?:\\xe0[\\xa0-\\xbf]|[\\xe1-\\xec\\xee\\xef]${TAIL}|\\xed[\\x80-\\x9f])${TAIL}` +
    `|(?:\\xf0[\\x90-\\xbf]|[\\xf1-\\xf3]${TAIL}|\\xf4[\\x80-\\x8f])${TAIL}{2}|([\\x80-\\xff])`,
  'g',
);

/** How many bytes at the end begin a character that the next chunk may finish. */
function unfinishedTail(bytes: Buffer): number {
  for (let back = 1; back <= 3 && back <= bytes.length; back++) {
    const byte = bytes[bytes.length - back];
    if (byte < 0x80) return 0;
    if (byte >= 0xc0) return back < (byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2) ? back : 0;
  }
  return 0;
}

export function fromWindows1252(bytes: Buffer): Buffer {
  return Buffer.from(
    bytes.toString('latin1').replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252[byte.charCodeAt(0) - 0x80]),
  );
}

/** Valid UTF-8, with each byte that is not part of a character read as Windows-1252. */
function repairUtf8(bytes: Buffer): Buffer {
  const mend = (sequence: string, stray?: string): string =>
    stray ? fromWindows1252(Buffer.from(stray, 'latin1')).toString('latin1') : sequence;
  return Buffer.from(bytes.toString('latin1').replace(SEQUENCE_OR_STRAY, mend), 'latin1');
}

/** Passes on valid UTF-8 in whole characters. Repair goes byte by byte, so it is the same wherever the first comes. */
export class Utf8Checker implements Stage<Buffer, Buffer> {
  readonly keepsNothing = true;
  private tail: Buffer = Buffer.alloc(0);
  private repaired = false;

  constructor(private readonly onFirstRepair: () => void) {}

  push(chunk: Buffer): Buffer[] {
    const bytes = this.tail.length > 0 ? Buffer.concat([this.tail, chunk]) : chunk;
    const whole = bytes.length - unfinishedTail(bytes);
    this.tail = Buffer.from(bytes.subarray(whole));
    return this.checked(bytes.subarray(0, whole));
  }

  end(): Buffer[] {
    return this.checked(this.tail);
  }

  private checked(bytes: Buffer): Buffer[] {
    if (isUtf8(bytes)) return bytes.length > 0 ? [bytes] : [];
    if (!this.repaired) this.onFirstRepair();
    this.repaired = true;
    return [repairUtf8(bytes)];
  }
}
