// The status line and headers that `curl -i` prints before a response's body.

import { LF } from '../../base/ascii.js';
import type { Batch } from '../../batch/batch.js';
import { type BadRecord, type FormatReader, type ReadContext, ReadFailure } from '../contract.js';
import { WAIT } from '../format.js';
import { compressionOf } from '../source/compression/decompress.js';
import { type Head, MAX_SAMPLE_BYTES } from './sample.js';
import { WrappingReader } from './wrapping-reader.js';

const START = 'HTTP/';
const STATUS_LINE = /^HTTP\/\d(?:\.\d)? ([1-9]\d\d)(?: |$)/;
/** Matches a header, or the rest of a folded one. */
const HEADER_LINE = /^(?:[\w!#$%&'*+.^`|~-]+:|[ \t])/;
const FIRST_ERROR_STATUS = 400;
/** This many bytes of a body show whether it is compressed. */
const MAGIC_BYTES = 10;

interface Block {
  /** The status line and the headers. */
  lines: string[];
  /** The position after the blank line that ends them. */
  end: number;
}

function blockAt({ bytes, urgency }: Head, start: number): Block | typeof WAIT | undefined {
  const mustDecide = urgency === 'ended' || bytes.length > MAX_SAMPLE_BYTES;
  if (!START.startsWith(bytes.toString('latin1', start, start + START.length))) return undefined;
  const lines: string[] = [];
  for (let at = start; at < bytes.length; ) {
    const end = bytes.indexOf(LF, at) + 1 || bytes.length;
    if (bytes[end - 1] !== LF && !mustDecide) return WAIT;
    const line = bytes.toString('utf8', at, end).trimEnd();
    if (line === '' && lines.length > 0) return { lines, end };
    if (!(lines.length === 0 ? STATUS_LINE : HEADER_LINE).test(line)) return undefined;
    lines.push(line);
    at = end;
  }
  if (!mustDecide) return WAIT;
  return urgency === 'ended' && lines.length > 1 ? { lines, end: bytes.length } : undefined;
}

/** Returns the blocks at the start of the input. There are several after a redirect, a proxy or `100 Continue`. */
function blocksOf(head: Head): Block[] | typeof WAIT {
  const blocks: Block[] = [];
  for (let block = blockAt(head, 0); block; block = blockAt(head, block.end)) {
    if (block === WAIT) return WAIT;
    blocks.push(block);
  }
  return blocks;
}

/**
 * If the input starts with HTTP headers, makes them the title, and returns a reader that passes what follows them to
 * the reader from `open`. The headers are left in place for a user who reads plain lines or skips some.
 */
export function responseReader(
  head: Head,
  context: ReadContext,
  open: (context: ReadContext) => FormatReader,
): FormatReader | typeof WAIT | undefined {
  const { from, pattern, skip } = context.options;
  const blocks = from === 'lines' || pattern !== undefined || skip !== undefined ? [] : blocksOf(head);
  if (blocks === WAIT) return WAIT;
  const last = blocks.at(-1);
  if (!last) return undefined;
  const body = head.bytes.subarray(last.end);
  if (body.length < MAGIC_BYTES && head.urgency === 'more') return WAIT;

  const [statusLine] = last.lines;
  const lines = blocks.flatMap((block) => block.lines);
  const isError = Number(STATUS_LINE.exec(statusLine)?.[1]) >= FIRST_ERROR_STATUS;
  context.captions.preface(lines);
  if (isError) context.note(`the server answered ${statusLine}`);
  else if (body.length === 0) context.note('the response has no body; --from lines shows its headers as rows');
  if (compressionOf(body)) throw new ReadFailure('the body is compressed; run curl with --compressed, or without -i');

  // Without a file, a format that seeks reads the body from a temporary copy.
  const reader = open({
    ...context,
    firstLine: context.firstLine + lines.length + blocks.length,
    file: () => undefined,
  });
  return new BodyReader(reader, last.end);
}

/** Drops the first bytes of its first chunk, and passes the rest of the input to `reader`. */
class BodyReader extends WrappingReader implements FormatReader {
  constructor(
    reader: FormatReader,
    private headerBytes: number,
  ) {
    super(reader);
  }

  get done(): boolean | undefined {
    return this.reader.done;
  }

  push(chunk: Buffer): Iterable<Batch | BadRecord> {
    const body = chunk.subarray(this.headerBytes);
    this.headerBytes = 0;
    return this.reader.push(body);
  }

  flushEarly(): Iterable<Batch | BadRecord> {
    return this.reader.flushEarly?.() ?? [];
  }

  end(): Iterable<Batch | BadRecord> {
    return this.reader.end();
  }

  dispose(): void {
    this.reader.dispose?.();
  }
}
