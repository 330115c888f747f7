import t from 'tap';
import { until } from '../../support/run.js';
import { KEY, programSession } from '../../support/terminal.js';

/** A program as one is written for node-terminal-menu. Only the import differs. */
const programFor = (from, menu) => `
  import { emitKeypressEvents } from 'node:readline';
  import { computeTableLayout, hideCursor, showCursor, tableMenu, verticalMenu } from '${from}';
  const items = Array.from({ length: 11 }, (_, at) => 'item' + at);
  const done = (index) => {
    report(index);
    showCursor();
    process.stdin.setRawMode(false).destroy();
  };
  process.stdin.setRawMode(true);
  hideCursor();
  const menu = ${menu};
  emitKeypressEvents(process.stdin);
  process.stdin.on('keypress', (character, key) => {
    if (character === 'u') menu.update({ items: ['new', 'newer'], selection: 1 });
    else menu.keyHandler(character, key);
    if (key.name !== 'return' && key.name !== 'escape') report(menu.selection);
  });`;

async function press(run, keys) {
  await run.shows('item0');
  for (const [at, key] of keys.entries()) {
    run.type(key);
    await until(() => run.reports().length > at);
  }
  return run.reports();
}

t.test('keys choose what they choose in node-terminal-menu', async (t) => {
  const { up, down, left, right, enter } = KEY;
  for (const [menu, keys, expected] of [
    ['verticalMenu({ items, done, selection: 1, height: 4 })', [down, down, down, up, enter], [2, 3, 4, 3, 3]],
    [
      'tableMenu({ items, done, ...computeTableLayout(items, 2, 30) })',
      [right, down, down, left, up, enter],
      [1, 4, 7, 6, 3, 3],
    ],
    ['verticalMenu({ items, done })', [up, KEY.esc], [0, -1]],
    [
      'tableMenu({ items, done, columns: 3, columnWidth: 8, descs: Object.assign([], { 2: "x" }) })',
      ['\t', '\t', KEY.shiftTab],
      [1, 2, 1],
    ],
    [
      'tableMenu({ items, done: (index) => { done(index); process.exit(); }, columns: 3, columnWidth: 8 })',
      ['q'],
      [-1],
    ],
  ]) {
    for (const from of ['ttable', import.meta.resolve('node-terminal-menu')])
      t.strictSame(await press(programSession(t, programFor(from, menu)), keys), expected, `${from}: ${menu}`);
  }
});

t.test('a vertical menu scrolls, decorates and updates in place', async (t) => {
  const menu =
    "verticalMenu({ items, done, height: 3, decorate: (item, selected) => (selected ? '> ' : '  ') + item })";
  const run = programSession(t, programFor('ttable', menu));
  await press(run, [KEY.down, KEY.down, KEY.down]);
  t.equal(await run.shows('> item3'), 'before\n  item1\n  item2\n> item3');
  run.type('u');
  t.equal(await run.shows('newer'), 'before\n  new\n> newer');
});

t.test('a table menu has a scrollbar, descriptions and colours', async (t) => {
  const menu = `tableMenu({ items, done, columns: 2, columnWidth: 8, height: 2, scrollBarCol: 18, descRows: 1,
    descs: items.map((item) => 'about ' + item), colors: { selectedItem: (text) => text.toUpperCase() } })`;
  const run = programSession(t, programFor('ttable', menu));
  t.equal(await run.shows('about item0'), 'before\nITEM0   item1    █\nitem2   item3    │\nabout item0');
  run.type(KEY.end);
  t.equal(await run.shows('about item10'), 'before\nitem8   item9    │\nITEM10           █\nabout item10');
});

t.test('scrollStart; and a table with no done is only printed', async (t) => {
  const run = programSession(
    t,
    `import { tableMenu, verticalMenu } from 'ttable';
     tableMenu({ items: ['a', 'b', 'c'], columns: 2, columnWidth: 3 });
     const menu = verticalMenu({ items: [0, 1, 2, 3, 4, 5], height: 3, selection: 5, done() {} });
     menu.update({ selection: 3, scrollStart: 0 });
     process.stdout.moveCursor(0, 3);`,
  );
  t.equal((await run.ended()).screen, 'before\na  b\nc\n1\n2\n3\nafter');
});
