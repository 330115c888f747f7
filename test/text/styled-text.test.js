import t from 'tap';
import { highlight } from '#lib/text/highlight';
import { expandTabs } from '#lib/text/tabs';
import { painted } from '../support/terminal.js';

t.test('tabs line up by what is shown', async (t) => {
  t.equal(expandTabs('\x1b[1m漢\x1b[0m\tb\t\tc'), `\x1b[1m漢\x1b[0m${' '.repeat(6)}b${' '.repeat(15)}c`);
});

t.test("a highlight gives way to the text's own colour again", async (t) => {
  const cellAt = await painted(highlight('\x1b[31mabc\x1b[0md', new Set([1]), '\x1b[7m'));
  const cells = [0, 1, 2, 3].map((at) => [cellAt('abcd', at).getFgColor(), !!cellAt('abcd', at).isInverse()]);
  t.strictSame(cells, [
    [1, false],
    [1, true],
    [1, false],
    [-1, false],
  ]);
});
