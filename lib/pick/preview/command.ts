// A command with placeholders, as a shell script in which no value is ever parsed.
import { isUtf8 } from 'node:buffer';
import { Failure } from '../../base/failure.js';
import { shellWord } from '../../text/shell-word.js';

/** Assigns any bytes to a shell variable. Those that cannot be passed as text go as octal escapes. */
function assignment(name: string, value: Buffer): string {
  if (isUtf8(value)) return `${name}=${shellWord(value.toString().replaceAll('\0', ''))}\n`;
  const escaped = value
    .toString('latin1')
    .replaceAll('\0', '')
    .replace(/[^A-Za-z0-9/._]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`);
  // The last character keeps a final newline from being dropped.
  return `${name}=$(printf '_${escaped}_'); ${name}=\${${name}#_}; ${name}=\${${name}%_}\n`;
}

const TOKENS = /\\\{[^{}\s\\]*\}|\$?\{[^{}'"$\n]*\}|<<<|<<-?[ \t]*(['"]?)([a-z][\w-]*)\1|\\[\s\S]|\$\(\(?|\$'|[\s\S]/gi;

/** Bash and zsh evaluate text that reaches their arithmetic, by any way, and run a command in its subscripts. */
const ARITHMETIC = /\(\(|\$\[|\b(?:let|declare|typeset)\b|\s-(?:eq|ne|[lg][te]|v)\s|\$\{\w+(?:\[|:[^-=+?])/;
const COMMAND_IN_SUBSCRIPT = /\[.*(?:\$[({]|`)/s;

/** What a part of a script stands in. A `document` is a here-document, and a `literal` one whose name is in quotes. */
type Context = '"' | "'" | '`' | "$'" | 'comment' | 'command' | 'sum' | 'document' | 'literal';

/** Follows the quoting of a script, a token at a time. */
class Quoting {
  private readonly open: Context[] = [];
  private coming: { context: Context; name: string } | undefined;
  private document: { end: number; depth: number } | undefined;

  constructor(private readonly source: string) {}

  at(offset: number): Context | undefined {
    if (this.document && offset >= this.document.end) {
      this.open.length = this.document.depth;
      this.document = undefined;
    }
    return this.open.at(-1);
  }

  /** The token as it is to be written. A literal document becomes one that expands only our variables. */
  take({ 0: token, 1: quote, 2: name, index }: RegExpMatchArray & { index: number }): string {
    const { open, coming } = this;
    const inside = open.at(-1);
    const isCode = inside !== '"' && inside !== 'document';
    if (inside === 'literal') return token.replace(/[\\$`]/g, '\\$&');
    if (inside === 'comment' && token !== '\n') return token;
    if (inside === 'comment') open.pop();
    if (inside === "$'") {
      if (token === "'" || token === "$'") open.pop();
    } else if (inside === "'") {
      if (token.split("'").length % 2 === 0) open.pop();
    } else if (token === inside || (token === ')' && (inside === 'command' || inside === 'sum'))) {
      open.pop();
    } else if (token === '$((') {
      open.push('sum', 'sum');
    } else if (token === '$(' || (token === '(' && isCode)) {
      open.push(token === '(' && inside === 'sum' ? 'sum' : 'command');
    } else if (token === '#' && isCode && /^[\s;]?$/.test(this.source.charAt(index - 1))) {
      open.push('comment');
    } else if (token === '`' || ((token === '"' || token === "'" || token === "$'") && isCode)) {
      open.push(token);
    } else if (name && isCode && inside !== 'sum') {
      this.coming = { context: quote ? 'literal' : 'document', name };
      return token.replaceAll(/['"]/g, '');
    } else if (token === '\n' && coming && isCode) {
      const length = this.source.slice(index).search(new RegExp(`\\n\\t*${coming.name}(?:\\n|$)|$`));
      this.document = { end: index + length, depth: open.push(coming.context) - 1 };
      this.coming = undefined;
    }
    return token;
  }
}

/**
 * A placeholder becomes a quoted variable for each of its values, suited to the quotes that it stands in, so each is one word
 * and is never parsed. What `valuesFor` does not know, such as awk's `{print}`, is left alone.
 */
export function previewScript(
  command: string,
  valuesFor: (name: string, isQuoted: boolean) => Buffer | readonly Buffer[] | undefined,
): string {
  const quoting = new Quoting(command);
  const assignments: string[] = [];
  const variableOf = (value: Buffer): string => {
    if (ARITHMETIC.test(command) && COMMAND_IN_SUBSCRIPT.test(value.toString('latin1')))
      throw new Failure('not run: the arithmetic in this command could run a part of the item');
    const name = `tpick_${assignments.length + 1}`;
    assignments.push(assignment(name, value));
    return `\${${name}}`;
  };
  const body = Array.from(command.matchAll(TOKENS), (match) => {
    const [token] = match;
    const inside = quoting.at(match.index);
    const isQuoted = inside !== undefined && inside !== 'command' && inside !== '`';
    const found = /^\{.*\}$/.test(token) ? valuesFor(token.slice(1, -1), isQuoted) : undefined;
    if (!found) return token.startsWith('\\{') && token.length > 2 ? token.slice(1) : quoting.take(match);
    const values = [found].flat();
    // Arithmetic would evaluate the text of a variable, so only a number gets in.
    if (inside === 'sum') return /^\s*(-?\d+)\s*$/.exec(values.join())?.[1].replace(/(?<!\d)0+(?=\d)/, '') ?? '0';
    const variables = values.map(variableOf);
    if (inside === "'" || inside === "$'") return `'"${variables.join(' ')}"${inside}`;
    return variables.map((variable) => (isQuoted ? variable : `"${variable}"`)).join(' ');
  });
  return assignments.join('') + body.join('');
}
