// Hostile text must stay text in every shell. If it ever ran, it would only create a file in the test's own folder.
import { chmodSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import t from 'tap';
import { printableShellWord, shellWord } from '#lib/text/shell-word';
import { needs, runProgram, SHELL_PRELUDE, ttable, until } from '../../support/run.js';
import { inTerminal, session } from '../../support/terminal.js';

const SHELLS = ['sh', 'bash', 'zsh', 'fish'];
const INSTALLED = SHELLS.filter((name) => !needs(name).skip);
const HOSTILE = [
  "x\\'; touch pwned; #",
  '$(touch pwned) `touch pwned` (touch pwned) "!!" * ? [a] {a,b} ~ \\\\ \\',
  "=a\\\n'\x1b\ttouch pwned\n",
];

/** Makes a home folder whose `bin` has the two commands, and `words`, which records its arguments in `said`. */
function home(t, work = {}) {
  const bin = {
    ttable: `#!/bin/bash\n${SHELL_PRELUDE}ttable "$@"`,
    tpick: `#!/bin/bash\n${SHELL_PRELUDE}tpick "$@"`,
    words: `#!/bin/sh\nprintf '%s\\0' "$@" > "$HOME/saying"; mv "$HOME/saying" "$HOME/said"`,
  };
  const HOME = t.testdir({ bin, work, '.local': { share: { fish: { generated_completions: {} } } } });
  for (const name of Object.keys(bin)) chmodSync(`${HOME}/bin/${name}`, 0o755);
  const said = () => existsSync(`${HOME}/said`) && readFileSync(`${HOME}/said`, 'utf8').split('\0').slice(0, -1);
  return { cwd: `${HOME}/work`, env: { HOME, PATH: `${HOME}/bin:${process.env.PATH}` }, said };
}

for (const name of SHELLS) {
  t.test(`quoted words stay as they are in ${name}`, needs(name), async (t) => {
    const unit = fc.constantFrom(..."\\\\\\''\"\n\r\t\x1b\u202e$()!*?%-=~#; a7é漢");
    const words = [...HOSTILE, '', ...fc.sample(fc.string({ unit, maxLength: 6 }), { seed: 1, numRuns: 200 })];
    const { cwd, env, said } = home(t);
    for (const quote of [shellWord, printableShellWord]) {
      t.has(runProgram(name, ['-c', `words ${words.map(quote).join(' ')}`], '', { cwd, env }), { status: 0, err: '' });
      t.strictSame(said(), words);
    }
    t.strictSame(readdirSync(cwd), []);
  });

  t.test(`placeholders stay text when SHELL is ${name}`, needs(name), async (t) => {
    const { cwd, env, said } = home(t);
    const SHELL = runProgram('sh', ['-c', `command -v ${name}`]).out.trim();
    const line = `printf '%s\\0' ${HOSTILE.map(shellWord).join(' ')} | tpick --read0 -m --bind 'enter:select-all+become(words {+})'`;
    const menu = inTerminal(t, line, { cwd, env: { ...env, SHELL } });
    await menu.shows('3/3');
    menu.type('\r');
    t.strictSame([await until(said), readdirSync(cwd)], [HOSTILE, []]);
  });
}

t.test("Q's command line means the same in every shell", async (t) => {
  const { cwd, env } = home(t);
  const INPUT = `${JSON.stringify({ a: HOSTILE[0] })}\n{"a":"other"}\n`;
  const FILE = HOSTILE.join('');
  const viewer = session(t, 'printf %s "$INPUT" > "$FILE"; ttable -i "$FILE"', {
    captures: false,
    columns: 500,
    env: { INPUT, FILE },
  });
  await viewer.shows('row 1/2');
  viewer.type('=Q');
  const [command] = /^ttable .*(?=\nafter)/ms.exec((await viewer.ended()).screen);
  for (const name of INSTALLED) {
    const { out, status } = runProgram(name, ['-c', command], '', { cwd: viewer.cwd, env });
    t.strictSame([status, out.includes(HOSTILE[0]), out.includes('other')], [0, true, false], name);
  }
  t.notOk([cwd, viewer.cwd].some((folder) => existsSync(`${folder}/pwned`)));
});

t.test('a flag that a note suggests means the same in every shell', async (t) => {
  const { cwd, env, said } = home(t);
  const column = `${HOSTILE[0]}\t\n!`;
  const { err } = ttable(['--sort', column], `"${column}",day\n01/02/2024,1\n03/04/2024,2\n`);
  const [, word] = /--type ("\$\(.*?\)"|'.*?=\w+')/.exec(err);
  for (const name of INSTALLED) {
    t.equal(runProgram(name, ['-c', `words ${word}`], '', { cwd, env }).status, 0, name);
    t.strictSame([said(), readdirSync(cwd)], [[`${column}=date-dmy`], []], name);
  }
});

const STARTS = {
  bash: `PS1='$ ' HISTFILE=/dev/null exec bash --norc -i`,
  zsh: `PS1='$ ' exec zsh -f`,
  fish: `exec fish -C 'function fish_prompt; echo "\\$ "; end; set fish_greeting; set fish_autosuggestion_enabled 0'`,
};
for (const [name, start] of Object.entries(STARTS)) {
  t.test(`Ctrl-T inserts hostile file names in ${name}`, needs(name), async (t) => {
    const { cwd, env, said } = home(t, Object.fromEntries(HOSTILE.map((file) => [file, ''])));
    const shell = inTerminal(t, start, { cwd, env, columns: 250, rows: 30 });
    await shell.shows('$');
    shell.type(`${name === 'fish' ? 'tpick --shell fish | source' : `eval "$(tpick --shell ${name})"`}; echo ready\r`);
    await shell.shows(/\nready\n\$$/);
    shell.type('words \x14');
    await shell.shows('3/3');
    shell.type('\x1ba\r');
    await shell.shows(/\$ words .*pwned/);
    shell.type('\r');
    t.strictSame((await until(said)).sort(), HOSTILE.toSorted());
    t.notOk(existsSync(`${cwd}/pwned`));
  });
}
