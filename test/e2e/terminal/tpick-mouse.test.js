import t from 'tap';
import { until } from '../../support/run.js';
import { gate, inTerminal, KEY, play, programSession, session } from '../../support/terminal.js';

t.jobs = 2;

const ITEMS = 'seq -f item%02g 40';
const RIGHT = 2;

/** Returns what the terminal sends for a click on a text that it shows. */
function clickOn(terminal, text, button = 0) {
  const lines = terminal.screen().split('\n');
  const row = lines.findIndex((line) => line.includes(text));
  const cell = `\x1b[<${button};${lines[row].indexOf(text) + 1};${row + 1}`;
  return `${cell}M${cell}m`;
}

for (const line of [
  `${ITEMS} | tpick --reverse --header title`,
  `seq 30 >&2; ${ITEMS} | tpick --height 8 --layout default --header-lines 1 --desc 2`,
  `${ITEMS} | tpick --height 100% --layout reverse-list --header title --preview : --preview-window up,3`,
  `${ITEMS} | tpick --grid --preview : --preview-window left,20`,
  `(echo name,n; ${ITEMS} | sed s/$/,1/) | tpick --from csv --border all --height 16 --layout default -o name`,
])
  t.test(`a click moves and a double click accepts: ${line}`, async (t) => {
    const menu = session(t, line);
    await menu.shows(/ {3}(40\/40|39\/39)/);
    await play(t, menu, [[clickOn(menu, 'item03'), /❯[ │]+item03/]]);
    menu.type(clickOn(menu, 'item04').repeat(2));
    t.has(await menu.ended(), { out: 'item04\n', status: 0 });
  });

t.test('clicks in a scrolled list, beside the items, and with the right button', async (t) => {
  const menu = session(t, `${ITEMS} | tpick -m --header title --preview 'echo; echo; echo shown' --bind load:last`);
  await menu.shows(/shown[\s\S]*❯ item40/);
  menu.type(['before', 'title', 'shown'].map((text) => clickOn(menu, text).repeat(2)).join(''));
  menu.type(clickOn(menu, 'item38', RIGHT) + clickOn(menu, 'item35', RIGHT) + KEY.enter);
  t.has(await menu.ended(), { out: 'item38\nitem35\n' });
});

t.test('quick clicks on two items of a row are no double click', async (t) => {
  const menu = session(t, `${ITEMS} | tpick --grid`);
  await menu.shows('   40/40');
  menu.type(clickOn(menu, 'item02') + clickOn(menu, 'item03') + KEY.right + KEY.enter);
  t.has(await menu.ended(), { out: 'item04\n' });
});

t.test('clicks can be bound, a double click follows Enter, and commands get no mouse reports', async (t) => {
  const binds = `--bind 'left-click:change-prompt(left ),right-click:execute(echo in {}; ${gate('back')})' --bind 'enter:become(echo became {} >&2; ${gate('end')})'`;
  const menu = session(t, `${ITEMS} | tpick ${binds}`);
  const tracking = () => menu.emulator.modes.mouseTrackingMode;
  await menu.shows('   40/40');
  await play(t, menu, [
    [clickOn(menu, 'item03'), '\nleft '],
    [clickOn(menu, 'item02', RIGHT), 'in item02'],
  ]);
  t.equal(tracking(), 'none');
  menu.open('back');
  await menu.shows('❯ item02');
  t.equal(tracking(), 'vt200');
  await play(t, menu, [[clickOn(menu, 'item05').repeat(2), 'became item05']]);
  t.equal(tracking(), 'none');
  menu.open('end');
  await menu.ended();
});

t.test('Ctrl-Z switches the mouse off until fg', async (t) => {
  const shell = inTerminal(t, `export -f tpick; PS1='$ ' exec bash --norc -i`);
  await shell.shows('$');
  await play(t, shell, [
    [`${ITEMS} | tpick\r`, '   40/40'],
    ['\x1a', /Stopped[\s\S]*\$$/],
  ]);
  t.equal(shell.emulator.modes.mouseTrackingMode, 'none');
  await play(t, shell, [['fg\r', '40/40']]);
  await play(t, shell, [[clickOn(shell, 'item03').repeat(2), /\nitem03\n\$$/]]);
});

t.test('--no-mouse', async (t) => {
  const menu = session(t, `${ITEMS} | tpick --no-mouse`);
  await menu.shows('   40/40');
  menu.type(clickOn(menu, 'item03').repeat(2) + KEY.enter);
  t.has(await menu.ended(), { out: 'item01\n' });
  t.notMatch(menu.raw, '\x1b[?1000h');
});

t.test('the library takes clicks only when asked', async (t) => {
  const program = programSession(
    t,
    `import { pick } from 'ttable';
    report(await pick(['one', 'two']));
    report(await pick(['three', 'four'], { mouse: true }));`,
  );
  await program.shows('two');
  await play(t, program, [[clickOn(program, 'two').repeat(2) + KEY.enter, 'four']]);
  program.type(clickOn(program, 'four').repeat(2));
  await until(() => program.reports().length === 2);
  t.strictSame(program.reports(), ['one', 'four']);
});
