// Pretty-prints the compact JSON of a nested cell. It works on the text, so that numbers keep their exact digits.

const INDENT = '  ';

/** Indents compact JSON, with each member on a line of its own. */
export function indented(json: string): string {
  let depth = 0;
  return json.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|\{\}|\[\]|[[\]{},:]/g, (token) => {
    if (token.length > 1 || token === ':') return token === ':' ? ': ' : token;
    if (token === '}' || token === ']') return `\n${INDENT.repeat(--depth)}${token}`;
    return `${token}\n${INDENT.repeat(token === ',' ? depth : ++depth)}`;
  });
}

/** A value of more than twice this many lines is shortened to this many. */
const MAX_LINES = 12;
/** Once a joined array has reached this many characters, its remaining items are replaced by `… N more`. */
const MAX_LIST_CHARS = 160;

/** Joins the lines of each array of scalars into one line. Long arrays are shortened unless `inFull` is true. */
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
    for (; item < end && (inFull || list.length < MAX_LIST_CHARS); item++) list += `${lines[item].trim()} `;
    joined.push(lines[at] + (item < end ? `${list}… ${end - item} more` : list.trimEnd()) + lines[end].trim());
    at = end;
  }
  return joined;
}

/**
 * Indents compact JSON, but keeps each array of scalars on one line. Unless `inFull` is true, a long value is cut short
 * and ends with `… N more lines`.
 */
export function indentedBriefly(json: string, inFull: boolean): string {
  const lines = withListsJoined(indented(json).split('\n'), inFull);
  const isLong = !inFull && lines.length > 2 * MAX_LINES;
  return (isLong ? [...lines.slice(0, MAX_LINES), `${INDENT}… ${lines.length - MAX_LINES} more lines`] : lines).join(
    '\n',
  );
}
