// Parses one document. The library's syntax tree takes some two hundred times the size of its text, so the finished
// items of a long document are taken out of the parser and converted as it goes.

import type { CST, ParsedNode } from 'yaml';
import { TURN } from '../../batch/stage.js';
import { type Converter, DocumentError } from './converter.js';
import { PARSE_OPTIONS, yaml } from './library.js';

/** How much text is parsed between two removals of finished items. */
const PIECE_CHARS = 16 * 1024;

/** The library recurses, and runs out of stack before the depth that JSON may have. */
const MAX_DEPTH = 400;

type CollectionToken = CST.BlockMap | CST.BlockSequence | CST.FlowCollection;

/** Builds the nodes of a document from its tokens, and throws its first error. */
function compose(tokens: readonly CST.Token[]): ParsedNode | null {
  const documents = [...new (yaml().Composer)(PARSE_OPTIONS).compose(tokens)];
  const [error] = documents.flatMap(({ errors }) => errors).sort((a, b) => a.pos[0] - b.pos[0]);
  if (error) {
    const reason = error.message.replace(/^[A-Z](?=[a-z ])/, (first) => first.toLowerCase());
    throw new DocumentError(`broken YAML: ${reason}`, error.pos[0]);
  }
  if (documents.length > 1)
    throw new DocumentError('broken YAML: expected --- before the start of another document', documents[1].range[0]);
  return documents[0]?.contents ?? null;
}

/** The parser keeps an item of `[a, b]` as a key until the sequence closes, in case a colon follows. */
function asSequenceItem(item: CST.CollectionItem): CST.CollectionItem {
  const marks = [...item.start, ...(item.sep ?? [])];
  const isPair = marks.some(({ type }) => type === 'map-value-ind' || type === 'explicit-key-ind');
  return isPair || item.value ? item : { start: item.start, value: item.key ?? undefined };
}

/** Removes the first `count` items from an open collection, and returns them as a closed one. */
function takeItems(token: CollectionToken, count: number): CollectionToken {
  if (token.type === 'block-map') return { ...token, items: token.items.splice(0, count) };
  if (token.type === 'block-seq') return { ...token, items: token.items.splice(0, count) };
  const items = token.items.splice(0, count);
  const [next] = token.items;
  const comma = next.start.findIndex(({ type }) => type === 'comma');
  if (comma < 0) {
    token.items.unshift(...items.splice(0));
  } else next.start.splice(comma, 1);
  const isSequence = token.start.source === '[';
  const close = {
    ...token.start,
    type: isSequence ? 'flow-seq-end' : 'flow-map-end',
    source: isSequence ? ']' : '}',
  } as const;
  return { ...token, items: isSequence ? items.map(asSequenceItem) : items, end: [close] };
}

/** Converts the finished items of the open collections, outermost first, which is the order of the text. */
function convertFinished(stack: readonly CST.Token[], prologue: readonly CST.Token[], converter: Converter): void {
  const directives = prologue.filter(({ type }) => type === 'directive');
  for (const token of stack) {
    if (!('items' in token)) continue;
    // The innermost collection's last item may be only a comment, which the parser can still move to the one before it.
    const count = token.items.length - (token === stack.at(-1) ? 2 : 1);
    if (count <= 0) continue;
    const start: CST.SourceToken[] = [
      { type: 'doc-start', offset: 0, indent: 0, source: '---' },
      { type: 'newline', offset: 0, indent: 0, source: '\n' },
    ];
    const part = compose([...directives, { type: 'document', offset: 0, start, value: takeItems(token, count) }]);
    if (!yaml().isCollection(part)) continue;
    converter.addEarly(token, part);
    // The library measures the length of a mapping's first key from here.
    if (token.type === 'block-map') token.offset = part.range[1];
  }
}

/** Returns a document as JSON, or an empty string if it has no content. Yields `TURN` during a long one. */
export function* jsonOfDocument(text: string, converter: Converter): Generator<never, string> {
  const { Lexer, Parser, isScalar } = yaml();
  const parser = new Parser();
  const tokens: CST.Token[] = [];
  let pieceEnd = PIECE_CHARS;
  for (const lexeme of new Lexer().lex(text)) {
    for (const token of parser.next(lexeme)) {
      tokens.push(token);
      if (token.type === 'error') compose(tokens);
    }
    if (parser.stack.length > MAX_DEPTH + 2)
      throw new DocumentError(`values are nested more than ${MAX_DEPTH} levels deep`, parser.offset);
    if (parser.offset < pieceEnd) continue;
    convertFinished(parser.stack, tokens, converter);
    pieceEnd = parser.offset + PIECE_CHARS;
    yield TURN;
  }
  const root = compose([...tokens, ...parser.end()]);
  return !root || (isScalar(root) && root.type === 'PLAIN' && root.source === '') ? '' : converter.jsonOf(root);
}
