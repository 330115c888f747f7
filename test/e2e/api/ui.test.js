import t from 'tap';
import { program, until } from '../../support/run.js';
import { KEY, programSession } from '../../support/terminal.js';

const IMPORTS = "import { box, render, text } from 'ttable/ui';";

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

const APP = (options) => `import { box, cursor, render } from 'ttable/ui';
  const app = render(['frame', box({}, '> ', cursor()), 'end'], ${JSON.stringify(options)});
  app.onKey(({ name }) => {
    if (name === 'q') return app.unmount();
    console.log('logged');
    process.stderr.write('in two ');
    process.stderr.write('parts\\nand half');
    report(name);
  });`;

t.test('the console and standard error appear above the frame', async (t) => {
  const run = programSession(t, APP({}));
  await run.shows((screen) => screen.includes('end') && run.emulator.modes.bracketedPasteMode);
  run.type('a');
  await run.shows((screen) => screen === 'before\nlogged\nin two parts\nframe\n>\nend');
  const { active } = run.emulator.buffer;
  await until(() => active.cursorX === 2 && active.cursorY === 4);
  run.type('q');
  t.equal((await run.ended()).screen, 'before\nlogged\nin two parts\nframe\n>\nend\nand halfafter');
});

t.test('on the alternate screen they wait for the end', async (t) => {
  const run = programSession(t, APP({ fullScreen: true }));
  await run.shows((screen) => screen === 'frame\n>\nend' && run.emulator.modes.bracketedPasteMode);
  run.type('aq');
  t.equal((await run.ended()).screen, 'before\nlogged\nin two parts\nand halfafter');
});
