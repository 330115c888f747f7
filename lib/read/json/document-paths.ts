// Reads the paths of a JSON document of any size, for `--schema`. It works on stream-json's tokens, and keeps only the
// containers that are open. Ordinary records are read as rows instead, which is faster and recovers from bad ones.
import type { JsoncToken } from 'stream-json/core/jsonc/parser.js';
import { reasonOf } from '../../base/failure.js';
import { lazyModule } from '../../base/lazy.js';
import { type Batch, headerOf } from '../../batch/batch.js';
import { BOOLEAN, NUMBER, NUMERAL, TEXT } from '../../kernel/constants/tags.js';
import { MAX_EXAMPLE_CHARS, type PathNode, PathTree } from '../../value/schema/path-tree.js';
import { BadRecord, type FormatReader, MAX_NESTING_DEPTH, nestedTooDeep, type ReadContext } from '../contract.js';
import { type Head, MAX_SAMPLE_BYTES } from '../detect/sample.js';
import { WAIT } from '../format.js';
import { Outliner, sizeOf } from './wrapper/outline.js';

const streamJson = lazyModule<typeof import('stream-json/core/jsonc/parser.js')>('stream-json/core/jsonc/parser.js');

/** The most bytes given to the tokenizer at once, since it returns all their tokens together. */
const PIECE_BYTES = 16 * 1024;
/** The words that Python and others write for non-finite floats. The tokenizer does not know them. */
const NOT_FINITE = /(NaN|-?Infinity)/;
/** Matches the start of one of those words at the end of a piece. */
const UNFINISHED_WORD = /(?:-|-?I[nfity]{0,6}|Na?)$/;

/** True if the input is one object, or an array with an item that may be too large for a row. */
export function isLargeDocument({ bytes, urgency }: Head): boolean | typeof WAIT {
  const isFull = bytes.length > MAX_SAMPLE_BYTES;
  const outliner = new Outliner(bytes);
  const document = outliner.next();
  // After a fault, another line that starts an object shows that these are records, and that only the first is bad.
  if (document && (document.isWhole ? outliner.hasMore : outliner.isBroken && bytes.includes('\n{'))) return false;
  if (!isFull && urgency !== 'ended') return WAIT;
  if (document?.kind !== 'array') return document?.kind === 'object';
  const last = document.members.at(-1)?.[1];
  return isFull && last?.isWhole === false && 2 * sizeOf([last]) > bytes.length;
}

/** Adds the paths of a document to a tree in `findings`. It yields no rows, and stops at the first syntax error. */
export class DocumentPathReader implements FormatReader {
  readonly keepsNothing = true;
  done = false;
  line: number;
  private readonly tree = new PathTree();
  private readonly tokenize = streamJson().jsoncParser({
    jsonStreaming: true,
    packStrings: false,
    streamNumbers: false,
    packComments: false,
    maxDepth: Infinity,
  });
  private readonly decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  private heldBack = '';
  /** The containers that are open, outermost first. */
  private readonly open: { node: PathNode; isArray: boolean }[] = [];
  private key = '';
  /** True inside a key, a string or a comment. */
  private isInText = false;
  /** The start of the string that is being read, and its node. Undefined if its path has an example already. */
  private example: { node: PathNode; text: string } | undefined;
  /** The non-finite word in whose place the tokenizer was last given a 0. */
  private replacedWord: string | undefined;

  constructor(private readonly context: ReadContext) {
    this.line = context.firstLine;
  }

  *push(chunk: Buffer): Generator<BadRecord> {
    for (let at = 0; at < chunk.length && !this.done; at += PIECE_BYTES) {
      const text = this.heldBack + this.decoder.decode(chunk.subarray(at, at + PIECE_BYTES), { stream: true });
      this.heldBack = UNFINISHED_WORD.exec(text.slice(-'-Infinity'.length))?.[0] ?? '';
      yield* this.readLines(text.slice(0, text.length - this.heldBack.length));
    }
  }

  *end(): Generator<Batch | BadRecord> {
    if (!this.done && this.open.length === 0) yield* this.readLines(this.heldBack);
    if (!this.done && this.open.length > 0) yield new BadRecord('the input is cut off', this.line);
    this.context.findings.pathTrees.push(this.tree);
    yield headerOf([]);
  }

  /** The tokenizer's errors have no position, so it is given one line at a time. */
  private *readLines(text: string): Generator<BadRecord> {
    const hasWords = NOT_FINITE.test(text);
    for (let start = 0; start < text.length; ) {
      const end = text.indexOf('\n', start) + 1 || text.length;
      const line = text.slice(start, end);
      const fault = hasWords ? this.readWithWords(line) : this.read(line);
      if (fault) {
        this.done = true;
        return yield new BadRecord(`broken JSON: ${fault}; the rest cannot be read`, this.line);
      }
      if (text[end - 1] === '\n') this.line++;
      start = end;
    }
  }

  private readWithWords(text: string): string | undefined {
    for (const [at, part] of text.split(NOT_FINITE).entries()) {
      const isNumber = at % 2 === 1 && !this.isInText;
      this.replacedWord = isNumber ? part : undefined;
      const fault = this.read(isNumber ? ' 0 ' : part);
      if (fault) return fault;
    }
    return undefined;
  }

  /** Tokenizes some text and adds its values. Returns the syntax error, if it has one. */
  private read(text: string): string | undefined {
    let tokens: ReturnType<typeof this.tokenize>;
    try {
      tokens = this.tokenize(text);
    } catch (error) {
      return reasonOf(error).replace(/^Parser (?:cannot parse input: |has )/, '');
    }
    if (typeof tokens === 'object' && 'values' in tokens) for (const token of tokens.values) this.add(token);
    return undefined;
  }

  /** Counts a value at the current position, and returns its node. */
  private addValue(type: string): PathNode {
    const { tree } = this;
    const parent = this.open.at(-1);
    const node = !parent ? tree.root : parent.isArray ? tree.items(parent.node) : tree.member(parent.node, this.key);
    node.addValue(type);
    this.context.findings.documentValues++;
    return node;
  }

  private addScalar(type: string, kind: number, text: string): void {
    const node = this.addValue(type);
    if (node.wantsExample) node.setExample(kind, text);
  }

  private add(token: JsoncToken): void {
    switch (token.name) {
      case 'startObject':
      case 'startArray': {
        if (this.open.length >= MAX_NESTING_DEPTH) throw nestedTooDeep(this.line);
        const isArray = token.name === 'startArray';
        this.open.push({ node: this.addValue(isArray ? 'array' : 'object'), isArray });
        break;
      }
      case 'endObject':
      case 'endArray':
        this.open.pop();
        break;
      case 'startKey':
      case 'startComment':
        this.isInText = true;
        break;
      case 'endComment':
        this.isInText = false;
        break;
      case 'keyValue':
        this.isInText = false;
        this.key = token.value;
        break;
      case 'startString': {
        const node = this.addValue('string');
        this.isInText = true;
        this.example = node.wantsExample ? { node, text: '' } : undefined;
        break;
      }
      case 'stringChunk':
        if (this.example && this.example.text.length <= 2 * MAX_EXAMPLE_CHARS) this.example.text += token.value;
        break;
      case 'endString':
        this.example?.node.setExample(TEXT, this.example.text);
        this.example = undefined;
        this.isInText = false;
        break;
      case 'numberValue':
        this.addScalar('number', this.replacedWord ? NUMERAL : NUMBER, this.replacedWord ?? token.value);
        break;
      case 'trueValue':
      case 'falseValue':
        this.addScalar('boolean', BOOLEAN, `${token.value}`);
        break;
      case 'nullValue':
        this.addValue('null');
    }
  }
}
