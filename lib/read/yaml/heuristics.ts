// Decides whether text is meant as YAML. Nearly any text is valid YAML, so it takes structure that prose, source code
// and logs do not have. The lines are checked first, so that other formats never wait for the library to load.

import type { ParsedNode, YAMLMap } from 'yaml';
import { isBlankLine, type Sample, shareOf } from '../detect/sample.js';
import { PARSE_OPTIONS, yaml } from './library.js';
import { isOuterFence, PROLOGUE_LINE } from './splitter.js';

const KEY = String.raw`(?:"[^"]*"|'[^']*'|[^\s"'#{[-][^\s]*) ?:(?: |$)`;
const KEY_LINE = new RegExp(`^${KEY}`);
const MARKER = /^(?:---|\.\.\.)(?: |$)/;
const ITEM = /^-(?: |$)/;
/** Matches a line that is part of a nested mapping or sequence. */
const NESTED_LINE = new RegExp(`^ +${KEY}|^ *-(?: |$)`);
/** The fraction of a mapping's keys that must be single words. */
const MIN_NAME_SHARE = 0.6;

/** True if the first line, after any comments, is one that a YAML document of rows could start with. */
export function startsLikeYaml(lines: readonly string[]): boolean {
  const first = lines.find((line) => !PROLOGUE_LINE.test(line) && !isOuterFence(line))?.trimStart() ?? '';
  return MARKER.test(first) || ITEM.test(first) || KEY_LINE.test(first);
}

/** True if the unindented lines are all markers, items, or keys that their document does not repeat. */
function hasYamlOutline(lines: readonly string[]): boolean {
  const keys = new Set<string>();
  return lines.every((line) => {
    if (MARKER.test(line)) keys.clear();
    if (MARKER.test(line) || ITEM.test(line) || /^(?:[ #%[\]{}]|[?:] )/.test(line)) return true;
    const key = KEY_LINE.exec(line)?.[0].trimEnd();
    return key !== undefined && !keys.has(key) && keys.add(key);
  });
}

function keysOf({ items }: YAMLMap.Parsed): string[] {
  return items.map(({ key }) => (yaml().isScalar(key) ? key.source : ' '));
}

function isRecord(node: ParsedNode | null): node is YAMLMap.Parsed {
  return yaml().isMap(node) && shareOf(keysOf(node), (key) => /^\S+$/.test(key)) >= MIN_NAME_SHARE;
}

/** True if most items are records. A bulleted list, such as `- fix: a typo`, has one key an item and prose after it. */
function isListOfRecords(node: ParsedNode | null): boolean {
  const { isSeq, isScalar } = yaml();
  if (!isSeq(node)) return false;
  const records = node.items.filter(isRecord);
  if (2 * records.length <= node.items.length) return false;
  if (records.some((record) => record.flow || record.items.length > 1 || hasNesting(record))) return true;
  const isWord = ({ items: [{ value }] }: YAMLMap.Parsed): boolean => isScalar(value) && /^\S+$/.test(value.source);
  return records.length > 1 && new Set(records.flatMap(keysOf)).size === 1 && records.every(isWord);
}

/** True if a value is an indented record or list. Under a capitalised key, such as `Pros:`, a plain list is prose. */
function hasNesting(record: YAMLMap.Parsed): boolean {
  const keys = keysOf(record);
  return record.items.some(({ value }, at) => {
    if (!yaml().isCollection(value) || value.flow) return false;
    return isRecord(value) || isListOfRecords(value) || (yaml().isSeq(value) && /^\P{Lu}/u.test(keys[at]));
  });
}

/** True if the sample is valid YAML, and has nested records, or records between `---` lines. */
export function isYaml(sample: Sample): boolean {
  if (!startsLikeYaml(sample.nonBlank)) return false;
  const isFenced = isOuterFence(sample.nonBlank[0]);
  const lines = isFenced ? sample.lines.filter((line) => !isOuterFence(line)) : sample.lines;
  const nonBlank = lines.filter((line) => !isBlankLine(line));
  if (!hasYamlOutline(nonBlank)) return false;
  const hasMarker = nonBlank.some((line) => MARKER.test(line));
  if (!hasMarker && !(nonBlank.some((line) => NESTED_LINE.test(line)) && nonBlank.some((line) => line.includes(':'))))
    return false;
  const { parseAllDocuments, isScalar, isSeq } = yaml();
  const text = lines.join('\n');
  const documents = parseAllDocuments(text, PARSE_OPTIONS);
  // A sample can end inside a quoted string or a bracket, or before its last document shows what it is.
  const isCutShort = (end: number): boolean => !sample.final && end >= text.trimEnd().length;
  if (documents.some(({ errors }) => errors.some(({ pos }) => !isCutShort(pos[1])))) return false;
  const roots = documents.map(({ contents }) => contents).filter((root) => !isScalar(root) || root.source !== '');
  const isMarkedList = (root: ParsedNode | null): boolean =>
    roots.length === 1 && isSeq(root) && MARKER.test(nonBlank[0]);
  const isData = (root: ParsedNode | null): boolean =>
    isRecord(root)
      ? hasNesting(root) || (hasMarker && root.items.length > 1)
      : isListOfRecords(root) || isMarkedList(root);
  return roots.some(isData) && roots.every((root) => isRecord(root) || isData(root));
}
