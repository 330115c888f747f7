import { readFileSync } from 'node:fs';
import t from 'tap';
import { box, confirm, focusRing, input, list, progress, renderToString, scroll, spinner, tabs } from 'ttable/ui';
import { program, ROOT, range } from '../support/run.js';
import { mounted } from '../support/widgets.js';

t.test('input: editing, a real cursor, and a line that is too long', async (t) => {
  const app = mounted(t, input, input.create({ placeholder: 'name' }));
  t.strictSame([app.lastFrame().trim(), app.cursor()], ['name', { row: 0, column: 0 }]);
  app.type('日本 x');
  app.press('left', 'left', 'backspace', 'enter');
  t.strictSame([app.state.value, app.cursor().column], ['日 x', 2]);
  app.press('end');
  app.paste('1234\n567890\x1b[2J');
  t.strictSame([app.lastFrame().trim(), app.cursor().column], ['34 567890 [2J', 13]);
});

t.test('input: a mask, and several lines', async (t) => {
  const secret = mounted(t, input, input.create({ mask: true }));
  secret.type('p👍🏽w');
  t.strictSame([secret.state.value, secret.lastFrame().trim(), secret.cursor().column], ['p👍🏽w', '•••', 3]);
  t.equal(renderToString(input.view(secret.state), { screenReader: true }).trim(), 'textbox: •••');

  const notes = mounted(t, input, input.create({ multiline: true }));
  notes.type('one\r語two\rthree\r4444');
  t.strictSame([notes.lastFrame(), notes.cursor()], ['語two\nthree\n4444', { row: 2, column: 4 }]);
  notes.press('up', 'up', '!', 'ctrl-a', 'backspace');
  t.strictSame([notes.state.value, notes.cursor()], ['one語tw!o\nthree\n4444', { row: 0, column: 3 }]);
});

t.test('list: it scrolls in the room that it gets, and keeps its place among other items', async (t) => {
  const items = range(100_000, (at) => `item ${at}`);
  const app = mounted(t, list, list.create(items, { multi: true }));
  app.press('page-down', 'space', 'down', 'space', 'up');
  t.equal(app.lastFrame(), '  item 2     █\n❯●item 3     │\n ●item 4     │');
  t.strictSame(list.chosen(app.state), ['item 3', 'item 4']);
  const fewer = list.withItems(app.state, ['item 9', 'item 3']);
  t.strictSame([list.current(fewer), list.chosen(fewer)], ['item 3', ['item 3']]);
  app.press('end');
  t.match(app.lastFrame(), /❯ item 99999 █$/);

  const single = mounted(t, list, list.create(['a', 'b'], { cycle: true }));
  single.press('up', 'space');
  t.strictSame([list.chosen(single.state), list.chosen(list.create([]))], [['b'], []]);
  t.equal(renderToString(list.view(single.state)), '  a\n❯ b');
  t.equal(renderToString(list.view(single.state), { screenReader: true }), 'listbox: option: a\noption: (selected) b');
});

t.test('scroll: by wrapped lines, and following', async (t) => {
  const app = mounted(t, scroll, scroll.create(), (state) =>
    scroll.view(state, `a line that wraps\n${range(6, String).join('\n')}`),
  );
  app.press('down');
  t.match(app.lastFrame(), /^wraps +█\n0 +│\n1 +│$/);
  app.press('end', 'down', 'up');
  t.match(app.lastFrame(), /^2 .*\n3 .*\n4 /);

  let count = 5;
  const view = (state) => scroll.view(state, range(count, String).join('\n'));
  const log = mounted(t, scroll, scroll.create({ follow: true }), view);
  const lastAfter = (more) => {
    count += more;
    log.rerender(view(log.state));
    return log.lastFrame().split('\n')[2].split(' ')[0];
  };
  t.equal(lastAfter(3), '7');
  log.press('up');
  t.equal(lastAfter(3), '6');
});

t.test('tabs, confirm, spinner and progress', async (t) => {
  const bar = mounted(t, tabs, tabs.create(['a', 'b', 'c']));
  bar.press('left');
  t.equal(bar.lastFrame().trim(), 'a   b  [c]');
  bar.press('2', '9');
  t.equal(tabs.current(bar.state), 'b');

  const question = mounted(t, confirm, confirm.create('Go?'));
  question.press('left', 'x');
  t.strictSame([question.lastFrame().trim(), question.state.answer], ['Go? [Yes] No', undefined]);
  question.press('enter');
  t.equal(question.state.answer, true);

  t.equal(renderToString(spinner.view(spinner.update(spinner.create('busy')))), '⠙ busy');
  const at = (value) =>
    renderToString(box({ width: 15 }, progress.view(progress.update(progress.create(1000), value))));
  t.strictSame([0, 999, 1000].map(at), ['░░░░░░░░░░   0%', '█████████░  99%', '██████████ 100%']);
});

t.test('a focus ring routes keys, and gives itself back for one that nobody takes', async (t) => {
  const ring = focusRing.create({ name: input.create(), own: {}, colour: list.create(['red', 'blue']) });
  const app = mounted(t, focusRing, ring, (state) =>
    input.view(state.parts.name, focusRing.viewOptions(state, 'name')),
  );
  app.press('a', 'shift-tab', 'b', 'down');
  t.strictSame(
    [app.state.parts.name.value, list.current(app.state.parts.colour), app.cursor()],
    ['a', 'blue', undefined],
  );
  const { state } = app;
  app.press('q');
  t.equal(app.state, state);
  t.throws(() => app.press('donw'), /the name of a key/);
});

t.test("the manual's app, on a fake terminal", async (t) => {
  const [, source] = /^```js\n((?:(?!```)[\s\S])*focusRing[\s\S]*?)^```/m.exec(
    readFileSync(`${ROOT}man/ttable.3.md`, 'utf8'),
  );
  t.ok(source.split('\n').length < 60);
  const driven = `import { render } from 'ttable/ui/testing';
    ${source.replace(' render,', '').replace(/^const chosen =/m, '/*DRIVE*/$&')}`.replace(
    '/*DRIVE*/',
    `app.resize(50, 9); app.type('a'); app.press('tab', 'down'); console.log(app.lastFrame());
     app.press('shift-tab', 'shift-tab', 'right', 'enter');`,
  );
  const { out, err } = program(driven);
  t.equal(err, '');
  const [, picture] = /^```screen\n([\s\S]*?)^```/m.exec(readFileSync(`${ROOT}man/ttable.3.md`, 'utf8'));
  t.equal(out, `${picture}Planting beans\n`);
});
