// Parses a `--where` condition, or the value of `--add`, into an `Expression` tree. jsep does the parsing, with a grammar of our own.
import type jsep from 'jsep';
import { Failure, reasonOf } from '../../base/failure.js';
import { lazyModule } from '../../base/lazy.js';
import { compileRegex } from '../../base/user-regex.js';
import { Amount, type CellValue, isExactDouble } from '../../value/meaning/cell-value.js';
import { MEANINGS } from '../../value/meaning/meaning.js';
import { type FunctionSpec, functionCalled } from './functions.js';

const loadJsep = lazyModule<typeof jsep>('jsep');

/** A constant in a condition. `raw` is its source text, including any quotes. */
export interface Literal {
  type: 'literal';
  value: CellValue;
  raw: string;
  /** Set if the constant is the regular expression of a function. */
  pattern?: RegExp;
}

export interface Call {
  type: 'call';
  name: string;
  spec: FunctionSpec;
  operands: readonly Expression[];
}

/**
 * A node of a parsed condition. `isLoose` is true on a `not` that is not enclosed in parentheses, and that therefore
 * extends over a following operator: `not a == 1` means `not (a == 1)`. A `choice` is `if(condition, first, second)`, or
 * `first ?? second` if it has no condition.
 */
export type Expression =
  | Literal
  | Call
  | { type: 'choice'; condition?: Expression; first: Expression; second: Expression }
  | { type: 'column'; name: string }
  | { type: 'not'; operand: Expression; isLoose?: boolean }
  | { type: 'match'; operand: Expression; pattern: RegExp; raw: string }
  | { type: 'binary'; operator: string; left: Expression; right: Expression };

const EXAMPLE = `as in: status >= 500 and level == "error"`;
/** Operator precedence. Unsupported operators, such as `===` and `**`, are listed so that they get a helpful error. */
// biome-ignore format: a table
const PRECEDENCE = {
  or: 1, OR: 1, '||': 1, and: 2, AND: 2, '&&': 2, '|': 3, '^': 4, '&': 5,
  '==': 6, '!=': 6, '=': 6, '===': 6, '!==': 6, '=~': 6, '!~': 6, in: 6, 'not in': 6,
  '<>': 6, is: 6, 'is not': 6, IN: 6, 'NOT IN': 6, IS: 6, 'IS NOT': 6,
  '<': 7, '>': 7, '<=': 7, '>=': 7, '??': 8, '<<': 8, '>>': 8, '+': 9, '-': 9, '*': 10, '/': 10, '%': 10, '**': 11,
};
// biome-ignore format: a table
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f', v: '\v', '"': '"', "'": "'", '\\': '\\', '/': '/' };
const AGGREGATE_NAME = /^(?:count|sum|mean|avg|min|max|median|distinct|p[\d.]+)$/;
const SYNONYMS: Readonly<Record<string, string>> = { '&&': 'and', '||': 'or', '=': '==', '<>': '!=' };
export const COMPARISON_OPERATORS: ReadonlySet<string> = new Set(['==', '!=', '<', '<=', '>', '>=']);
const BINARY_OPERATORS = new Set([...COMPARISON_OPERATORS, 'and', 'or', '+', '-', '*', '/', '%']);
/** Captures an unquoted date. Strings are matched too, but not captured, so that their contents are skipped. */
const QUOTED_OR_DATE = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|(?<![\w.])(\d{4}-\d\d-\d\d)/g;
/**
 * Captures a column name and any path steps after it. Strings are matched too, but not captured, so that their contents
 * are skipped. `.*` is a wildcard step unless an operand follows directly, which makes the `*` a multiplication.
 */
const QUOTED_OR_PATH =
  /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|(?<![\w.)\]\x80-\uffff])(\.?[a-zA-Z_$@\x80-\uffff](?:\.?\[(?:\d*|\*|"(?:\\.|[^"\\])*")\]|\."(?:\\.|[^"\\])*"|\.\*(?![\w(])|[\w.$@\x80-\uffff])*)/g;

/** The members of jsep's parser class that its type declarations omit. */
interface Parser {
  parse(): jsep.Expression;
  gobbleGroup(): jsep.Expression | false;
}
type ParserClass = new (source: string) => Parser;

/**
 * Runs jsep with our grammar. jsep keeps its grammar in global state, which a program that embeds this library may also
 * use, so the whole grammar is swapped in for the call and restored afterwards.
 */
function parseWithJsep(source: string): jsep.Expression {
  const { Jsep } = loadJsep() as unknown as { Jsep: ParserClass };
  const grammar = {
    binary_ops: PRECEDENCE,
    max_binop_len: 'not in'.length,
    unary_ops: { '-': 1, '+': 1, '!': 1, not: 1 },
    max_unop_len: 'not'.length,
    right_associative: new Set(),
    additional_identifier_chars: new Set('$_.@'),
    literals: { true: true, false: false, null: null },
    hooks: {},
  };
  class ParenthesisMarkingParser extends Jsep {
    override gobbleGroup(): jsep.Expression | false {
      const node = super.gobbleGroup();
      return node && { ...node, isBracketed: true };
    }
  }
  const savedGrammar = Object.fromEntries(Object.keys(grammar).map((key) => [key, Reflect.get(Jsep, key)]));
  Object.assign(Jsep, grammar);
  try {
    return new ParenthesisMarkingParser(source).parse();
  } catch (error) {
    const hint = /%[a-z]|[a-z]%/i.test(source)
      ? 'write an odd name as in: col("%CPU") > 1'
      : /variable names cannot start with a number/i.test(reasonOf(error))
        ? 'put a unit in quotes, as in: size > "1G"'
        : `write a condition ${EXAMPLE}`;
    throw new Failure(`${reasonOf(error).replace(/^./, (first) => first.toLowerCase())}; ${hint}`);
  } finally {
    Object.assign(Jsep, savedGrammar);
  }
}

/**
 * Returns the unescaped contents of a string literal. A backslash that starts no known escape is kept, as in `C:\dir`.
 */
function textOf({ raw }: jsep.Literal): string {
  const escaped = (found: string, braced?: string, unit?: string): string => {
    const code = Number.parseInt(braced ?? unit?.slice(1) ?? '', 16);
    return code <= 0x10ffff ? String.fromCodePoint(code) : (ESCAPES[found[1]] ?? found);
  };
  return raw.slice(1, -1).replace(/\\(?:u\{([\da-f]+)\}|(u[\da-f]{4}|x[\da-f]{2})|.)/gis, escaped);
}

function isText(node: jsep.Expression | undefined): node is jsep.Literal & { value: string } {
  return node?.type === 'Literal' && typeof node.value === 'string';
}

/**
 * Compiles a string literal as a regular expression. The raw source is used, so `"\d"` keeps its backslash. `"\\d"`, as
 * one would write in jq, means the same.
 */
function regexOf(node: jsep.Expression, example = 'msg =~ "time(d )?out"'): RegExp {
  if (!isText(node)) throw new Failure(`a regular expression goes in quotes, as in: ${example}`);
  const typed = node.raw.slice(1, -1).replace(/\\\\(?=[dDwWsSbB.()[\]]|[pP]\{)/g, '\\');
  return compileRegex(typed, example);
}

/** Returns the column name or path that a node refers to. Throws if the node is not a reference to a column. */
function nameOf(node: jsep.CoreExpression): string {
  if (node.type === 'Identifier') return node.name;
  if (node.type === 'ThisExpression') return 'this';
  if (
    node.type === 'CallExpression' &&
    node.callee.name === 'col' &&
    node.arguments.length === 1 &&
    isText(node.arguments[0])
  ) {
    return textOf(node.arguments[0]);
  }
  if (node.type === 'MemberExpression' && (!node.computed || node.property.type === 'Literal')) {
    return `${nameOf(node.object as jsep.CoreExpression)}.${node.computed ? node.property.value : node.property.name}`;
  }
  // A call such as `p95(ms)` is the name of a column that `--agg` produces.
  if (node.type === 'CallExpression' && AGGREGATE_NAME.test(`${node.callee.name}`) && node.arguments.length === 1)
    return `${node.callee.name}(${nameOf(node.arguments[0] as jsep.CoreExpression)})`;
  if (node.type === 'CallExpression' && node.callee.name === 'col')
    throw new Failure(`col takes a name in quotes, as in: col("odd name") > 1`);
  const hint =
    node.type === 'Compound'
      ? 'an operator is missing, or a name with spaces needs col("odd name")'
      : 'this is not a condition';
  throw new Failure(`${hint}; write one ${EXAMPLE}`);
}

/** Returns the items of `[1, 2]`, `(1, 2)` or `(1)`. */
function itemsOfList(node: jsep.Expression): jsep.Expression[] {
  if (node.type === 'ArrayExpression') return (node as jsep.ArrayExpression).elements.filter((item) => item !== null);
  if (node.type === 'SequenceExpression') return node.expressions as jsep.Expression[];
  // `"x" in (tags)` is not a test of the items of `tags`, so it is refused like `"x" in tags`.
  if (node.isBracketed && node.type !== 'Identifier') return [node];
  throw new Failure('"in" takes a list, as in: status in [404, 500]');
}

/** Builds the node for a binary operator. `in`, `not in`, `is` and `!~` are rewritten in terms of simpler operators. */
function combine(operator: string, left: Expression, rightNode: jsep.Expression): Expression {
  // jsep binds `not` tightly, but `not a == 1` means `not (a == 1)`.
  if (left.type === 'not' && left.isLoose && operator !== 'and' && operator !== 'or') {
    return { ...left, operand: combine(operator, left.operand, rightNode) };
  }
  if (operator === '!~') return { type: 'not', operand: combine('=~', left, rightNode) };
  if (operator === 'not in') return { type: 'not', operand: combine('in', left, rightNode) };
  if (operator === '=~') return { type: 'match', operand: left, pattern: regexOf(rightNode), raw: `${rightNode.raw}` };
  if (operator === '??') return { type: 'choice', first: left, second: convert(rightNode) };
  if (operator === 'is' || operator === 'is not') {
    if (!/^null$/i.test(`${rightNode.raw ?? rightNode.name}`))
      throw new Failure(`"${operator}" goes with null, as in: user ${operator} null; compare other values with ==`);
    return combine(operator === 'is' ? '==' : '!=', left, { type: 'Literal', value: null, raw: 'null' });
  }
  if (operator === 'in') {
    const items = itemsOfList(rightNode);
    const either = (earlier: Expression, item: jsep.Expression): Expression => ({
      type: 'binary',
      operator: 'or',
      left: earlier,
      right: combine('==', left, item),
    });
    return items.reduce(either, { type: 'literal', value: false, raw: 'false' });
  }
  if (!BINARY_OPERATORS.has(operator)) {
    throw new Failure(
      `${operator} is not an operator${operator.startsWith('=') ? ', but == is' : ''}; write a condition ${EXAMPLE}`,
    );
  }
  if (/[<>]/.test(operator) && left.type === 'binary' && COMPARISON_OPERATORS.has(left.operator))
    throw new Failure('comparisons do not chain; join them as in: ms > 100 and ms < 500');
  return { type: 'binary', operator, left, right: convert(rightNode) };
}

function numberLiteral(raw: string): Literal {
  const number = Number(raw);
  return { type: 'literal', value: isExactDouble(number, raw.length) ? number : new Amount(raw, MEANINGS.point), raw };
}

/** Builds the node for a call of a function. Returns undefined for `col("a")` and `sum(a)`, which name columns. */
function callOf({ callee, arguments: given }: jsep.CallExpression): Expression | undefined {
  if (callee.name === 'col' || (AGGREGATE_NAME.test(`${callee.name}`) && given.length === 1)) return undefined;
  const name = nameOf(callee as jsep.CoreExpression).toLowerCase();
  const spec = functionCalled(name, given.length);
  const operands = given.map((node, at): Expression => {
    if (spec.parameters[at] !== 'regex') return convert(node);
    return { type: 'literal', value: null, raw: `${node.raw}`, pattern: regexOf(node, 'extract(msg, "id=(\\d+)")') };
  });
  const [condition, first, second] = operands;
  return name === 'if' ? { type: 'choice', condition, first, second } : { type: 'call', name, spec, operands };
}

/** Returns the call that a node is, if any. `split(a, "/")[1]` is taken as `split(a, "/", 1)`. */
function asCall(node: jsep.CoreExpression): jsep.CallExpression | undefined {
  if (node.type !== 'MemberExpression' || !node.computed) return node.type === 'CallExpression' ? node : undefined;
  const call = node.object as jsep.CoreExpression;
  const isSplit = call.type === 'CallExpression' && call.callee.name === 'split';
  return isSplit ? { ...call, arguments: [...call.arguments, node.property] } : undefined;
}

function convert(parsed: jsep.Expression): Expression {
  const expression = convertInside(parsed as jsep.CoreExpression);
  return expression.type === 'not' && parsed.isBracketed ? { ...expression, isLoose: false } : expression;
}

function convertInside(node: jsep.CoreExpression): Expression {
  if (node.type === 'Literal') {
    const { value, raw } = node;
    if (typeof value === 'number') return numberLiteral(raw);
    return { type: 'literal', value: typeof value === 'string' ? textOf(node) : (value as boolean | null), raw };
  }
  if (node.type === 'BinaryExpression')
    return combine(SYNONYMS[node.operator] ?? node.operator.toLowerCase(), convert(node.left), node.right);
  if (node.type !== 'UnaryExpression') {
    const call = asCall(node);
    return (call && callOf(call)) ?? { type: 'column', name: nameOf(node) };
  }
  const { operator, argument } = node;
  if (operator === '!' || operator === 'not') return { type: 'not', operand: convert(argument), isLoose: true };
  if (typeof argument.value === 'number') return numberLiteral(`${operator === '-' ? '-' : ''}${argument.raw}`);
  return combine('*', numberLiteral(operator === '-' ? '-1' : '1'), argument);
}

/** Wraps in `col("…")` each path that is not valid JavaScript, such as `.a` or `a[].b`, so that jsep can parse it. */
function withPathsQuoted(source: string): string {
  return source.replace(QUOTED_OR_PATH, (token, path?: string) =>
    path && /^\.|\[\*?\]|\.[*"[]/.test(path) && !/^in\[/.test(path) ? `col(${JSON.stringify(path)})` : token,
  );
}

/** Parses a `--where` condition. On a syntax error, throws a `Failure` whose message shows a correct example. */
export function parseExpression(source: string): Expression {
  if (source.trim() === '') throw new Failure(`the condition is empty; write one ${EXAMPLE}`);
  const date = [...source.matchAll(QUOTED_OR_DATE)].find((match) => match[1])?.[1];
  if (date) throw new Failure(`${date} would be a subtraction; put a date in quotes, as in: day >= "${date}"`);
  return convert(parseWithJsep(withPathsQuoted(source)));
}
