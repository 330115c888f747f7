import assert from 'node:assert/strict';
import fc from 'fast-check';
import stringWidth from 'string-width';
import t from 'tap';
import { cut, truncate } from '#lib/text/cut';
import { makeSafe } from '#lib/text/safe';
import { styled } from '#lib/text/style';
import { wrap } from '#lib/text/wrap';
import { anyText, safeText } from '../support/arbitraries.js';
import { holds } from '../support/engine.js';
import { painted } from '../support/terminal.js';

t.test('a cut is never wider than asked, and is marked', (t) =>
  holds(
    t,
    1000,
    safeText,
    fc.integer({ min: 1, max: 20 }),
    fc.constantFrom('start', 'middle', 'end'),
    (text, width, side) => {
      const result = cut(text, width, side);
      assert(stringWidth(result) <= width);
      if (stringWidth(text) <= width) return assert.equal(result, text);
      const [head, tail] = result.split('…');
      assert(text.startsWith(head) && text.endsWith(tail));
    },
  ),
);

t.test('cuts', async (t) => {
  t.equal(cut('日本語テキスト', 4), '日…');
  t.equal(cut('abcdefghij', 5, 'start'), '…ghij');
  t.equal(cut('abcdefghij', 5, 'middle'), 'ab…ij');
  t.equal(cut('a👩🏽‍🚀bc', 4), 'a👩🏽‍🚀…');
  t.equal(cut('\x1b[31mabcdef\x1b[0m', 4), '\x1b[31mabc\x1b[0m…');
});

t.test('text with colours and links is cut to what the plain cut shows, inside a style too', async (t) => {
  const CODES = ['31', '0', '1;4', '22', '39', '44', '38;5;208', '38;2;1;2;3', '7'].map((code) => `\x1b[${code}m`);
  const piece = fc.oneof(
    fc.constantFrom(...CODES, '\x1b]8;;https://example.com\x07', '\x1b]8;;\x07'),
    fc.constantFrom('ab', 'c d', '日本', 'é', '👍🏽', 'क्षत्रि'),
  );
  const cases = fc.tuple(
    fc.array(piece, { minLength: 4, maxLength: 14 }),
    fc.nat(12),
    fc.constantFrom('start', 'middle', 'end'),
  );
  const TRAITS = 'getChars getFgColor getBgColor isBold isUnderline isInverse'.split(' ');
  const cellsOf = async (line) => {
    const cellAt = await painted(`|${styled(`${line}.`, { backgroundColor: 'green' }, 4)}.`);
    return Array.from({ length: 24 }, (_, at) => TRAITS.map((trait) => cellAt('|', at)[trait]()));
  };
  for (const [pieces, width, side] of fc.sample(cases, { seed: 1, numRuns: 300 })) {
    const line = makeSafe(pieces.join(''), { escapes: 'keep' });
    const result = truncate(line, width, side);
    assert(stringWidth(result) <= width);
    assert.deepEqual(await cellsOf(result), await cellsOf(cut(line, width, side)), JSON.stringify([line, width, side]));
  }
  t.equal(stringWidth(truncate('\x1b[1m日本語テキスト\x1b[0m', 4)), 3);
});

t.test('wrapping fits every line, and loses nothing but spaces', (t) =>
  holds(t, 1000, safeText, fc.integer({ min: 5, max: 20 }), fc.boolean(), (text, width, trim) => {
    const lines = wrap(text, width, trim);
    assert(lines.every((line) => stringWidth(line) <= width));
    if (trim) assert.equal(lines.join('').replaceAll(' ', ''), text.replaceAll(' ', ''));
    else assert.equal(lines.join(''), text);
  }),
);

t.test('colours are closed and reopened across wrapped lines', async (t) => {
  t.same(wrap('\x1b[31mone two\x1b[0m', 4), ['\x1b[31mone\x1b[0m', '\x1b[31mtwo\x1b[0m']);
});

t.test('safe text holds no control character', (t) =>
  holds(t, 500, anyText, (text) => assert.doesNotMatch(makeSafe(text), /[\p{Cc}\u202e]/u)),
);
