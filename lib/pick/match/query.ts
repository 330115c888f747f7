import { withoutAccents } from '../../text/fold.js';

export interface Term {
  kind: 'fuzzy' | 'exact' | 'word' | 'prefix' | 'suffix' | 'equal';
  text: string;
  negated: boolean;
  ignoreCase: boolean;
  /** The only field of an item that it looks at. */
  field?: number;
}

/** Every group must match, by any one of its terms. */
export type Query = Term[][];

export interface QueryRules {
  /** Terms are exact unless quoted. */
  exact?: boolean;
  /** Case never matters, where by default it does for a term with a capital. */
  ignoreCase?: boolean;
  /** It always does. */
  matchCase?: boolean;
  /** Accents matter. */
  literal?: boolean;
  /** The whole query is one term, with no syntax. */
  isOneTerm?: boolean;
  /** The field of a column, for `column:text`. */
  fieldNamed?(name: string): number | undefined;
}

function termOf(kind: Term['kind'], text: string, rules: QueryRules, negated = false, field?: number): Term {
  const ignoreCase = rules.ignoreCase || (!rules.matchCase && text === text.toLowerCase());
  return { kind, text: rules.literal ? text : withoutAccents(text), negated, ignoreCase, field };
}

function parseTerm(word: string, rules: QueryRules): Term {
  const [, bang, name, rest] = /^(!?)(?:([^:]+):)?(.*)$/s.exec(word) as RegExpExecArray;
  const field = name === undefined ? undefined : rules.fieldNamed?.(name);
  const body = field === undefined ? word.slice(bang.length) : rest;
  // Both `!status:ok` and `status:!ok` are what someone would type.
  const innerBang = field !== undefined && body.startsWith('!') ? '!' : '';
  const [, mark, text, dollar] = /^(['^]?)(.*?)((?<=.)\$|)$/s.exec(body.slice(innerBang.length)) as RegExpExecArray;
  const negated = bang !== innerBang;
  const isExact = negated || rules.exact;
  let kind: Term['kind'] = isExact ? 'exact' : 'fuzzy';
  if (mark === "'" && /.'$/s.test(text)) return termOf('word', text.slice(0, -1), rules, negated, field);
  if (mark === "'") kind = isExact ? 'fuzzy' : 'exact';
  else if (mark === '^') kind = dollar ? 'equal' : 'prefix';
  else if (dollar) kind = 'suffix';
  return termOf(kind, text, rules, negated, field);
}

/** fzf's syntax: spaces mean "and", `|` means "or", and a term is `fuzzy`, `'exact`, `'word'`, `^prefix`, `suffix$` or `!not`. */
export function parseQuery(source: string, rules: QueryRules = {}): Query {
  if (rules.isOneTerm) return source ? [[termOf(rules.exact ? 'exact' : 'fuzzy', source, rules)]] : [];
  const groups: Query = [];
  let joins = false;
  for (const word of source.match(/(?:\\ |[^ ])+/g) ?? []) {
    const term = parseTerm(word.replaceAll('\\ ', ' '), rules);
    const isBar: boolean = word === '|' && groups.length > 0 && !joins;
    if (!isBar && term.text !== '') {
      if (joins) groups[groups.length - 1].push(term);
      else groups.push([term]);
    }
    joins = isBar || (joins && term.text === '');
  }
  return groups;
}

/** Whether all that matches `longer` is sure to match `shorter`, so that only those matches need be searched. */
export function narrows(shorter: string, longer: string): boolean {
  return longer.startsWith(shorter) && !/[!|$\\]|\S'/.test(longer) && !longer.slice(shorter.length).includes(':');
}
