import t from 'tap';
import { box, render, renderToString, spacer, table, text } from 'ttable/ui';
import { picture, program, until } from '../support/run.js';
import { KEY, programSession } from '../support/terminal.js';

const IMPORTS = "import { box, render, text } from 'ttable/ui';";

t.test('a table fits its box', async (t) => {
  const rows = [{ id: 1, note: 'a note that is too long for this box' }];
  const tree = box({ borderStyle: 'round', gap: 1 }, box({ flexShrink: 0 }, 'side'), table(rows));
  t.equal(
    `${renderToString(tree, { columns: 32 })}\n`,
    picture`
╭──────────────────────────────╮
│side ┌────┬──────────────────┐│
│     │ id │ note             ││
│     ├────┼──────────────────┤│
│     │  1 │ a note that is … ││
│     └────┴──────────────────┘│
╰──────────────────────────────╯
`,
  );
});

t.test('maximums, custom borders, hidden overflow and children of every kind', async (t) => {
  t.equal(renderToString(box({ maxWidth: 5 }, 'one two')), 'one\ntwo');
  t.equal(renderToString(box({ maxHeight: 1, overflow: 'hidden', alignItems: 'flex-start' }, 'a\nb')), 'a');
  const borderStyle = {
    topLeft: '1',
    top: '2',
    topRight: '3',
    right: '4',
    bottomRight: '5',
    bottom: '6',
    bottomLeft: '7',
    left: '8',
  };
  t.equal(renderToString(box({ borderStyle }, 'x'), { columns: 3 }), '123\n8x4\n765');
  t.equal(renderToString(box({}, false, null, [0, ['a']], spacer(), 'z'), { columns: 5 }), '0a  z');
  const half = box({ flexBasis: '50%' }, 'x');
  t.equal(
    renderToString([box({ width: 4 }, half, '|'), box({ width: 8 }, half, '|')]),
    'x |\nx   |',
    'a node used twice',
  );
});

t.test('text stays text, and a screen reader gets it in order', async (t) => {
  t.equal(renderToString('a\x1b[2J\x1b]0;title\x07\rb'), 'a␛[2J␛]0;title␇␍b');
  const tree = box(
    { flexDirection: 'column', borderStyle: 'single' },
    box({}, text('███░░', { 'aria-label': '60%' }), 'done', text('*', { 'aria-hidden': true })),
    table([{ id: 1 }]),
  );
  t.match(renderToString(tree, { screenReader: true }), /^60% done\n[^│]*id: 1/);
});

t.test('a wrong prop is named', async (t) => {
  t.throws(() => box({ flexDirection: 'down' }), /option flexDirection: expected one of/);
  t.throws(() => text('a', { colour: 'red' }), /unknown option colour; did you mean color/);
  t.throws(() => box({}, {}), /option children: expected text, or a node/);
  t.throws(() => render('a', { maxFps: 0 }), /option maxFps/);
});

t.test('outside a terminal, and in CI, only the last frame is written', async (t) => {
  const source = `${IMPORTS} const app = render('first'); app.write('kept'); app.rerender('last'); report(app.lastFrame());`;
  t.equal(program(`const report = () => {}; ${source}`).out, 'kept\nlast\n');
  const run = programSession(t, source, { env: { CI: 'true' } });
  t.equal((await run.ended()).screen, 'before\nkept\nlast\nafter');
  t.notMatch(run.raw, '\x1b');
  t.strictSame(run.reports(), ['last']);
});

t.test('keys, paste, resize, clear and Ctrl-C', async (t) => {
  const run = programSession(
    t,
    `${IMPORTS}
    const listeners = () => [process, process.stdout, process.stdin].map((emitter) => emitter.eventNames().length).join();
    const before = listeners();
    const framed = (content) => box({ borderStyle: 'classic' }, content);
    const app = render(framed('ready'));
    app.onKey((key) => (key.name === 'c' ? app.clear() : app.rerender(framed('key ' + key.name))));
    app.onPaste((pasted) => app.write('pasted ' + pasted));
    app.onResize(({ columns }) => app.rerender(framed(columns + ' wide')));
    await app.waitUntilExit();
    report([listeners() === before, process.stdin.isRaw]);`,
    { columns: 20 },
  );
  await run.shows('ready');
  run.type(KEY.shiftTab);
  await run.shows('|key shift-tab     |');
  run.type('c');
  await run.shows(/^before$/);
  run.type('\x1b[200~c\x1b[201~');
  await run.shows('pasted c');
  run.resize(24, 20);
  await run.shows('24 wide');
  run.type('\x03');
  const line = `+${'-'.repeat(22)}+`;
  t.has(await run.ended(), {
    status: 0,
    screen: `before\npasted c\n${line}\n|24 wide${' '.repeat(15)}|\n${line}\nafter`,
  });
  t.strictSame(run.reports(), [[true, false]]);
});

t.test('a listener that throws ends the display with its error', async (t) => {
  const run = programSession(
    t,
    `${IMPORTS}
    const app = render('ready', { exitOnCtrlC: false });
    app.onKey((key) => { throw new Error(key.name); });
    await app.waitUntilExit().catch((error) => report(error.message));`,
  );
  await run.shows('ready');
  await until(() => run.emulator.modes.bracketedPasteMode);
  run.type('\x03');
  t.has(await run.ended(), { status: 0 });
  t.strictSame(run.reports(), ['ctrl-c']);
});
