// Generators of random text and JSON, for property tests with fast-check.
import fc from 'fast-check';

const PRINTABLE = [
  'a',
  'word',
  'Z',
  '7',
  ' ',
  ' ',
  '-',
  'é',
  'e\u0301',
  'жук',
  '漢',
  '字かな',
  'ｶﾞ',
  '한글',
  '🙂',
  '❄️',
  '👩🏽‍🚀',
  '🇯🇵',
  '1️⃣',
  'हिन्दी',
  'น้ำ',
];
const HOSTILE = [
  '\n',
  '\r\n',
  '\t',
  '\0',
  '\x7f',
  '\x1b[31m',
  '\x1b[2J',
  '\x1b]0;title\x07',
  '\x9b',
  '\u202e',
  '"',
  '\\',
  '/',
  '|',
  ',',
];

const joined = (pieces, maxLength) =>
  fc.array(fc.constantFrom(...pieces), { maxLength, size: 'max' }).map((parts) => parts.join(''));

export const safeText = joined(PRINTABLE, 14);
export const anyText = joined([...PRINTABLE, ...HOSTILE], 10);

export const numberText = fc.oneof(
  fc.integer().map(String),
  fc.bigInt().map(String),
  fc.constantFrom('0', '-0', '1.50', '1e3', '1E-7', '-2.5e+10', '0.000', '9007199254740993'),
);

const blank = fc.constantFrom('', '', '', ' ', '\t');
const escaped = (text) =>
  JSON.stringify(text).replace(/[^\x20-\x7e]|\//g, (unit) =>
    unit === '/' ? '\\/' : `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
const stringOf = (texts) =>
  fc.oneof(
    texts.map((text) => JSON.stringify(text)),
    texts.map(escaped),
  );
const keyText = stringOf(fc.oneof(fc.constantFrom('a', 'b', 'id', '', '7', '__proto__', 'a longer key'), anyText));
const spaced = (token) => fc.tuple(blank, token, blank).map((parts) => parts.join(''));

/** One line of JSON text, with varied white space, escapes and number notation. */
export const { value: jsonText, object: objectText } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    numberText,
    stringOf(anyText),
    fc.constantFrom('true', 'false', 'null'),
    tie('array'),
    tie('object'),
  ),
  array: fc.array(spaced(tie('value')), { maxLength: 3 }).map((items) => `[${items}]`),
  object: fc
    .array(fc.tuple(spaced(keyText), spaced(tie('value'))), { maxLength: 4 })
    .map((members) => `{${members.map((member) => member.join(':'))}}`),
}));

export const ndjsonText = fc.array(objectText, { minLength: 1, maxLength: 6 }).map((lines) => `${lines.join('\n')}\n`);

/** Generates `inputs` with a few bytes changed, inserted or removed. With `inPlace`, bytes are only overwritten. */
export function damaged(inputs, byte = fc.constantFrom(...Buffer.from('{}[]",:\\ 0e.-tn\x01')), inPlace = false) {
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.array(byte, { maxLength: 2 })), {
    minLength: 1,
    maxLength: 3,
  });
  return fc.tuple(inputs, edits).map(([input, changes]) => {
    const bytes = [...Buffer.from(input)];
    for (const [at, removed, added] of changes)
      bytes.splice(at % (bytes.length + 1), inPlace ? added.length : removed, ...added);
    return Buffer.from(bytes);
  });
}
