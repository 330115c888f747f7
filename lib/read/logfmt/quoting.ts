// Decodes quoted keys and values, which Go writes with `strconv.Quote`.
import { isUtf8 } from 'node:buffer';

/** Matches a run of byte escapes, any other escape of Go's, or else a lone backslash. */
const GO_ESCAPE =
  /((?:\\x[\da-fA-F]{2}|\\[0-3][0-7]{2}){1,4096})|\\(u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|["\\abfnrtv])|\\/g;
const COMMON_ESCAPE = /\\(?:u[\da-fA-F]{4}|["\\nrt])/g;
const CONTROLS: Readonly<Record<string, string>> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

/** Bytes that are not UTF-8 stay escaped, because as U+FFFD their values would be lost. */
function decodeBytes(escapes: string): string {
  const codes = escapes.split('\\').slice(1);
  const bytes = Buffer.from(codes.map((code) => Number(code[0] === 'x' ? `0${code}` : `0o${code}`)));
  return isUtf8(bytes) ? bytes.toString() : escapes;
}

/**
 * Decodes the escapes in the text between two quotes. Text with an unknown escape, such as `C:\dir\bin`, was not
 * written by Go, so only the escapes that all loggers use are decoded in it.
 */
export function unescaped(text: string): string {
  let isGo = true;
  const decoded = text.replace(GO_ESCAPE, (found, bytes?: string, code?: string) => {
    if (bytes) return decodeBytes(bytes);
    if (code) return code.length > 1 ? String.fromCodePoint(Number(`0x${code.slice(1)}`)) : (CONTROLS[code] ?? code);
    isGo = false;
    return found;
  });
  return isGo ? decoded : text.replace(COMMON_ESCAPE, (found) => JSON.parse(`"${found}"`));
}

/** Returns the name that a key stands for, quoted or not. */
export function nameOfKey(key: string): string {
  return key[0] === '"' ? unescaped(key.slice(1, -1)) : key;
}
