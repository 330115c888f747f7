import { readFileSync } from 'node:fs';
import t from 'tap';
import { CONSOLE_BLOCK, runExample } from '../../support/console-examples.js';
import { ROOT } from '../../support/run.js';
import { KEY, programSession } from '../../support/terminal.js';

/** What the user of an interactive example types, by what it shows when it is ready. */
const KEYS = { 'User:': 'ada\rsecret\ry\r', 'Deploy to:': 'ware\r', 'Filter:': `a\t${KEY.down}\r` };

for (const page of ['README.md', 'man/ttable.3.md', 'man/ttable-guide.7.md']) {
  t.test(`each program in ${page} leaves the screen that stands under it`, async (t) => {
    const markdown = readFileSync(ROOT + page, 'utf8');
    const examples = [...markdown.matchAll(/^```js\n(.*?)^```\n\n```text\n(.*?)\n```/gms)];
    t.equal(examples.length, markdown.split('```js\n').length - 1, 'each has its output');
    for (const [, source, expected] of examples) {
      const run = programSession(t, source, { columns: 80 });
      const prompt = Object.keys(KEYS).find((text) => source.includes(text));
      if (prompt) {
        await run.shows((screen) => screen.includes(prompt) && run.emulator.modes.bracketedPasteMode);
        run.type(KEYS[prompt]);
      }
      const { screen, status } = await run.ended();
      t.strictSame([screen.replace(/^before\n|\n+after$/g, ''), status], [expected, 0]);
    }
  });
}

for (const page of ['README.md', 'man/ttable-guide.7.md']) {
  t.test(`each command in ${page} prints what stands under it`, async (t) => {
    const markdown = readFileSync(ROOT + page, 'utf8');
    const examples = [...markdown.matchAll(CONSOLE_BLOCK)];
    t.equal(examples.length, markdown.split('```console\n').length - 1, 'each is found');
    for (const [, command, output] of examples)
      t.strictSame(await runExample(t, command), { output, hasSucceeded: true }, command);
  });
}
