import { isUtf8 } from 'node:buffer';
import type { Stage } from '../../batch/stage.js';

/** The characters for bytes 0x80 to 0x9F in Windows-1252. All its other bytes are the same as in Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const TAIL = '[\\x80-\\xbf]';
/**
 * Matches one well-formed multi-byte UTF-8 sequence, or else captures one stray byte. It runs on bytes decoded as
 * Latin-1.
 */
const SEQUENCE_OR_STRAY = new RegExp(
  `[\\xc2-\\xdf]${TAIL}|(?:\\xe0[\\xa0-\\xbf]|[\\xe1-\\xec\\xee\\xef]${TAIL}|\\xed[\\x80-\\x9f])${TAIL}` +
    `|(?:\\xf0[\\x90-\\xbf]|[\\xf1-\\xf3]${TAIL}|\\xf4[\\x80-\\x8f])${TAIL}{2}|([\\x80-\\xff])`,
  'g',
);

/** Returns how many trailing bytes form an incomplete character, which the next chunk may finish. */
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

/** Returns valid UTF-8, in which each byte that was not part of a UTF-8 character is read as Windows-1252. */
function repairUtf8(bytes: Buffer): Buffer {
  const mend = (sequence: string, stray?: string): string =>
    stray ? fromWindows1252(Buffer.from(stray, 'latin1')).toString('latin1') : sequence;
  return Buffer.from(bytes.toString('latin1').replace(SEQUENCE_OR_STRAY, mend), 'latin1');
}

/**
 * A stage that outputs valid UTF-8 in whole characters. Each invalid byte is repaired on its own, so the result does
 * not depend on where in the input the first one occurs.
 */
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
