import type jsep from 'jsep';
import { Failure, reasonOf } from '../base/failure.js';
import { lazyModule } from '../base/lazy.js';
import { exactNumber } from '../value/js-values.js';

const loadJsep = lazyModule<typeof jsep>('jsep');

export type Value = null | boolean | number | bigint | string;

export type Expression =
  | { type: 'literal'; value: Value }
  | { type: 'column'; name: string }
  | { type: 'not'; operand: Expression }
  | { type: 'match'; operand: Expression; pattern: RegExp }
  | { type: 'binary'; operator: string; left: Expression; right: Expression };

const EXAMPLE = `as in: status >= 500 and level == "error"`;
/** Word operators, with their precedence among jsep's own. `=` is parsed only so that it can be explained. */
const EXTRA_OPERATORS = { or: 1, and: 2, '=': 6, '=~': 6, '!~': 6, in: 6, 'not in': 6 };
const SYNONYMS: Readonly<Record<string, string>> = { '&&': 'and', '||': 'or' };
export const COMPARING: ReadonlySet<string> = new Set(['==', '!=', '<', '<=', '>', '>=']);
const BINARY_OPERATORS = new Set([...COMPARING, 'and', 'or', '+', '-', '*', '/', '%']);
const QUOTED_OR_DATE = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|(?<![\w.])(\d{4}-\d\d-\d\d)/g;
/** A name, with any steps of a path after it. A star after a dot is a step unless an operand follows it. */
const QUOTED_OR_PATH =
  /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|(?<![\w.)\]\x80-\uffff])(\.?[a-zA-Z_$@\x80-\uffff](?:\.?\[(?:\d*|\*|"(?:\\.|[^"\\])*")\]|\."(?:\\.|[^"\\])*"|\.\*(?![\w(])|[\w.$@\x80-\uffff])*)/g;
const NAME_CHARACTERS = ['.', '@'];

/** jsep keeps its grammar in globals, which a program that embeds this library may be using too. */
function parseWithJsep(source: string): jsep.Expression {
  const parse = loadJsep();
  for (const [operator, precedence] of Object.entries(EXTRA_OPERATORS)) parse.addBinaryOp(operator, precedence);
  for (const character of NAME_CHARACTERS) parse.addIdentifierChar(character);
  parse.addUnaryOp('not');
  try {
    return parse(source);
  } catch (error) {
    const hint = /%[a-z]|[a-z]%/i.test(source)
      ? 'write an odd name as in: col("%CPU") > 1'
      : `write a condition ${EXAMPLE}`;
    throw new Failure(`${reasonOf(error).replace(/^./, (first) => first.toLowerCase())}; ${hint}`);
  } finally {
    for (const operator of Object.keys(EXTRA_OPERATORS)) parse.removeBinaryOp(operator);
    for (const character of NAME_CHARACTERS) parse.removeIdentifierChar(character);
    parse.removeUnaryOp('not');
  }
}

function isText(node: jsep.Expression | undefined): node is jsep.Literal & { value: string } {
  return node?.type === 'Literal' && typeof node.value === 'string';
}

/** Taken from between the quotes as typed, so that `\d` keeps its backslash. `\\d`, as in jq, means the same. */
function regexOf(node: jsep.Expression): RegExp {
  if (!isText(node)) throw new Failure(`=~ takes a regular expression in quotes, as in: msg =~ "time(d )?out"`);
  const source = node.raw.slice(1, -1).replace(/\\\\(?=[dDwWsSbB.()[\]])/g, '\\');
  try {
    return source.startsWith('(?i)') ? new RegExp(source.slice(4), 'i') : new RegExp(source);
  } catch (error) {
    throw new Failure(`${reasonOf(error).replace(/^I/, 'i')}; write one as in: msg =~ "time(d )?out"`);
  }
}

function nameOf(node: jsep.CoreExpression): string {
  if (node.type === 'Identifier') return node.name;
  if (node.type === 'ThisExpression') return 'this';
  if (
    node.type === 'CallExpression' &&
    node.callee.name === 'col' &&
    node.arguments.length === 1 &&
    isText(node.arguments[0])
  ) {
    return node.arguments[0].value;
  }
  if (node.type === 'MemberExpression' && (!node.computed || node.property.type === 'Literal')) {
    return `${nameOf(node.object as jsep.CoreExpression)}.${node.computed ? node.property.value : node.property.name}`;
  }
  if (node.type === 'CallExpression') throw new Failure(`the only function is col, as in: col("odd name") > 1`);
  const hint =
    node.type === 'Compound'
      ? 'an operator is missing, or a name with spaces needs col("odd name")'
      : 'this is not a condition';
  throw new Failure(`${hint}; write one ${EXAMPLE}`);
}

function combine(operator: string, left: Expression, rightNode: jsep.Expression): Expression {
  // jsep binds `not` tightly, but `not a == 1` means `not (a == 1)`.
  if (left.type === 'not' && operator !== 'and' && operator !== 'or') {
    return { type: 'not', operand: combine(operator, left.operand, rightNode) };
  }
  if (operator === '!~') return { type: 'not', operand: combine('=~', left, rightNode) };
  if (operator === 'not in') return { type: 'not', operand: combine('in', left, rightNode) };
  if (operator === '=~') return { type: 'match', operand: left, pattern: regexOf(rightNode) };
  if (operator === 'in') {
    if (rightNode.type !== 'ArrayExpression') throw new Failure('"in" takes a list, as in: status in [404, 500]');
    const items = (rightNode as jsep.ArrayExpression).elements.filter((item) => item !== null);
    const either = (rest: Expression, item: jsep.Expression): Expression => ({
      type: 'binary',
      operator: 'or',
      left: rest,
      right: combine('==', left, item),
    });
    return items.reduce(either, { type: 'literal', value: false });
  }
  if (!BINARY_OPERATORS.has(operator)) {
    throw new Failure(
      `${operator} is not an operator${operator.startsWith('=') ? ', but == is' : ''}; write a condition ${EXAMPLE}`,
    );
  }
  if (/[<>]/.test(operator) && left.type === 'binary' && COMPARING.has(left.operator))
    throw new Failure('comparisons do not chain; join them as in: ms > 100 and ms < 500');
  return { type: 'binary', operator, left, right: convert(rightNode) };
}

function convert(parsed: jsep.Expression): Expression {
  const node = parsed as jsep.CoreExpression;
  if (node.type === 'Literal') {
    if (isText(node)) return { type: 'literal', value: node.value };
    return {
      type: 'literal',
      value: typeof node.value === 'number' ? exactNumber(node.raw) : (node.value as boolean | null),
    };
  }
  if (node.type === 'BinaryExpression')
    return combine(SYNONYMS[node.operator] ?? node.operator, convert(node.left), node.right);
  if (node.type !== 'UnaryExpression') return { type: 'column', name: nameOf(node) };
  if (node.operator === '!' || node.operator === 'not') return { type: 'not', operand: convert(node.argument) };
  return combine(node.operator, { type: 'literal', value: 0 }, node.argument);
}

/** Puts the paths that are no JavaScript, such as `.a` and `a[].b`, in `col()`. */
function withPathsQuoted(source: string): string {
  return source.replace(QUOTED_OR_PATH, (token, path?: string) =>
    path && /^\.|\[\*?\]|\.[*"[]/.test(path) && !/^in\[/.test(path) ? `col(${JSON.stringify(path)})` : token,
  );
}

/** Parses the language of `--where`, or throws a message that shows a right form. */
export function parseExpression(source: string): Expression {
  if (source.trim() === '') throw new Failure(`the condition is empty; write one ${EXAMPLE}`);
  const date = [...source.matchAll(QUOTED_OR_DATE)].find((match) => match[1])?.[1];
  if (date) throw new Failure(`${date} would be a subtraction; put a date in quotes, as in: day >= "${date}"`);
  return convert(parseWithJsep(withPathsQuoted(source)));
}
