// Makes an error's stack readable where it is a string inside a nested value.
import { lazy } from '../../base/lazy.js';
import type { Column } from '../../batch/column.js';
import { NESTED } from '../../kernel/constants/tags.js';
import { withEmbeddedJson } from '../../value/nested/embedded.js';
import { indented } from '../../value/nested/indent.js';

const STACK_KEY = '"(?:stack|stack_?trace|exception|exc_info|traceback|@x)"';
const HAS_STACK = lazy(() => new RegExp(`${STACK_KEY}\\s*:`, 'i'));
/** A line of indented JSON with a stack: its indent, its key and its string. */
const STACK_LINE = lazy(() => new RegExp(String.raw`^( *)(${STACK_KEY}:) ("[^\n]*\\n[^\n]*"),?$`, 'gim'));

/** Returns the text of a one-row column for the record view: nested values indented, and stacks line by line. */
export function recordText(given: Column): string {
  const column = HAS_STACK().test(given.text(0)) ? withEmbeddedJson(given) : given;
  if (column.kind(0) !== NESTED) return column.text(0).replaceAll('\n\t', '\n    ');
  return indented(column.text(0)).replace(STACK_LINE(), (_, indent: string, key: string, json: string) => {
    const lines = (JSON.parse(json) as string).trimEnd().split(/\r?\n/);
    return [indent + key, ...lines.map((line) => `${indent}  ${line.replace(/^\t/, '    ')}`)].join('\n');
  });
}
