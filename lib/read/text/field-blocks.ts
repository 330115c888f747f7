// Blocks of `Name: value` lines with blank lines between them, as dpkg, apt and ldapsearch print.

import { isUtf8 } from 'node:buffer';
import { lazy } from '../../base/lazy.js';
import { SCORE } from '../detect/detection.js';
import { isBlankLine, type Sample, shareOf } from '../detect/sample.js';
import { defineFormat } from '../format.js';
import { LineReader } from './line-reader.js';
import type { Parser } from './parser.js';

const fieldPattern = lazy(() => /^([\p{L}_][\p{L}\p{N}_ ./()-]{0,60})[ \t]*:(?:[ \t](.*))?$/su);
/** In LDIF, `::` introduces base64 and `:<` a URL. */
const LDIF_FIELD = /^([a-z\d][\w.;=-]*):([:<]?) *(.*)$/is;
/** Matches a name that starts a message, such as apt's `N:` or a log's level, rather than a record. */
const MESSAGE_NAME = /^(?:[NWE]|note|notice|warn|warning|error|info|debug|trace|fatal|critical|severe)$/i;
/** Matches a value that reads as a sentence. */
const PROSE = /[.?!]$|^(?:\S+ +){4}/;
/** The fraction of blocks that must start with the same name, and repeat another. */
const MIN_ALIKE_SHARE = 0.8;
/** The most lines that may be neither fields nor comments, and the fraction of a longer sample. */
const MAX_STRAY_LINES = 2;
const MAX_STRAY_SHARE = 0.02;
/** The first field must be among this many lines, not counting comments. */
const MAX_LINES_TO_FIELD = 3;

interface Block {
  /** Each name's values, in order. */
  fields: Map<string, string[]>;
  /** The indexes of the lines that are no part of the record. */
  strays: number[];
}

function add({ fields }: Block, name: string, value: string): string[] {
  const values = fields.get(name) ?? [];
  values.push(value);
  fields.set(name, values);
  return values;
}

function asStrays(lines: readonly string[], start: number, end: number): Block {
  const indexes = Array.from({ length: end - start }, (_, at) => start + at);
  return { fields: new Map(), strays: indexes.filter((at) => lines[at][0] !== '#') };
}

/** Reads a block as in Debian's control files. An indented line continues a value, and an indented `.` is an empty line. */
function plainBlock(lines: readonly string[], start: number, end: number): Block {
  const block: Block = { fields: new Map(), strays: [] };
  let values: string[] | undefined;
  for (let at = start; at < end; at++) {
    const line = lines[at].trimEnd();
    if (line[0] === '#') continue;
    if (values && /^[ \t]/.test(line)) {
      const last = values.length - 1;
      values[last] += (values[last] === '' ? '' : '\n') + (line === ' .' ? '' : line.slice(1));
      continue;
    }
    const field = fieldPattern().exec(line);
    values = field ? add(block, field[1].trimEnd(), (field[2] ?? '').trimStart()) : undefined;
    if (!field) block.strays.push(at);
  }
  const isMessage = block.fields.size === 1 && MESSAGE_NAME.test([...block.fields.keys()][0]);
  return isMessage ? asStrays(lines, start, end) : block;
}

/** Decodes base64 that holds text. Binary data, such as a photo, stays as it is. */
function decoded(base64: string): string {
  const bytes = Buffer.from(base64, 'base64');
  const isText = bytes.toString('base64') === base64 && isUtf8(bytes) && !/[\0-\x08\x0e-\x1f]/.test(bytes.toString());
  return isText ? bytes.toString() : base64;
}

/** Reads an LDIF entry (RFC 2849), in which a line that starts with a space is the rest of the line above. */
function ldifBlock(lines: readonly string[], start: number, end: number): Block {
  const block: Block = { fields: new Map(), strays: [] };
  for (let at = start; at < end; ) {
    const first = at;
    let line = lines[at++];
    while (at < end && lines[at][0] === ' ') line += lines[at++].slice(1);
    if (line[0] === '#' || line === '-' || (block.fields.size === 0 && /^version: *1 *$/.test(line))) continue;
    const field = LDIF_FIELD.exec(line);
    if (field) add(block, field[1], field[2] === ':' ? decoded(field[3].trimEnd()) : field[3]);
    else for (let stray = first; stray < at; stray++) block.strays.push(stray);
  }
  // ldapsearch ends with a block that gives the result of the search.
  return block.fields.size === 0 || block.fields.has('dn') ? block : asStrays(lines, start, end);
}

function endOfBlock(lines: readonly string[], start: number, isLdif: boolean): number {
  let end = start;
  // The rest of a folded line may be a single space.
  while (end < lines.length && (!isBlankLine(lines[end]) || (isLdif && end > start && lines[end] === '  '))) end++;
  return end;
}

function blockParser(isLdif: boolean): Parser {
  return (lines, at, inputState, sink) => {
    const end = endOfBlock(lines, at, isLdif);
    if (end === at) return 1;
    if (end === lines.length && inputState !== 'ended') return 0;
    const { fields, strays } = (isLdif ? ldifBlock : plainBlock)(lines, at, end);
    for (const stray of strays) sink.caption(stray);
    if (fields.size > 0) {
      sink.columns([...fields.keys()], false);
      sink.row([...fields.values()].map((values) => (values.length > 1 ? values : values[0])));
    }
    return end - at;
  };
}

function blocksOf({ lines }: Sample, isLdif: boolean): Block[] {
  const blocks: Block[] = [];
  for (let at = 0, end = 0; at < lines.length; at = end + 1) {
    end = endOfBlock(lines, at, isLdif);
    if (end > at) blocks.push((isLdif ? ldifBlock : plainBlock)(lines, at, end));
  }
  return blocks;
}

/**
 * True if the blocks are records rather than prose or a log. One is enough if it is an LDIF entry or a Debian package.
 * Otherwise they must start with the same name, share another, and have a field whose values are not sentences.
 */
function areRecords(records: readonly Block['fields'][], isLdif: boolean): boolean {
  const [first] = records;
  if (!first || first.size < 2) return false;
  const isPackage = (fields: Block['fields']): boolean =>
    fields.has('Package') && (fields.has('Version') || fields.has('Architecture'));
  if (isLdif || records.slice(0, 2).some(isPackage)) return true;
  const [lead] = first.keys();
  if (records.length < 2 || MESSAGE_NAME.test(lead)) return false;
  const counts = new Map<string, number>();
  for (const fields of records) for (const name of fields.keys()) counts.set(name, (counts.get(name) ?? 0) + 1);
  const isAlike = (fields: Block['fields']): boolean =>
    fields.get(lead)?.length === 1 &&
    (fields.size === 1 || [...fields.keys()].some((name) => name !== lead && counts.get(name) !== 1));
  const isData = (name: string): boolean =>
    shareOf(records, (fields) => !PROSE.test(fields.get(name)?.[0] ?? '.')) > 0.5;
  const sharesAnother = [...counts].some(([name, count]) => name !== lead && count > 1);
  return sharesAnother && shareOf(records, isAlike) >= MIN_ALIKE_SHARE && [...first.keys()].some(isData);
}

export const fieldBlocksFormat = defineFormat({
  names: ['stanzas'],
  extensions: ['ldif'],
  guess(sample, { isNamed, options }) {
    const isAsked = isNamed || options.from === 'stanzas';
    const content = sample.nonBlank.filter((line) => !/^[#\s]/.test(line));
    const top = content.slice(0, MAX_LINES_TO_FIELD);
    const isLdif = top.some((line) => /^dn:(?::|$| *[\w.-]+=)/.test(line));
    if (!isAsked && (options.inputHeader !== undefined || !(isLdif || top.some((line) => fieldPattern().test(line)))))
      return undefined;
    const blocks = blocksOf(sample, isLdif);
    const records = blocks.map(({ fields }) => fields).filter(({ size }) => size > 0);
    const strays = blocks
      .flatMap((block) => block.strays)
      .filter((at) => !isLdif || !LDIF_FIELD.test(sample.lines[at]));
    const isClean = strays.length <= Math.max(MAX_STRAY_LINES, MAX_STRAY_SHARE * content.length);
    // Most names have no value beside them in an outline, or in Python's `try:` and `except:`.
    const hasValues = shareOf(content, (line) => /: *\S/.test(line)) > 0.5;
    if (!isAsked && !(isClean && hasValues && areRecords(records, isLdif))) return undefined;
    const columns = [...new Set(records.flatMap((fields) => [...fields.keys()]))];
    return { format: 'stanzas', score: SCORE.marked, columns, isLdif };
  },
  open: ({ isLdif }, context) => new LineReader(context, blockParser(isLdif)),
});
