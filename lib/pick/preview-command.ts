/** Assigns any bytes to a shell variable, by a script that holds only letters, digits and octal escapes. */
function assignment(name: string, value: Buffer): string {
  const escaped = value
    .toString('latin1')
    .replaceAll('\0', '')
    .replace(/[^A-Za-z0-9/._]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`);
  // The last character keeps a final newline from being dropped.
  return `${name}=$(printf '_${escaped}_'); ${name}=\${${name}#_}; ${name}=\${${name}%_}\n`;
}

const TOKENS = /\\\{[^{}\s]*\}|\$?\{[^{}'"$\n]*\}|\\[\s\S]|\$\(|[\s\S]/g;

/**
 * The `sh` script for a preview command. A placeholder becomes a quoted variable, suited to the quotes that it stands
 * in, so the item is one word and is never parsed. What `valueFor` does not know, such as awk's `{print}`, is left alone.
 */
export function previewScript(command: string, valueFor: (name: string) => Buffer | undefined): string {
  const open: string[] = [];
  let assignments = '';
  let count = 0;
  const body = command.replace(TOKENS, (token) => {
    const inside = open.at(-1);
    const value = /^\{.*\}$/.test(token) ? valueFor(token.slice(1, -1)) : undefined;
    if (value) {
      const name = `tpick_${++count}`;
      assignments += assignment(name, value);
      return inside === '"' ? `\${${name}}` : inside === "'" ? `'"\${${name}}"'` : `"\${${name}}"`;
    }
    if (token.startsWith('\\{') && token.length > 2) return token.slice(1);
    if (inside === "'") {
      if (token.endsWith("'")) open.pop();
    } else if (token === inside) {
      open.pop();
    } else if (token === '$(' || (token === '(' && inside !== '"')) {
      open.push(')');
    } else if (token === '`' || token === '"' || (token === "'" && inside !== '"')) {
      open.push(token);
    }
    return token;
  });
  return assignments + body;
}
