import t from 'tap';
import { tpick, ttable } from '../support/run.js';

const STYLED = '\x1b[31mred\x1b(B\x1b[m\x0f N\bNO\bO _\bé_\bx\bx +\bo';

t.test('--ansi drops the choice of a character set, and resolves overstrike', async (t) => {
  const record = JSON.stringify({ a: STYLED });
  t.equal(tpick(['--ansi', '-f', "'NO"], `${STYLED}\n`).out, 'red NO éx o\n');
  t.equal(ttable(['--ansi', '-t', 'csv'], record).out, 'a\nred NO éx o\n');
  t.match(ttable(['--ansi'], record).out, '│ red NO éx o │');
  t.match(ttable(['--ansi', '--color=always'], record).out, '\x1b[1mNO\x1b[22m');
  t.match(ttable([], record).out, 'N␈N');
});
