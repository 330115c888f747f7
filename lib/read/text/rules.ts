// The lines and glyphs with which tables are drawn.

const HORIZONTAL = '-=─━═';
const VERTICALS = '|│┃║';
const RULE = new RegExp(`^\\s*[${HORIZONTAL}+|:\u2500-\u257f]+\\s*$`);
const RUN = new RegExp(`[${HORIZONTAL}]{2}`);

/** An unbroken horizontal line, with any corners and junctions. */
export function isRule(line: string | undefined): boolean {
  return line !== undefined && RULE.test(line) && RUN.test(line);
}

export function isBottomRule(line: string): boolean {
  return /^\s*[└╰╚┗╘╙]/.test(line);
}

export function isTopRule(line: string): boolean {
  return /^\s*[┌╭╔┏╒╓]/.test(line);
}

/** Where the junctions inside a rule stand, by character. */
export function junctionsOf(rule: string): number[] {
  const [first, last] = [rule.search(/\S/), rule.trimEnd().length - 1];
  return [...rule].flatMap((glyph, at) => (at > first && at < last && !`${HORIZONTAL}:`.includes(glyph) ? at : []));
}

/** The glyph that a line has at both of its ends, if it is a vertical one. */
export function edgeOf(line: string): string | undefined {
  const text = line.trim();
  return text.length > 1 && VERTICALS.includes(text[0]) && text.endsWith(text[0]) ? text[0] : undefined;
}
