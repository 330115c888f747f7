import t from 'tap';
import { box, cursor, renderToString, sized, text, transform } from 'ttable/ui';
import { render } from 'ttable/ui/testing';
import { range } from '../support/run.js';
import { painted } from '../support/terminal.js';

t.test('nested texts wrap as one, each in its style', async (t) => {
  const node = text(
    ['one ', text(['two ', text('three', { underline: true })], { color: 'red' }), false, ' four ', 5],
    { bold: true },
  );
  t.equal(renderToString(node, { columns: 8 }), 'one two\nthree\nfour 5');
  const cellAt = await painted(renderToString(node, { columns: 8, color: 'always' }));
  const lookOf = (cell) => [!!cell.isBold(), cell.getFgColor(), !!cell.isUnderline()];
  t.strictSame(
    ['one', 'three', 'four'].map((word) => lookOf(cellAt(word))),
    [
      [true, -1, false],
      [true, 1, true],
      [true, -1, false],
    ],
  );
  t.throws(() => text([box()]), /option content/);
});

t.test('a node that is told its size', async (t) => {
  const told = sized(({ width, height }) => `${width}x${height}`, { borderStyle: 'single' });
  const tree = box({ flexDirection: 'column', height: 5 }, 'top', box({ flexGrow: 1 }, 'left', told));
  t.equal(renderToString(tree, { columns: 12 }), 'top\nleft┌──────┐\n    │6x2   │\n    │      │\n    └──────┘');
});

t.test('an absolute box lies over the others', async (t) => {
  const over = (props, outer) =>
    renderToString(
      box(
        { width: 7, ...outer },
        text(range(4, () => '.......').join('\n')),
        box({ position: 'absolute', ...props }, 'x'),
      ),
    );
  t.equal(over({ right: 1, bottom: 0 }), '.......\n.......\n.......\n.....x.');
  t.equal(over({ marginLeft: 2, marginTop: 1 }), '.......\n..x....\n.......\n.......');
  t.equal(
    over({ borderStyle: 'single', paddingX: 1, top: 1 }, { justifyContent: 'center' }),
    '.......\n.┌───┐.\n.│ x │.\n.└───┘.',
  );
  t.match(over({ left: 1, right: 1, borderStyle: 'single' }), /^\.┌───┐\./);
});

t.test('a transform of lines, whose result is made safe', async (t) => {
  t.equal(
    renderToString(
      box(
        { width: 20 },
        transform((line, index) => `${index}\x1b[H${line}`, 'a\nb'),
      ),
    ),
    '0␛[Ha\n1␛[Hb',
  );
});

t.test('roles and states are spoken', async (t) => {
  const node = box(
    { 'aria-role': 'checkbox', 'aria-state': { checked: true, disabled: false } },
    text('Milk', { 'aria-role': 'checkbox' }),
  );
  t.equal(renderToString(node, { screenReader: true }), 'checkbox: (checked) Milk');
});

t.test('the size, an exit value, written nodes, and a frame that is too tall', async (t) => {
  const app = render([range(5, String), box({}, 'at', cursor())], { columns: 9, rows: 3 });
  t.strictSame(
    [app.lastFrame(), app.cursor(), app.size()],
    ['3\n4\nat', { row: 2, column: 2 }, { columns: 9, rows: 3 }],
  );
  app.write(box({ justifyContent: 'flex-end' }, 'right'));
  app.resize(9, 1);
  t.strictSame([app.written(), app.frames()], ['    right\n', ['3\n4\nat', 'at']]);
  app.exit(7);
  t.equal(await app.waitUntilExit(), 7);
  const failing = render('x');
  failing.exit(new Error('boom'));
  await t.rejects(failing.waitUntilExit(), /boom/);
});
