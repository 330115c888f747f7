// Parses a query in fzf's extended search syntax.
import { withoutAccents } from '../../text/accents.js';

export interface Term {
  kind: 'fuzzy' | 'exact' | 'word' | 'prefix' | 'suffix' | 'equal';
  text: string;
  negated: boolean;
  ignoreCase: boolean;
  /** The index of the only field to search, for a `column:text` term. If unset, every field is searched. */
  field?: number;
}

/** An AND of ORs: an item matches if, in every group, at least one term matches. */
export type Query = Term[][];

export interface QueryRules {
  /** True if terms match exactly by default. A leading quote, as in `'term`, then makes a term fuzzy. */
  exact?: boolean;
  /** True to always ignore case. By default, a term that contains a capital letter is case-sensitive. */
  ignoreCase?: boolean;
  /** True if matching is always case-sensitive. */
  matchCase?: boolean;
  /** True if accents must match, so that `e` does not match `é`. */
  literal?: boolean;
  /** True if the whole query is one term, with no search syntax. */
  isOneTerm?: boolean;
  /** Returns the field index of the column named in a `column:text` term, or undefined if there is no such column. */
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
  // Accept both `!status:ok` and `status:!ok`, since users may type either.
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

/**
 * Parses fzf's syntax: a space means AND, `|` means OR, and a term is `fuzzy`, `'exact`, `'word'`, `^prefix`, `suffix$`
 * or `!negated`.
 */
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

/**
 * Returns true if every match of the query `longer` is certain to match `shorter` too, as with `abc` and `ab`. Only the
 * matches of `shorter` then need to be searched.
 */
export function narrows(shorter: string, longer: string): boolean {
  return longer.startsWith(shorter) && !/[!|$\\]|\S'/.test(longer) && !longer.slice(shorter.length).includes(':');
}
