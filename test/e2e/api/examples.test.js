import { readFileSync } from 'node:fs';
import t from 'tap';
import { ROOT } from '../../support/run.js';
import { KEY, programSession, session } from '../../support/terminal.js';

/** What the user of an interactive example types, by what it shows when it is ready. */
const KEYS = { 'User:': 'ada\rsecret\ry\r', 'Deploy to:': 'ware\r', 'Filter:': `a\t${KEY.down}\r` };

for (const page of ['README.md', 'man/ttable.3.md']) {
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

t.test('each recipe in the README prints what stands under it', async (t) => {
  const recipes = [...readFileSync(`${ROOT}README.md`, 'utf8').matchAll(/^```console\n\$ (.*?)\n(.*?)\n```/gms)];
  t.ok(recipes.length > 0);
  for (const [, command, expected] of recipes) {
    const run = session(t, `(cd "$ROOT/test/fixtures"; ${command})`, { captures: false, columns: 88, env: { ROOT } });
    const follows = command.startsWith('tail -f');
    if (follows) await run.shows(expected.split('\n').at(-2));
    if (command.startsWith('tpick')) await run.shows('5/5');
    if (follows || command.startsWith('tpick')) run.type(follows ? '\x03' : '剪\r');
    const { screen, status } = await run.ended();
    t.strictSame([screen.replace(/^before\n|\n+after$/g, ''), status], [expected, follows ? 130 : 0]);
  }
});
