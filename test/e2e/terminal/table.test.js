import t from 'tap';
import { ORDERS } from '../../support/run.js';
import { inTerminal } from '../../support/terminal.js';

t.test('on a terminal the table fits, under a bold header', async (t) => {
  const terminal = inTerminal(t, `ttable ${ORDERS}; read`, { columns: 40 });
  const screen = await terminal.shows('more columns');
  t.match(screen, /^┌─{6}┬.{31}┐\n│ {3}id │ item/);
  t.ok(terminal.cell(4, 1).isBold());
  t.notOk(terminal.cell(4, 3).isBold());
});

t.test('NO_COLOR leaves out every escape code', async (t) => {
  const terminal = inTerminal(t, `NO_COLOR=1 ttable ${ORDERS}; read`);
  await terminal.shows('┘');
  t.notMatch(terminal.raw, '\x1b');
});

t.test('with nothing to read it prints short usage', async (t) => {
  t.match(await inTerminal(t, 'ttable; echo "status $?"; read').shows('status'), /^Usage: ttable[\s\S]*status 2$/);
});

t.test('long work shows progress, which is gone when the table comes', async (t) => {
  const terminal = inTerminal(t, `{ echo '{"a":2}{"a":1}'; read -s </dev/tty; } | ttable --sort a; read`);
  await terminal.shows('ttable: sorting 2 rows');
  terminal.type('\r');
  t.match(await terminal.shows('┘'), /^┌───┐\n/);
});

t.test('CSV on a terminal cannot move the cursor', async (t) => {
  t.equal(await inTerminal(t, String.raw`echo '{"a":"x\u001b[2Jy"}' | ttable -t csv; read`).shows('y'), 'a\nx␛[2Jy');
});

t.test('Ctrl-C closes the border over the echo', async (t) => {
  const terminal = inTerminal(t, `trap : INT; { echo '{"a":1}'; cat >/dev/null; } | ttable; echo "status $?"; read`);
  await terminal.shows('│ 1 │');
  terminal.type('\x03');
  t.match(await terminal.shows('status'), /│ 1 │\n└───┘\nstatus 130$/);
});
