import t from 'tap';
import { needs, TPICK, TTABLE } from '../helpers/run.js';
import { inTerminal } from '../helpers/terminal.js';

/** Each shell, started with no files of the user's, and the line that loads a command's completions. */
const SHELLS = {
  bash: ['bash --norc', (command) => `source <(${command} --completion bash)`],
  zsh: [
    'zsh -f',
    (command) => `whence compdef || { autoload -U compinit; compinit -uD }; source <(${command} --completion zsh)`,
  ],
  fish: ['fish --no-config', (command) => `${command} --completion fish | source`],
};

const COMPLETIONS = [
  ['ttable --strip', 'ttable --stripe'],
  ['ttable --theme sol', 'ttable --theme solarized'],
  ['ttable --box=ro', 'ttable --box=round'],
  ['ttable -t mar', 'ttable -t markdown'],
  ['ttable --stripe ord', 'ttable --stripe orders.csv'],
  ['ttable --config ord', 'ttable --config orders.csv'],
  ['tpick --mul', 'tpick --multi'],
  ['tpick --from ar', 'tpick --from arrow'],
];

for (const [name, [start, load]] of Object.entries(SHELLS)) {
  t.test(`${name} completes flags, their choices and files`, needs(name), async (t) => {
    const cwd = t.testdir({
      'orders.csv': '',
      bin: { ttable: t.fixture('symlink', TTABLE), tpick: t.fixture('symlink', TPICK) },
    });
    const env = { HOME: cwd, PATH: `${cwd}/bin:${process.env.PATH}` };
    const terminal = inTerminal(t, `exec ${start}`, { cwd, env, columns: 200 });
    await terminal.shows(/[#$%>]$/);
    terminal.type(`${load('ttable')}; ${load('tpick')}; echo load''ed\r`);
    await terminal.shows(/^loaded\n.*[#$%>]$/m);
    for (const [typed, completed] of COMPLETIONS) {
      // The mark shows that the shell has finished with the Tab.
      terminal.type(`${typed}\t@`);
      const screen = await terminal.shows(/@$/);
      t.equal(/\w+ -.*?(?= ?@$)/.exec(screen.split('\n').at(-1))?.[0], completed);
      terminal.type('\x15');
      await terminal.shows(/[#$%>]$/);
    }
  });
}
