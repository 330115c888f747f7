// A reference JSON reader, built on stream-json's tokens. Tests compare ttable's own JSON scanner with it.
import { jsonParser } from 'stream-json/core/parser.js';
import { BOOLEAN, NESTED, NULL, NUMBER, TEXT } from '#lib/batch/column';

const END_OF_INPUT = Symbol.for('object-stream.none');
const STRING_OR_EXTRA = /"(?:[^"\\]|\\.)*"|(?<=[^\s[{,]\s*),(?=\s*[\]}])/g;

/** Parses each JSON document in a text into a tree of `{ kind, text }` and `{ isArray, members }`. Throws on bad syntax. */
export function treesOf(text) {
  const parse = jsonParser({ jsonStreaming: true, streamValues: false, maxDepth: Infinity });
  const withoutLastCommas = text.replace(STRING_OR_EXTRA, (found) => (found === ',' ? '' : found));
  const open = [{ members: [] }];
  let key;
  for (const { name, value } of [withoutLastCommas, END_OF_INPUT].flatMap((piece) => parse(piece).values ?? [])) {
    const parent = open.at(-1);
    const add = (node) => parent.members.push([parent.isArray ? `${parent.members.length}` : key, node]);
    const kind = { stringValue: TEXT, numberValue: NUMBER, nullValue: NULL, trueValue: BOOLEAN, falseValue: BOOLEAN }[
      name
    ];
    if (name === 'keyValue') key = value;
    else if (kind) add({ kind, text: `${value}` });
    else if (name.startsWith('end')) open.pop();
    else add(open[open.push({ isArray: name === 'startArray', members: [] }) - 1]);
  }
  return open[0].members.map(([, node]) => node);
}

function compact({ kind, text, isArray, members }) {
  if (kind) return kind === TEXT ? JSON.stringify(text) : text;
  const parts = members.map(([key, node]) => (isArray ? '' : `${JSON.stringify(key)}:`) + compact(node));
  return isArray ? `[${parts}]` : `{${parts}}`;
}

/** Returns the expected rows, in the form of `rowsOf` in engine.js: one for each item of an array, or for any other document. */
export function rowsOfTrees(trees) {
  const order = new Map();
  const records = trees.flatMap((tree) => (tree.isArray ? tree.members.map(([, item]) => item) : [tree]));
  return records.map((record) => {
    const seen = new Map();
    const cells = (record.members ?? [['value', record]]).map(([key, node]) => {
      const name = record.isArray ? `${Number(key) + 1}` : key;
      seen.set(name, (seen.get(name) ?? 0) + 1);
      const id = `${seen.get(name)} ${name}`;
      if (!order.has(id)) order.set(id, order.size);
      return {
        rank: order.get(id),
        cell: [name, node.kind ?? NESTED, node.kind ? node.text.toWellFormed() : compact(node)],
      };
    });
    return cells.sort((a, b) => a.rank - b.rank).map(({ cell }) => cell);
  });
}
