import t from 'tap';
import { ttable } from '../../support/run.js';
import { gate, session } from '../../support/terminal.js';

t.test('a histogram has bars on a terminal only, and updates in place under --live', async (t) => {
  const rows = `echo '{"ms":1}'; echo '{"ms":3}'; ${gate('more')}; echo '{"ms":100}'; echo '{"ms":4}'`;
  const terminal = session(t, `{ ${rows}; } | ttable --live --hist ms`, { captures: false, rows: 40 });
  t.ok(await terminal.shows(/ 3 +│ +1 █/));
  terminal.open('more');
  const { screen, status } = await terminal.ended();
  t.match(screen, / 0 +│ +3 █/);
  t.match(screen, / 100 +│ +1 █/);
  t.equal(screen.match(/count/g).length, 1);
  t.equal(status, 0);
  t.notMatch(ttable(['--hist', 'ms'], '{"ms":1}\n').out, '█');
});
