import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import stringWidth from 'string-width';
import t from 'tap';
import { TEXT } from '#lib/batch/column';
import { columnOfTexts } from '#lib/batch/column-builder';
import { measureCells } from '#lib/kernel/jobs/cells';
import { Kernel } from '#lib/kernel/kernel';
import { makeSafe } from '#lib/text/safe';
import { displayWidth, graphemes } from '#lib/text/width';
import { anyText } from '../support/arbitraries.js';
import { holds, render } from '../support/engine.js';
import { linesOf, ndjson, sharedData } from '../support/run.js';

const kernel = new Kernel(0);

function agrees(safe) {
  const expected = stringWidth(safe);
  const measures = measureCells(kernel, columnOfTexts({}, TEXT, [safe]), () => expected);
  return (
    displayWidth(safe) === expected &&
    measures.widest === expected &&
    [...graphemes(safe)].reduce((sum, [, width]) => sum + width, 0) === expected
  );
}

t.test('the fast width agrees with string-width', (t) =>
  holds(t, 2000, fc.oneof(anyText, fc.string({ unit: 'binary' }), fc.string({ unit: 'grapheme' })), (text) =>
    assert(agrees(makeSafe(text))),
  ),
);

t.test('it agrees on each code point, beside itself and beside a letter', async (t) => {
  const wrong = [];
  for (let code = 0xa0; code < 0x20000; code += code >= 0x3400 && code < 0xa000 ? 97 : 1) {
    const character = String.fromCodePoint(code);
    if (!/[\p{Cs}\p{Cn}\p{Co}]/u.test(character) && !agrees(makeSafe(`a${character}${character}a`)))
      wrong.push(code.toString(16));
  }
  t.same(wrong, []);
});

const [emojiFolder, withEmoji] = sharedData('unicode-emoji');
t.test('every emoji of the Unicode test file lines up', withEmoji, async (t) => {
  const entries = [...readFileSync(`${emojiFolder}/emoji-test.txt`, 'utf8').matchAll(/^([0-9A-F ]+?) *; ([a-z-]+)/gm)];
  const rows = entries.map(([, codes, status]) => ({
    emoji: String.fromCodePoint(...codes.split(' ').map((code) => Number.parseInt(code, 16))),
    status,
  }));
  t.ok(rows.length > 5000);
  t.same(
    rows.filter(({ emoji, status }) => status === 'fully-qualified' && displayWidth(emoji) !== 2),
    [],
  );
  t.equal(new Set(linesOf(render(ndjson(rows)).out).map((line) => stringWidth(line))).size, 1);
});
