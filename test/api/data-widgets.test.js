import fc from 'fast-check';
import t from 'tap';
import { box, focusRing, form, grid, renderToString, select } from 'ttable/ui';
import { render } from 'ttable/ui/testing';
import { displayWidth } from '#lib/text/width';
import { holds } from '../support/engine.js';
import { range } from '../support/run.js';
import { painted } from '../support/terminal.js';
import { mounted } from '../support/widgets.js';

const linesIn = (app) =>
  app
    .lastFrame()
    .trimEnd()
    .split('\n')
    .map((line) => line.trimEnd());
const HOSTS = [
  { host: 'web', disk: '2G', id: 9007199254740993n },
  { host: 'db', disk: '900M', id: 2n },
  { host: '倉庫', disk: '10G', id: 9007199254740992n },
];

t.test('grid: the cursor, and sorting up, down and off by what the values mean', async (t) => {
  const app = mounted(t, grid, grid.create(HOSTS), grid.view, { columns: 40, rows: 10 });
  app.press('right', 's', 'down');
  t.strictSame(linesIn(app), [
    ' ┌──────┬────────┬──────────────────┐',
    ' │ host │ disk ↑ │               id │',
    ' ├──────┼────────┼──────────────────┤',
    ' │ db   │ 900M   │                2 │',
    '❯│ web  │ 2G     │ 9007199254740993 │',
    ' │ 倉庫 │ 10G    │ 9007199254740992 │',
    ' └──────┴────────┴──────────────────┘',
    ' 2/3 disk',
  ]);
  t.equal(grid.current(app.state), HOSTS[0]);
  app.press('right', 'right', 's', 's');
  t.strictSame([app.state.sort, app.state.items], [{ key: 'id', order: 'desc' }, [HOSTS[0], HOSTS[2], HOSTS[1]]]);
  app.press('s');
  t.strictSame([app.state.sort, app.state.items], [undefined, HOSTS]);
  t.equal(grid.update(app.state, { name: 'q', text: 'q' }), app.state);
});

t.test('grid: scrolls both ways, with the first column frozen', async (t) => {
  const rows = range(5000, (id) => ({ id, first: 'a'.repeat(12), second: 'b'.repeat(12), third: 'c'.repeat(12) }));
  const app = mounted(t, grid, grid.create(rows), grid.view, { columns: 30, rows: 9 });
  t.match(app.lastFrame(), '›');
  app.press('page-down');
  t.equal(app.state.index, 4);
  app.press('end', 'up', 'right', 'right', 'right');
  t.match(app.lastFrame(), /‹.*❯│ 4998 │ c{12}.*4999.*4999\/5000 third/s);
});

t.test('grid: new rows keep the sort and the cursor, and options keep the original objects', async (t) => {
  const app = mounted(t, grid, grid.create(HOSTS, { select: ['host'], sort: 'id:desc' }), grid.view, { rows: 9 });
  t.equal(app.state.items[1], HOSTS[2]);
  app.press('s', 'down');
  const added = grid.withItems(app.state, [{ host: 'app', id: 1 }, ...HOSTS]);
  t.strictSame([added.index, grid.current(added)], [2, HOSTS[0]]);
  const emptied = grid.withItems(added, []);
  t.equal(grid.current(emptied), undefined);
  t.match(renderToString(grid.view(emptied)), 'no rows');
  t.equal(grid.current(grid.withItems(emptied, HOSTS)), HOSTS[1]);
});

t.test('grid and select: with no height given, in colour, and for a screen reader', async (t) => {
  const one = grid.view(grid.create([{ a: 'x\x1b[2J' }]));
  t.match(renderToString(one), /^ ┌.*\n │ a.*\n.*\n❯│ x.\[2J │\n └.*\n 1\/1 a$/);
  t.equal(renderToString(grid.view(grid.create(HOSTS)), { screenReader: true }).split('\n')[2], 'disk: 2G');
  const fruit = select.view(select.create(['\x1b[31mapple\x1b[0m', 'pear', 'fig'], { query: 'pe' }));
  t.match(renderToString(fruit), /^> pe +2\/3\n❯ pear *\n {2}apple *$/);
  t.match(renderToString(fruit, { screenReader: true }), 'option: (selected) pear');
  const cell = await painted(renderToString([grid.view(grid.create(HOSTS)), fruit], { color: 'always' }));
  t.same(
    [cell('web').isInverse(), cell('db').isInverse(), cell('pear').isUnderline(), cell('pear', 2).isUnderline()].map(
      Boolean,
    ),
    [true, false, true, false],
  );
});

t.test('select: ranks as the picker does, and marks outlast the query', async (t) => {
  const items = ['xaxbx', 'other', 'a-b', 'ab'].map((name) => ({ name }));
  const first = select.create(items, { label: ({ name }) => name, multi: true });
  const app = mounted(t, select, first, select.view, { columns: 16, rows: 4 });
  app.type('ab');
  app.press('tab');
  t.strictSame(linesIn(app), ['> ab     3/4 (1)', ' ●ab', '❯ a-b', '  xaxbx']);
  app.press('ctrl-u');
  app.paste('!a');
  app.press('ctrl-t');
  t.strictSame(select.chosen(app.state), [items[3], items[1]]);
  const next = select.withItems(app.state, [{ name: 'e' }, items[1]]);
  t.strictSame([select.current(next), next.marked, next.count], [items[1], [1], 2]);
  t.equal(select.update(next, { name: 'enter' }), next);
  const none = select.create(['a'], { query: 'z' });
  t.strictSame([select.current(none), select.chosen(none)], [undefined, []]);
});

t.test('form: errors appear on leaving a field, go when mended, and stop a submit', async (t) => {
  const fields = {
    secret: { label: 'Password', mask: true, validate: (text) => (text.length < 3 ? 'Too short' : undefined) },
    again: { mask: true, validate: (text, { secret }) => (text === secret ? undefined : 'They differ') },
    plan: { choices: ['free', 'team'], value: 'team' },
    news: { value: true },
  };
  const app = mounted(t, form, form.create(fields), form.view, { columns: 30, rows: 8 });
  app.type('ab\r');
  t.strictSame(linesIn(app), [
    '❯ Password ••',
    '           Too short',
    '  again',
    '  plan      free  [team]',
    '  news     [Yes]  No',
  ]);
  t.strictSame(app.cursor(), { row: 0, column: 13 });
  app.type('c');
  t.strictSame(app.state.errors, {});
  app.press('shift-tab', 'n', 'enter');
  t.has(app.state, { submitted: false, focus: 'again', errors: { again: 'They differ' } });
  app.type('abc\r');
  app.press('left', 'down', 'enter');
  t.strictSame(
    [app.state.submitted, app.state.values],
    [true, { secret: 'abc', again: 'abc', plan: 'free', news: false }],
  );
  t.notMatch(app.frames().join(), 'ab');
  t.equal(form.update(app.state, { name: 'esc' }), app.state);
});

t.test('mistakes are named', async (t) => {
  const submit = (validate) => form.update(form.create({ a: { validate } }), { name: 'enter' });
  for (const [act, message] of [
    [() => grid.create('rows'), 'option rows: expected a list'],
    [() => grid.create(HOSTS, { frieze: 1 }), 'did you mean freeze'],
    [() => grid.create(HOSTS, { select: ['hots'] }), 'hots'],
    [() => select.create([1], { label: (item) => item.a.b }), 'the label of item 1 threw'],
    [() => form.create({}), 'at least one field'],
    [() => form.create({ a: { choices: [] } }), 'fields.a.choices is empty'],
    [() => form.create({ a: { choices: ['x'], value: 'y' } }), 'fields.a.value: expected one of x'],
    [() => form.create({ a: { value: 1 } }), 'fields.a.value: expected text'],
    [() => submit(() => false), 'a.validate must return a message'],
    [() => submit(async () => {}), 'not a promise'],
  ])
    t.throws(act, { message });
});

t.test('in a focus ring, any keys at any size keep the frame in bounds and the current row in view', (t) => {
  const keys = 'up down left right page-up page-down home end tab enter s 1 backspace ctrl-t'.split(' ');
  const sizes = fc.record({ columns: fc.integer({ min: 1, max: 60 }), rows: fc.integer({ min: 1, max: 12 }) });
  holds(t, 60, fc.nat(30), sizes, fc.array(fc.constantFrom(...keys), { maxLength: 12 }), (count, size, pressed) => {
    let ring = focusRing.create({
      grid: grid.create(range(count, (id) => ({ id: `r${id}.`, size: (id * 7) % 5 }))),
      select: select.create(range(count, String), { multi: true }),
      form: form.create({ a: { validate: () => 'wrong' }, b: { value: true } }),
    });
    const view = () =>
      box({ flexGrow: 1, flexBasis: 0 }, { grid, select, form }[ring.focus].view(ring.parts[ring.focus]));
    const app = render(view(), { ...size, fullScreen: true });
    app.onKey((key) => {
      ring = focusRing.update(ring, key);
      app.rerender(view());
    });
    app.press(...pressed);
    const lines = linesIn(app);
    app.unmount();
    const current = ring.focus === 'grid' && size.columns > 20 && grid.current(ring.parts.grid);
    const isInView = !current || lines.some((line) => line.startsWith('❯') && line.includes(current.id));
    return isInView && lines.every((line) => displayWidth(line) <= size.columns);
  });
});
