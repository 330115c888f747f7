const NULL = /^(?:|~|null|Null|NULL)$/;
const BOOLEAN = /^(?:true|True|TRUE|false|False|FALSE)$/;
/** A number with leading zeros does not match: it is octal in YAML 1.1, decimal in 1.2, and most often a code. */
const DECIMAL = /^(?:(-)|\+)?(?=\.?\d)(0|[1-9]\d*)?(\.\d*)?([eE][-+]?\d+)?$/;
const HEX_OR_OCTAL = /^0(?:x[\da-fA-F]+|o[0-7]+)$/;
const INFINITY = /^[-+]?\.(?:inf|Inf|INF)$/;
const NOT_A_NUMBER = /^\.(?:nan|NaN|NAN)$/;

/**
 * Returns the JSON for an unquoted scalar, typed by YAML 1.2's core schema. A number never passes through a float, so
 * it keeps its digits. `Infinity` and `NaN` are spelt as the JSON reader accepts them.
 */
export function jsonOfPlainScalar(text: string): string {
  if (NULL.test(text)) return 'null';
  if (BOOLEAN.test(text)) return text.toLowerCase();
  const decimal = DECIMAL.exec(text);
  if (decimal) {
    const [, sign = '', whole = '0', fraction = '', exponent = ''] = decimal;
    return sign + whole + (fraction === '.' ? '.0' : fraction) + exponent;
  }
  if (HEX_OR_OCTAL.test(text)) return BigInt(text).toString();
  if (INFINITY.test(text)) return text[0] === '-' ? '-Infinity' : 'Infinity';
  return NOT_A_NUMBER.test(text) ? 'NaN' : JSON.stringify(text);
}
