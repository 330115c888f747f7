import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import t from 'tap';
import { ACTIONS } from '#lib/pick/keys/actions';
import { shellWord } from '#lib/text/shell-word';
import { needs, until } from '../../support/run.js';
import { gate, inTerminal, KEY, play, session } from '../../support/terminal.js';

const [F1, F2, SHIFT_UP, SHIFT_DOWN] = ['\x1bOP', '\x1bOQ', '\x1b[1;2A', '\x1b[1;2B'];
const tried = new Set();

/** One menu, in which a key of its own runs each chain of actions in turn. */
async function tour(t, line, ready, steps) {
  const keys = [...'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMN'];
  const bindings = steps.map(([chain], at) => `--bind ${shellWord(`alt-${keys[at]}:${chain}`)}`);
  const menu = session(t, `${line} ${bindings.join(' ')}`);
  await menu.shows(ready);
  for (const [at, [chain, expected]] of steps.entries()) {
    menu.type(`\x1b${keys[at]}`);
    t.ok(await menu.shows(expected), chain);
    for (const name of chain.replace(/\(.*?\)/g, '').split('+')) tried.add(name);
  }
  return menu;
}

t.test('moving and marking', async (t) => {
  // biome-ignore format: a table
  const menu = await tour(t, 'seq 30 | tpick -m --height 5', '30/30', [
    ['down', '❯ 2 '], ['page-down', '❯ 6 '], ['half-page-down', '❯ 8 '], ['up', '❯ 7 '], ['half-page-up', '❯ 5 '], ['page-up', '❯ 1 '],
    ['last', '❯ 30'], ['first', '❯ 1 '], ['pos(-3)', '❯ 28'], ['top+next-item', '❯ 2 '], ['pos(10)+previous-item', '❯ 9 '],
    ['toggle', '❯●9'], ['deselect', '❯ 9'], ['select+select', '❯●9'], ['down+toggle-down', '●10'], ['toggle-out', /●11.*\n❯ 12/],
    ['toggle-up', /❯●11.*\n ●12/], ['toggle-in', /❯●10.*\n {2}11/], ['next-selected', '❯●12'], ['prev-selected', '❯●10'],
    ['toggle-all', '(27)'], ['clear-selection', /30\/30\n/], ['select-all', '(30)'], ['change-query(2)+deselect-all', '12/30 (18)'],
    ['clear-multi+ignore+clear-screen', /12\/30\n/], ['change-query(^3)+select-all+print(hello)+accept', /after$/],
  ]);
  t.has(await menu.ended(), { out: 'hello\n3\n30\n', status: 0 });
});

t.test('editing and searching', async (t) => {
  // biome-ignore format: a table
  const menu = await tour(t, String.raw`printf 'xaxb\nab\nc\n' | tpick`, '3/3', [
    ['put(one two/three)+backward-word+put(1)', '> one two/1three '], ['backward-char+backward-kill-word', '> one 1three '],
    ['forward-word+yank', '> one 1threetwo/ '], ['unix-word-rubout+beginning-of-line+forward-char+delete-char', '> oe  '],
    ['kill-word+put(k)', '> ok  '], ['end-of-line+backward-delete-char+put(!)', '> ok! '], ['backward-char+unix-line-discard', '> ! '],
    ['put(ab)+kill-line', /> ab .*\n❯ ab\n {2}xaxb/], ['toggle-sort', '❯ xaxb\n  ab'], ['replace-query', /> xaxb +1\/3/],
    ['disable-search+clear-query', /> +1\/3/], ['enable-search', '3/3'], ['toggle-search+put(cc)', /> cc +3\/3/],
    ['toggle-search+backward-delete-char/eof', /> c +1\/3/], ['backward-char+delete-char/eof', /> +3\/3/],
    ['change-prompt(new> )+change-header(head)', /new> .*\nhead\n/], ['transform-prompt(echo {}:)', 'xaxb: '],
    ['transform-header(echo $FZF_MATCH_COUNT in all)', '3 in all'], ['transform-query(echo zz)+accept-non-empty', /:zz +0\/3/],
    ['cancel', /: +3\/3/], ['transform(echo down+down)', '❯ c'], ['put(none)+accept-or-print-query', /after$/],
  ]);
  t.has(await menu.ended(), { out: 'none\n', status: 0 });
});

t.test('the history', async (t) => {
  // biome-ignore format: a table
  const menu = await tour(t, 'seq 2 > queries; seq 3 | tpick --history queries', '3/3', [
    ['prev-history', '> 2 '], ['previous-history', '> 1 '], ['next-history+accept', /after$/],
  ]);
  t.has(await menu.ended(), { out: '2\n' });
});

t.test('the preview', async (t) => {
  // biome-ignore format: a table
  const menu = await tour(t, `seq 2 | tpick --preview 'echo >> runs; seq -f "{}:%g" 5000' --height 6`, '│ 1:6', [
    ['preview-down', /│ 1:2 +2\//], ['preview-page-down', /│ 1:8 +8\//], ['preview-half-page-down', /│ 1:11 +11\//],
    ['preview-up', /│ 1:10 +10\//], ['preview-half-page-up', /│ 1:7 +7\//], ['preview-page-up', '│ 1:1\n'],
    ['preview-bottom', /│ 1:5000$/], ['preview-top', '│ 1:1\n'], ['toggle-preview', /❯ 1\n {2}2$/], ['show-preview', '│ 1:6'],
    ['hide-preview', /❯ 1\n {2}2$/], ['preview(echo once {})', '│ once 1'], ['down', '│ 2:1'],
    ['change-preview(printf %040d {}; cat note)', '0000…'], ['toggle-preview-wrap', /│ 0+2/],
    ['execute-silent(echo noted > note)+refresh-preview', /2noted/], ['change-preview-window(up,2|left)', /noted\n\n─+\n>/],
    ['close', /^before\n>/], ['close', /after$/],
  ]);
  t.has(await menu.ended(), { status: 130 });
});

t.test('commands, and bindings that come and go', async (t) => {
  // biome-ignore format: a table
  const menu = await tour(t, `seq 3 | tpick -m --bind 'change:change-header(changed)'`, '3/3', [
    ['down+toggle+reload(seq 4 9)', /6\/6\n {2}4\n❯ 5/], ['reload-sync(echo {}x; echo y)', '5x'], ['reload(echo oops >&2; false)', /0\/0[\s\S]*oops/],
    ['execute(touch ran {})+reload(seq 7 8)', '2/2'], ['unbind(change)+put(7)', /1\/2\n❯ 7/], ['rebind(change)+toggle-bind(change)+clear-query', /2\/2\n❯ 7/],
    ['rebind(change)+put(8)', 'changed'], ['execute(echo ran {})', /ran 8\n> 8/], ['become(echo became {} {q}; exit 7)', /after$/],
  ]);
  t.has(await menu.ended(), { out: 'became 8 8\n', status: 7 });
  t.notOk(existsSync(`${menu.cwd}/ran`), 'a command about an item needs one');
  t.has(await (await tour(t, 'seq 3 | tpick -q x', '0/3', [['print-query', /after$/]])).ended(), {
    out: 'x\n',
    status: 0,
  });
  t.has(await (await tour(t, 'seq 3 | tpick', '3/3', [['abort', /after$/]])).ended(), { out: '', status: 130 });
});

t.test('every action has been tried above', async (t) => {
  t.strictSame(
    [...ACTIONS.keys()].filter((name) => !tried.has(name)),
    [],
  );
});

t.test('execute lends the terminal whole: keys, Ctrl-C and the mode', async (t) => {
  // The process that waits prints the word itself, so Ctrl-C cannot arrive while the shell is still starting it.
  const menu = session(
    t,
    `seq 3 | tpick --height 100% --bind 'f1:execute(printf "name? "; read name; echo "$name" > got; stty -echo raw),f2:execute(echo sleeping | cat - /dev/tty)'`,
  );
  await menu.shows('3/3');
  await play(t, menu, [
    [F1, 'name?'],
    ['typed\r', '3/3'],
    [F2, 'sleeping'],
    ['\x03', '3/3'],
  ]);
  menu.type('2\r');
  t.strictSame([(await menu.ended()).out, menu.file('got')], ['2\n', 'typed\n']);
});

t.test('become has the terminal for input, and Ctrl-C is its own', async (t) => {
  const menu = session(
    t,
    `yes | tpick --bind 'enter:become(trap "exit 5" INT; echo ready >&2; read x; echo "$x" {}; echo again >&2; read x)'`,
  );
  await menu.shows('❯ y');
  await play(t, menu, [
    ['\r', 'ready'],
    ['typed\r', 'again'],
  ]);
  menu.type('\x03');
  t.has(await menu.ended(), { out: 'typed y\n', status: 5 });
});

t.test('a hostile item is one word in every placeholder of every action', async (t) => {
  const items = ["-n x';touch hacked;'", '$(touch hacked) `touch hacked` "*" {q} \\', 'two\nlines ;touch hacked'];
  const fields = ['-n', '$(touch', 'two\nlines'];
  const show = (name) =>
    `printf "<%s>" {} {+} {+1} {q} > ${name}; cat {f} {+f} >> ${name}; echo {f} >> files; mv ${name} ${name}.done`;
  const names = ['execute', 'execute-silent', 'transform-header', 'preview', 'reload'];
  const bindings = [...names, 'become']
    .map((name, at) => `--bind '${at}:${name}:${show(name)}${name === 'reload' ? '; cat items' : ''}'`)
    .join(' ');
  const menu = session(t, `${gate('items')}; tpick --read0 -m --disabled -q "$QUERY" ${bindings} < items`, {
    env: { QUERY: items[1] },
  });
  writeFileSync(`${menu.cwd}/items`, items.join('\0'));
  const words = [items[0], ...items, ...fields, items[1]];
  const expected = `${words.map((word) => `<${word}>`).join('')}${[items[0], ...items].join('\n')}\n`;
  await menu.shows('3/3');
  for (const [at, name] of [...names, 'become'].entries()) {
    if (name === 'become') await menu.shows(/ {3}3\/3 (?!\()/);
    else await menu.shows('3/3');
    menu.type(`\x1ba${at}`);
    t.equal(await until(() => menu.file(`${name}.done`)), expected, name);
  }
  await menu.ended();
  t.notOk(readdirSync(menu.cwd).includes('hacked'));
  t.strictSame(menu.file('files').trim().split('\n').filter(existsSync), [], 'no temporary file is left');
});

t.test('more marked items than a command line holds', async (t) => {
  const menu = session(t, `seq 30000 | tpick -m --bind 'load:select-all+become:set -- {+}; echo $#; wc -l < {+f}'`);
  t.has(await menu.ended(), { out: '30000\n30000\n' });
});

t.test('columns in actions, and one that is mistyped', async (t) => {
  const pods = `echo '{"items":[{"metadata":{"name":"a b"},"n":1},{"metadata":{"name":"$(c)"},"n":2}]}'`;
  const menu = session(
    t,
    `${pods} | tpick -m --bind 'f1:become(echo {metadata.nmae}),enter:become(printf "<%s>" {n} {+metadata.name})'`,
    { columns: 100 },
  );
  await menu.shows('2/2');
  await play(t, menu, [[F1, 'the record has no column "metadata.nmae"']]);
  menu.type('\x1ba\r');
  t.has(await menu.ended(), { out: '<1><a b><$(c)>' });
});

t.test('events; a query that only drives a reload; and Enter waits for it', async (t) => {
  const menu = session(
    t,
    `tpick --disabled -q a --bind 'start,change:reload(echo found {q}; echo too)' --bind 'load:change-prompt(loaded> ),focus:transform-header(echo at {})'`,
  );
  await menu.shows(/loaded> a +2\/2\nat found a\n❯ found a\n {2}too/);
  menu.type('bc\r');
  t.has(await menu.ended(), { out: 'found abc\n', status: 0 });

  for (const [flags, keys, expected] of [
    ['one:accept', '2', { out: '2\n' }],
    ['zero:become(echo none)', 'x', { out: 'none\n' }],
    ['backward-eof:abort', 'x\x7f\x7f', { status: 130 }],
    ['focus:down --cycle', '\x03', { status: 130 }],
    ['ctrl-z:down,ctrl-h:down,ctrl-l:accept', '\x1a\x7f\x08\x0c', { out: '3\n' }],
    ['f1:execute-silent:"sleep 60"', `${F1}\x03`, { status: 130 }],
    ['f1:select-all --multi=2', `${F1}\r`, { out: '1\n2\n' }],
  ]) {
    const other = session(t, `seq 3 | tpick --bind ${flags.replace(/\S*\(.*\)/, "'$&'")}`);
    await other.shows('3/3');
    other.type(keys);
    t.has(await other.ended(), expected, flags);
  }
  t.has(await session(t, `FZF_DEFAULT_COMMAND='echo only' tpick -1`).ended(), { out: 'only\n' });
  t.has(await session(t, `: | tpick -1 --bind 'start:reload(echo only)'`).ended(), { out: 'only\n' });
});

t.test('the keys for words, and Ctrl-D', async (t) => {
  const menu = session(t, `seq 3 | tpick -q 'ab cd/ef'`);
  await menu.shows('0/3');
  await play(t, menu, [
    ['\x1bb\x1bb\x04', '> ab d/ef '],
    ['\x1bf\x1b\x7f', '> ab /ef '],
  ]);
  menu.type('\x05\x15\x04');
  t.has(await menu.ended(), { status: 130 });
});

t.test('layouts and signs', async (t) => {
  const start = (flags) => session(t, `seq 3 | tpick -m --header head ${flags}`);
  const upward = start(`--layout default --pointer '->' --marker '*'`);
  await upward.shows('before\n   3\n   2\n-> 1\nhead\n>    3/3');
  t.equal(upward.emulator.buffer.active.cursorY, 5);
  await play(t, upward, [[`${KEY.up}\t`, '   3\n  *2\n-> 1']]);
  await start('--layout reverse-list --header-first').shows('before\n❯ 1\n  2\n  3\n>    3/3\nhead');
  await start('--header-first').shows('before\nhead\n>    3/3\n❯ 1');
  await session(t, 'seq 30 | tpick --height 10% --min-height 4').shows(/\n {2}3 +│$/);
});

t.test('a preview starts at a line, and scrolls by keys and by the wheel over it', async (t) => {
  const menu = session(
    t,
    `printf 'a:40\\nb:7\\n' | tpick -d : --preview 'seq -f line%g 99' --preview-window 'up,4,+{2}-1,~1'`,
  );
  await menu.shows(/^before\nline1 +39\/99\nline39\nline40\nline41\n─+\n>/);
  await play(t, menu, [
    [SHIFT_DOWN + SHIFT_DOWN + SHIFT_UP, 'line40\nline41\nline42\n'],
    ['\x1b[<65;5;5M', 'line41\nline42\nline43\n'],
    ['\x1b[<65;5;7M', /line6\nline7\n[\s\S]*❯ b/],
  ]);
  const left = session(t, `seq 2 | tpick --preview 'seq 99' --preview-window left,10`);
  await left.shows(/\n1 +│>/);
  await play(t, left, [['\x1b[<65;3;3M', /\n2 +2\/99 │>.*\n3 +│❯ 1/]]);
});

const STARTS = {
  bash: `PS1='$ ' HISTFILE=/dev/null exec bash --norc -i`,
  zsh: `PS1='$ ' exec zsh -f`,
  fish: `exec fish -C 'function fish_prompt; echo "\\$ "; end; set fish_greeting; set fish_autosuggestion_enabled 0'`,
};
for (const [name, start] of Object.entries(STARTS)) {
  t.test(`Ctrl-T and Ctrl-R in ${name}`, needs(name), async (t) => {
    const home = t.testdir({
      work: { "it's $(a) file": 'found it\n', '-x': 'and this\n' },
      bin: {},
      '.local': { share: { fish: { generated_completions: {} } } },
    });
    const setUp = `declare -f tpick > ../bin/tpick; echo 'tpick "$@"' >> ../bin/tpick; sed -i '1i#!/bin/bash' ../bin/tpick; chmod +x ../bin/tpick`;
    const shell = inTerminal(t, `${setUp}; export PATH=$HOME/bin:$PATH; ${start}`, {
      cwd: `${home}/work`,
      env: { HOME: home },
      columns: 80,
      rows: 30,
    });
    await shell.shows('$');
    await play(t, shell, [
      [
        name === 'fish' ? 'tpick --shell fish | source; echo ready\r' : `eval "$(tpick --shell ${name})"; echo ready\r`,
        /\nready\n\$$/,
      ],
      ['cat \x14', '2/2'],
      ['\x1ba\r', /\nready\n\$ cat .*file/],
      ['\r', /found it[\s\S]*\$$/],
      ["echo 'one\rtwo'\r", /\none\ntwo\n\$$/],
      ['echo other\r', /\nother\n\$$/],
      ['two\x12', "❯ echo 'one↵two'"],
      ['\r', /\nother\n\$ echo 'one\n *two'$/],
      ['\r', /\nother\n.*\n.*\none\ntwo\n\$$/],
      ['kept\x12', /> kept +0/],
      [KEY.esc, /\ntwo\n\$ kept$/],
    ]);
    t.match(shell.screen(), 'and this');
  });
}
