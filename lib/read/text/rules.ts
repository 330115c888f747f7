// Recognises the borders of drawn tables. A rule is a horizontal line, such as `+----+----+` or `├────┼────┤`.

const HORIZONTAL = '-=─━═';
const VERTICALS = '|│┃║';
const RULE = new RegExp(`^\\s*[${HORIZONTAL}+|:\u2500-\u257f]+\\s*$`);
const RUN = new RegExp(`[${HORIZONTAL}]{2}`);

/** True if a line is one unbroken horizontal rule, with or without corners and junctions. */
export function isRule(line: string | undefined): boolean {
  return line !== undefined && RULE.test(line) && RUN.test(line);
}

export function isBottomRule(line: string): boolean {
  return /^\s*[└╰╚┗╘╙]/.test(line);
}

export function isTopRule(line: string): boolean {
  return /^\s*[┌╭╔┏╒╓]/.test(line);
}

/** Returns the character indexes of the junctions (such as `+` or `┼`) inside a rule, not counting its two ends. */
export function junctionsOf(rule: string): number[] {
  const [first, last] = [rule.search(/\S/), rule.trimEnd().length - 1];
  return [...rule].flatMap((glyph, at) => (at > first && at < last && !`${HORIZONTAL}:`.includes(glyph) ? at : []));
}

/** Returns the vertical border glyph that both starts and ends a line, such as `|`, or undefined if there is none. */
export function edgeOf(line: string): string | undefined {
  const text = line.trim();
  return text.length > 1 && VERTICALS.includes(text[0]) && text.endsWith(text[0]) ? text[0] : undefined;
}
