const INDENT = '  ';

/** Compact JSON with each member on a line of its own, and its numbers untouched. */
export function indented(json: string): string {
  let depth = 0;
  return json.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|\{\}|\[\]|[[\]{},:]/g, (token) => {
    if (token.length > 1 || token === ':') return token === ':' ? ': ' : token;
    if (token === '}' || token === ']') return `\n${INDENT.repeat(--depth)}${token}`;
    return `${token}\n${INDENT.repeat(token === ',' ? depth : ++depth)}`;
  });
}

/** Of a long value, so many lines are shown, and so many characters of a list on one. */
const MAX_LINES = 12;
const LONGEST_LIST = 160;

/** The lines with each list of scalars joined into one. */
function withListsJoined(lines: readonly string[], inFull: boolean): string[] {
  const joined: string[] = [];
  for (let at = 0; at < lines.length; at++) {
    let end = at + 1;
    while (lines[at].endsWith('[') && !/[[{]$|^ *\]/.test(lines[end])) end++;
    if (!lines[at].endsWith('[') || !/^ *\]/.test(lines[end])) {
      joined.push(lines[at]);
      continue;
    }
    let list = '';
    let item = at + 1;
    for (; item < end && (inFull || list.length < LONGEST_LIST); item++) list += `${lines[item].trim()} `;
    joined.push(lines[at] + (item < end ? `${list}… ${end - item} more` : list.trimEnd()) + lines[end].trim());
    at = end;
  }
  return joined;
}

/** As `indented`, but with a list of scalars on one line; and unless it is wanted `inFull`, with the end of a long value counted. */
export function indentedBriefly(json: string, inFull: boolean): string {
  const lines = withListsJoined(indented(json).split('\n'), inFull);
  const isLong = !inFull && lines.length > 2 * MAX_LINES;
  return (isLong ? [...lines.slice(0, MAX_LINES), `${INDENT}… ${lines.length - MAX_LINES} more lines`] : lines).join(
    '\n',
  );
}
