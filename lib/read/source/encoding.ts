// Detects an input's character encoding and converts it to UTF-8. Binary input is refused with advice.
import { isUtf8 } from 'node:buffer';
import { CR, LF } from '../../base/ascii.js';
import { Failure } from '../../base/failure.js';
import { chain, mapStage, type Stage } from '../../batch/stage.js';
import { type ReadContext, ReadFailure } from '../contract.js';
import { fromWindows1252, Utf8Checker } from './utf8.js';

type Decoder = InstanceType<typeof TextDecoder>;

/** How many leading bytes are examined to detect binary data and the encoding. */
export const ENCODING_HEAD_BYTES = 4096;
const BYTE_ORDER_MARK = Buffer.from('\ufeff');

/** Formats that people pipe in by mistake: the magic bytes of each, and what to tell the user. */
const OTHER_FORMATS: [start: string, advice: string][] = [
  ['PK\x03\x04', 'a zip archive, such as an xlsx workbook; save the sheet as CSV, or unzip it first'],
  ['\xd0\xcf\x11\xe0', 'an xls workbook or other Office file; save the sheet as CSV first'],
  ['SQLite format 3', 'an SQLite database; query it, as with: sqlite3 -json FILE "select * from t" | ttable'],
  ['FEA1', 'a Feather version 1 file; write it again as version 2, which is Arrow'],
  ['\x28\xb5\x2f\xfd', 'compressed twice, with zstd inside; decompress the outer layer first'],
  ['\xfd7zXZ', 'compressed twice, with xz inside; decompress the outer layer first'],
  ['BZh', 'compressed twice, with bzip2 inside; decompress the outer layer first'],
  ['\x04"M\x18', 'compressed with lz4; pipe it through lz4 -dc first'],
  ['\x1f\x8b', 'compressed with gzip twice; pipe it through gzip -dc first'],
  ['\xff\xfe\0\0', 'UTF-32 text; convert it first, as with: iconv -f utf-32 -t utf-8'],
  ['\0\0\xfe\xff', 'UTF-32 text; convert it first, as with: iconv -f utf-32 -t utf-8'],
];

/** Returns the standard name of an encoding. Throws a `Failure` that lists some valid names if it is unknown. */
export function encodingNamed(name: string): string {
  try {
    return new TextDecoder(
      name
        .replace(/^utf-?16-?([bl]e)?$/i, 'utf-16$1')
        .replace(/^latin-1$/i, 'latin1')
        .replace(/^cp932$/i, 'shift_jis'),
    ).encoding;
  } catch {
    throw new Failure('expected the name of an encoding, as in utf-8, utf-16le, windows-1251, shift_jis or gbk');
  }
}

/**
 * Returns `utf-16le` or `utf-16be` if `head` is UTF-16, or else undefined. The evidence is a byte-order mark, or the
 * zero bytes of ASCII characters falling nearly all at even offsets or nearly all at odd ones.
 */
function utf16Of(head: Buffer): string | undefined {
  if (head.length < 2 || head.includes('\0\0\0')) return undefined;
  const first = head.readUInt16LE(0);
  if (first === 0xfeff || first === 0xfffe) return first === 0xfeff ? 'utf-16le' : 'utf-16be';
  const ascii = [0, 0];
  for (let at = 0; at < head.length - (head.length % 2); at++) {
    const partner = head[at ^ 1];
    if (head[at] === 0 && partner < 0x7f && (partner >= 0x20 || partner === LF || partner === CR)) ascii[at % 2]++;
  }
  const [big, little] = ascii;
  if (Math.max(big, little) < Math.max(2, head.length / 16, 8 * Math.min(big, little))) return undefined;
  return little > big ? 'utf-16le' : 'utf-16be';
}

/** Throws if `head` starts one of `OTHER_FORMATS`, or if it is other binary data and the user has named no format. */
function refuseBinary(head: Buffer, formatIsNamed: boolean): void {
  const text = head.toString('latin1');
  const controls = text.match(/[\0-\x06\x0e-\x19]/g)?.length ?? 0;
  const known = OTHER_FORMATS.find(([start]) => text.startsWith(start));
  if (known && (controls > 0 || !isUtf8(head.subarray(0, 16)))) throw new ReadFailure(`this is ${known[1]}`);
  // A stray zero byte in a log or a CSV field does not make the input binary.
  const isBinary = controls > Math.max(1, head.length / 50) && !/^\s*[[{]\s*["{]/.test(text);
  if (isBinary && !formatIsNamed)
    throw new ReadFailure(
      'this is binary data, not text, Arrow or Parquet; to read it anyway, name its format with --from',
    );
}

function transcoder(encoding: string, context: ReadContext): Stage<Buffer, Buffer> {
  // Node 20's `TextDecoder` treats Windows-1252 as Latin-1.
  if (encoding === 'windows-1252') return mapStage(fromWindows1252);
  const lenient = new TextDecoder(encoding);
  let strict: Decoder | undefined = new TextDecoder(encoding, { fatal: true });
  const decode = (chunk: Buffer | undefined): Buffer[] => {
    const options = { stream: chunk !== undefined };
    try {
      strict?.decode(chunk, options);
    } catch {
      strict = undefined;
      context.warn(
        `some bytes are not ${encoding}${chunk ? '' : ', as if the input were cut off'}, and are shown as \ufffd`,
      );
    }
    return [Buffer.from(lenient.decode(chunk, options))];
  };
  return { push: decode, end: () => decode(undefined) };
}

/** Returns a stage that drops any byte-order mark, and then the first `count` lines. */
function skipper(count: number): Stage<Buffer, Buffer> {
  let left = count;
  let isFirst = true;
  let afterReturn = false;
  return {
    push(chunk) {
      let at =
        isFirst && chunk.subarray(0, BYTE_ORDER_MARK.length).equals(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK.length : 0;
      isFirst &&= chunk.length === 0;
      for (; at < chunk.length && (left > 0 || (afterReturn && chunk[at] === LF)); at++) {
        if (chunk[at] === CR || (chunk[at] === LF && !afterReturn)) left--;
        afterReturn = chunk[at] === CR;
      }
      if (at < chunk.length) afterReturn = false;
      return at < chunk.length ? [chunk.subarray(at)] : [];
    },
    end: () => [],
    keepsNothing: true,
  };
}

/**
 * Returns a stage that converts an input to valid UTF-8, in chunks of whole characters. `head` is the input's first
 * bytes.
 */
export function textDecoder(head: Buffer, context: ReadContext): Stage<Buffer, Buffer> {
  const { encoding: named, from = 'auto', skip = 0 } = context.options;
  const given = named === undefined ? undefined : encodingNamed(named);
  const encoding = given?.startsWith('utf-16') ? (utf16Of(head) ?? given) : (given ?? utf16Of(head));
  if (encoding === undefined) refuseBinary(head, from !== 'auto');
  context.findings.encoding = encoding ?? 'utf-8';
  const onStray = (): void => {
    context.findings.encoding = 'utf-8, with stray bytes as windows-1252';
    if (given) context.warn('some bytes are not UTF-8, and are read as Windows-1252');
    else
      context.note(
        'some bytes are not UTF-8, and are read as Windows-1252; if that is wrong, name the encoding with --encoding',
      );
  };
  return chain(
    encoding === undefined || encoding === 'utf-8' ? new Utf8Checker(onStray) : transcoder(encoding, context),
    skipper(skip),
  );
}
