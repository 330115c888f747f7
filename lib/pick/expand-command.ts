// Turns a command with placeholders into a shell script. Values are passed in shell variables and not pasted into the
// command, so the shell never parses an item's text as code.
import { isUtf8 } from 'node:buffer';
import { Failure } from '../base/failure.js';
import { shellWord } from '../text/shell-word.js';

/**
 * Returns a line of shell that assigns `value` to a variable. NUL bytes are dropped, and a value that is not valid
 * UTF-8 is written with octal escapes.
 */
function assignment(name: string, value: Buffer): string {
  if (isUtf8(value)) return `${name}=${shellWord(value.toString().replaceAll('\0', ''))}\n`;
  const escaped = value
    .toString('latin1')
    .replaceAll('\0', '')
    .replace(/[^A-Za-z0-9/._]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`);
  // The value is wrapped in underscores, which are then removed, because `$(...)` would drop a trailing newline.
  return `${name}=$(printf '_${escaped}_'); ${name}=\${${name}#_}; ${name}=\${${name}%_}\n`;
}

const TOKENS = /\\\{[^{}\s\\]*\}|\$?\{[^{}'"$\n]*\}|<<<|<<-?[ \t]*(['"]?)([a-z][\w-]*)\1|\\[\s\S]|\$\(\(?|\$'|[\s\S]/gi;

/**
 * Matches a command that may use shell arithmetic. Bash and zsh evaluate any text that reaches arithmetic, even through
 * a variable, and run the commands in its array subscripts, as in `a[$(cmd)]`.
 */
const ARITHMETIC = /\(\(|\$\[|\b(?:let|declare|typeset)\b|\s-(?:eq|ne|[lg][te]|v)\s|\$\{\w+(?:\[|:[^-=+?])/;
const COMMAND_IN_SUBSCRIPT = /\[.*(?:\$[({]|`)/s;

/**
 * The shell construct that encloses a token. `command` is `$(...)` or `(...)`, `sum` is `$((...))`, `document` is a
 * here-document, and `literal` is a here-document with a quoted delimiter, as in `<<'EOF'`.
 */
type ShellContext = '"' | "'" | '`' | "$'" | 'comment' | 'command' | 'sum' | 'document' | 'literal';

/** Tracks which quotes and other shell constructs are open as a command is read token by token. */
class QuoteTracker {
  private readonly open: ShellContext[] = [];
  /** A here-document that has been announced by `<<name`, and whose body starts on the next line. */
  private pendingDocument: { context: ShellContext; name: string } | undefined;
  private document: { end: number; depth: number } | undefined;

  constructor(private readonly source: string) {}

  /** Returns the innermost construct that is open at `offset`, or undefined at the top level. */
  contextAt(offset: number): ShellContext | undefined {
    if (this.document && offset >= this.document.end) {
      this.open.length = this.document.depth;
      this.document = undefined;
    }
    return this.open.at(-1);
  }

  /**
   * Updates the state for the next token, and returns the text to output for that token. A quoted here-document is
   * rewritten as an unquoted one with its body escaped, so that only the placeholders' variables expand in it.
   */
  consume({ 0: token, 1: quote, 2: name, index }: RegExpMatchArray & { index: number }): string {
    const { open, pendingDocument } = this;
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
      this.pendingDocument = { context: quote ? 'literal' : 'document', name };
      return token.replaceAll(/['"]/g, '');
    } else if (token === '\n' && pendingDocument && isCode) {
      const length = this.source.slice(index).search(new RegExp(`\\n\\t*${pendingDocument.name}(?:\\n|$)|$`));
      this.document = { end: index + length, depth: open.push(pendingDocument.context) - 1 };
      this.pendingDocument = undefined;
    }
    return token;
  }
}

/**
 * Returns a script that assigns each placeholder's values to variables and then runs the command. Each placeholder is
 * replaced by references to its variables, quoted to suit its context, so that no value is split into words or parsed.
 * Braces for which `valuesFor` returns undefined, such as awk's `{print}`, are left unchanged.
 */
export function expandCommand(
  command: string,
  valuesFor: (name: string, isQuoted: boolean) => Buffer | readonly Buffer[] | undefined,
): string {
  const quoting = new QuoteTracker(command);
  const assignments: string[] = [];
  const variableOf = (value: Buffer): string => {
    if (ARITHMETIC.test(command) && COMMAND_IN_SUBSCRIPT.test(value.toString('latin1')))
      throw new Failure('not run: shell arithmetic in this command could execute part of the item as code');
    const name = `tpick_${assignments.length + 1}`;
    assignments.push(assignment(name, value));
    return `\${${name}}`;
  };
  const body = Array.from(command.matchAll(TOKENS), (match) => {
    const [token] = match;
    const inside = quoting.contextAt(match.index);
    const isQuoted = inside !== undefined && inside !== 'command' && inside !== '`';
    const found = /^\{.*\}$/.test(token) ? valuesFor(token.slice(1, -1), isQuoted) : undefined;
    if (!found) return token.startsWith('\\{') && token.length > 2 ? token.slice(1) : quoting.consume(match);
    const values = [found].flat();
    // Shell arithmetic would evaluate a variable's text, so insert the value only if it is an integer, and 0 otherwise.
    if (inside === 'sum') return /^\s*(-?\d+)\s*$/.exec(values.join())?.[1].replace(/(?<!\d)0+(?=\d)/, '') ?? '0';
    const variables = values.map(variableOf);
    if (inside === "'" || inside === "$'") return `'"${variables.join(' ')}"${inside}`;
    return variables.map((variable) => (isQuoted ? variable : `"${variable}"`)).join(' ');
  });
  return assignments.join('') + body.join('');
}
