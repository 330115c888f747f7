import t from 'tap';
import { box, render, renderToString, spacer, table, text } from 'ttable/ui';
import { picture } from '../support/run.js';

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
