import { existsSync } from 'node:fs';
import t from 'tap';
import { ORDERS, picture, TPICK, until } from '../../support/run.js';
import { gate, inTerminal, KEY, session } from '../../support/terminal.js';

const FRUIT = String.raw`printf 'apple\nbanana\n漢字かな\ncherry\n'`;

t.test('a list: filter, choose, and leave the terminal as it was', async (t) => {
  const menu = session(t, `choice=$(${FRUIT} | tpick); echo "[$choice]"`);
  await menu.shows(picture`
before
>    4/4
❯ apple
  banana
  漢字かな
  cherry`);
  menu.type('an');
  await menu.shows((screen) => screen === 'before\n> an   1/4\n❯ banana');
  t.strictSame(
    [menu.emulator.buffer.active.cursorX, menu.emulator.buffer.active.cursorY],
    [4, 1],
    'the cursor rests in the prompt',
  );
  t.strictSame(
    [2, 3, 4, 5].map((column) => Boolean(menu.cell(column, 2).isUnderline())),
    [false, true, true, false],
  );
  menu.type(KEY.enter);
  t.strictSame(await menu.ended(), { out: '[banana]\n', status: 0, screen: 'before\nafter' });
});

t.test('moving, with a scrollbar', async (t) => {
  const menu = session(t, 'seq 100 | tpick --height 5 --cycle --select 2', { columns: 20 });
  await menu.shows('❯ 3');
  const moves = [
    [KEY.down, 4],
    ['\x0e', 5],
    ['\n', 6],
    [KEY.wheelDown, 7],
    [KEY.up, 6],
    ['\x10', 5],
    ['\x0b', 4],
    [KEY.pageDown, 8],
    [KEY.pageUp, 4],
    [KEY.home, 1],
    [KEY.up, 100],
    [KEY.down, 1],
    [KEY.end, 100],
  ];
  for (const [key, item] of moves) {
    menu.type(key);
    await menu.shows(`❯ ${item} `);
  }
  t.match(menu.screen(), /\n {2}99 {15}│\n❯ 100 {14}█$/);
});

t.test('editing the query, by grapheme; a pasted newline does not accept', async (t) => {
  const menu = session(t, `${FRUIT} | tpick --print-query`);
  await menu.shows('4/4');
  const edits = [
    ['ab 👩🏽‍🚀\x7fcd', 'ab cd'],
    ['\x17', 'ab '],
    [`\x01${KEY.delete}${KEY.right}x\x05y`, 'bx y'],
    [`${KEY.left}\x15`, 'y'],
    ['\x1b[200~p\nq\r\x1b[201~', 'p qy'],
  ];
  for (const [keys, query] of edits) {
    menu.type(keys);
    await menu.shows(`> ${query}   `);
  }
  menu.type(KEY.enter);
  t.has(await menu.ended(), { out: 'p qy\n', status: 1 });
});

t.test('Enter applies the whole query first', async (t) => {
  const menu = session(t, 'seq 400000 | tpick');
  await menu.shows('400000/400000');
  menu.type('^399999\r');
  t.has(await menu.ended(), { out: '399999\n' });
});

t.test('marking several, and keys that accept', async (t) => {
  const menu = session(t, `${FRUIT} | tpick -m --expect ctrl-e,btab`);
  await menu.shows('4/4');
  menu.type(`${KEY.end}\t${KEY.home}\t`);
  await menu.shows(/\(2\)\n ●apple\n❯ banana/);
  menu.type('na\x1ba\x05');
  t.has(await menu.ended(), { out: 'ctrl-e\ncherry\napple\nbanana\n' });
});

t.test('cancelling', async (t) => {
  for (const key of [KEY.esc, '\x03', '\x07']) {
    const menu = session(t, `${FRUIT} | tpick`);
    await menu.shows('4/4');
    menu.type(key);
    t.strictSame(await menu.ended(), { out: '', status: 130, screen: 'before\nafter' });
  }
});

t.test('each signal restores the terminal', async (t) => {
  for (const [signal, status] of Object.entries({ SIGINT: 130, SIGTERM: 143, SIGHUP: 129 })) {
    const menu = session(
      t,
      `${FRUIT} | sh -c 'echo $$ > pid; exec "$@"' - "${process.execPath}" "${TPICK}" --height 100%`,
    );
    await menu.shows('4/4');
    t.equal(menu.emulator.buffer.active.type, 'alternate');
    process.kill(Number(menu.file('pid')), signal);
    t.strictSame(await menu.ended(), { out: '', status, screen: 'before\nafter' });
  }
});

t.test('Ctrl-Z and fg', async (t) => {
  const shell = inTerminal(t, `export -f tpick; PS1='$ ' exec bash --norc -i`, { columns: 100 });
  await shell.shows('$');
  shell.type('seq 3 | tpick\r');
  await shell.shows('3/3');
  shell.type('\x1a');
  t.notMatch(await shell.shows(/Stopped.*\n\$$/), '3/3');
  shell.type('fg\r');
  await shell.shows('3/3');
  shell.type(`${KEY.down}\r`);
  t.ok(await shell.shows(/\n2\n\$$/));
});

t.test('Ctrl-Z where nothing can stop comes back by itself', async (t) => {
  const menu = session(t, 'seq 3 | tpick');
  await menu.shows('3/3');
  menu.type('\x1a');
  await until(() => menu.raw.split('\x1b[?2004h').length === 3);
  menu.type('2\r');
  t.has(await menu.ended(), { out: '2\n' });
});

t.test('resizing, down to one row', async (t) => {
  const menu = session(t, `printf 'prompt:' >&2; seq -f 'a long line with number %g at its end' 30 | tpick`);
  await menu.shows(/^before\nprompt:\n> {4}30\/30/);
  menu.resize(20, 20);
  await menu.shows(/\n❯ a long line with…█\n {2}a long line with…█\n/);
  menu.resize(20, 1);
  await menu.shows((screen) => screen === '>    30/30');
  menu.resize(30, 12);
  menu.type('17');
  await menu.shows(/> 17 {3}1\/30\n❯ ….* 17 at/);
  menu.type(KEY.enter);
  t.match((await menu.ended()).out, 'number 17');
});

t.test('an endless producer, and an empty one', async (t) => {
  const endless = session(t, 'yes | tpick');
  await endless.shows('❯ y');
  endless.type(KEY.enter);
  t.has(await endless.ended(), { out: 'y\n', status: 0 });
  const empty = session(t, 'tpick < /dev/null');
  t.has(await empty.ended(), { out: '', status: 1 });
  t.notMatch(empty.raw, '\x1b');
});

t.test('late items do not move a cursor that the user has moved', async (t) => {
  const menu = session(t, String.raw`{ printf 'xaxb\nxaxxb\n'; ${gate('go')}; echo ab; } | tpick -q ab`);
  await menu.shows(/[⠋-⠿] 2\/2/);
  menu.type(KEY.down);
  await menu.shows('❯ xaxxb');
  menu.open('go');
  t.match(await menu.shows('3/3'), '❯ xaxxb');
});

t.test('names are printed byte for byte, and shown safely', async (t) => {
  const menu = session(t, String.raw`printf 'two\nlines\0bad\377\033[2J\0' | tpick --read0 --print0 -m`);
  await menu.shows('❯ two↵lines\n  bad\ufffd␛[2J');
  menu.type('\x1ba\r');
  await menu.ended();
  t.equal(menu.file('out', 'latin1'), 'two\nlines\0bad\xff\x1b[2J\0');
});

t.test('a Node producer that exits while the menu is open', async (t) => {
  const producer = `console.log('a\\nb'); setInterval(() => require('fs').existsSync('go') && process.exit(), 10)`;
  const menu = session(t, `"${process.execPath}" -e "${producer}" | tpick`);
  await menu.shows('2/2');
  menu.open('go');
  await menu.shows('>    2/2');
  menu.type('b');
  await menu.shows('1/2');
  menu.type(KEY.enter);
  t.has(await menu.ended(), { out: 'b\n' });
});

t.test('a grid, with a description and no search', async (t) => {
  const menu = session(
    t,
    `seq -f 'n%g:about it' 7 | tpick --grid-columns 3 -d : --with-nth 1 --desc 2 --no-search --print-index`,
  );
  await menu.shows('❯ n1  n2  n3\n  n4  n5  n6\n  n7\n  about it');
  menu.type(`${KEY.right}j\t${KEY.shiftTab}${KEY.left}`);
  await menu.shows('❯ n4');
  menu.type(KEY.enter);
  t.has(await menu.ended(), { out: '3\n' });
});

t.test('a table, between two ttables', async (t) => {
  const menu = session(
    t,
    `ttable -t ndjson ${ORDERS} | tpick -c id,item,price --where 'stock > 0' | ttable -c item,trace`,
    { captures: false },
  );
  await menu.shows(picture`
>    4/4
      id   item              price
❯   1001   Garden hose     1299.99
    1002   剪定ばさみ        74.50`);
  menu.type('item:ばみ\r');
  t.match((await menu.ended()).screen, '│ 剪定ばさみ │ 9007199254740995 │');
});

t.test('a preview: hostile names run nothing, output is safe, and a stale one is killed', async (t) => {
  const preview = String.raw`echo $$ > pid-{n}; printf "got %s\033[2J\n" {}; exec sleep 100`;
  const menu = session(
    t,
    String.raw`printf '%s\n' "x'; touch hacked; '\$(touch hacked)" b | tpick --preview '${preview}' --preview-window down`,
  );
  await menu.shows(`got x'; touch hacked; '$(touch hacked)␛[2J`);
  const isGone = (name) => until(() => !existsSync(`/proc/${menu.file(name).trim()}/fd/1`));
  menu.type(KEY.down);
  await menu.shows('got b');
  await isGone('pid-0');
  menu.type(KEY.esc);
  await menu.ended();
  await isGone('pid-1');
  t.notOk(existsSync(`${menu.cwd}/hacked`));
  t.ok(await session(t, 'seq 2 | tpick --preview yes').shows(/\n❯ 1 +│ y\n/));
});

t.test('the screen-reader form', async (t) => {
  const menu = session(t, `${FRUIT} | TERM=dumb tpick`);
  await menu.shows('1. apple\n2. banana');
  menu.type('err\r');
  await menu.shows('1. cherry\n1 of 1 item.');
  menu.type('1\r');
  t.has(await menu.ended(), { out: 'cherry\n', status: 0 });
  t.notMatch(menu.raw, '\x1b');
});

t.test('tpick reads records aloud with their labels', async (t) => {
  const run = session(t, `echo '{"name":"sage","price":2}' | tpick --screen-reader`);
  t.ok(await run.shows(/name: sage, price: 2/));
});
