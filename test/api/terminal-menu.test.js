import t from 'tap';
import { computeTableLayout, tableMenu, verticalMenu } from 'ttable';

t.test('computeTableLayout counts display cells', async (t) => {
  t.strictSame(computeTableLayout(['aaa', 'bb', 'c'], 2, 11), { rows: 2, columns: 2, columnWidth: 5 });
  t.strictSame(computeTableLayout(['日本語', '\x1b[1ma\x1b[0m'], 1, 3), { rows: 2, columns: 1, columnWidth: 7 });
  t.strictSame(computeTableLayout([]), { rows: 0, columns: 40, columnWidth: 2 });
});

t.test('a wrong option is named', async (t) => {
  t.throws(() => verticalMenu({ items: [] }), /option done is required/);
  t.throws(() => tableMenu({ items: [1], done() {} }), /option items\[0\]: expected text/);
});
