import type { Urgency } from '../deferred.js';
import type { JsonLayout } from './json-reader.js';

/** A first line longer than this is a document, not a row. */
const LONGEST_ARRAY_ROW = 1024 * 1024;

/** Tells `[1,2]` on each of several lines, which are rows, from a lone `[1,2]`, which is a list of two rows. */
export function jsonLayout(head: string, urgency: Urgency): JsonLayout | undefined {
  const text = head.trimStart();
  if (urgency !== 'ended' && /^\[?[ \t]*$/.test(text)) return undefined;
  if (text[0] === '{') return 'records';
  if (!/^\[[ \t]*[^\s[{]/.test(text)) return 'documents';
  const lineEnd = text.search(/[\r\n]/);
  if (lineEnd < 0) return urgency === 'ended' || text.length > LONGEST_ARRAY_ROW ? 'documents' : undefined;
  if (lineEnd > LONGEST_ARRAY_ROW || !text.slice(0, lineEnd).trimEnd().endsWith(']')) return 'documents';
  if (/\S/.test(text.slice(lineEnd)) || urgency === 'paused') return 'records';
  return urgency === 'ended' ? 'documents' : undefined;
}
