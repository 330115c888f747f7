import { readFileSync } from 'node:fs';
import t from 'tap';
import { needs, TPICK, TTABLE } from '../../support/run.js';
import { inTerminal, KEY } from '../../support/terminal.js';

/** Each shell, started with no files of the user's, and the line that loads a command's completions. */
const SHELLS = {
  bash: ['bash --norc', (command) => `source <(${command} --completion bash)`],
  zsh: [
    'zsh -f',
    (command) => `whence compdef || { autoload -U compinit; compinit -uD }; source <(${command} --completion zsh)`,
  ],
  fish: ['fish --no-config', (command) => `${command} --completion fish | source`],
};

const ODD_NAME = "odd $(echo ran) `x`: it's 名!";

const COMPLETIONS = [
  ['ttable --strip', 'ttable --stripe'],
  ['ttable --theme sol', 'ttable --theme solarized'],
  ['ttable --box=ro', 'ttable --box=round'],
  ['ttable -t mar', 'ttable -t markdown'],
  ['ttable --stripe ord', 'ttable --stripe orders.csv'],
  ['ttable --config ord', 'ttable --config orders.csv'],
  ['ttable --config=ord', 'ttable --config=orders.csv'],
  ['ttable --stripe orders.csv -s pr', 'ttable --stripe orders.csv -s price'],
  [`ttable -c id,pr orders.csv${KEY.left.repeat(11)}`, 'ttable -c id,price'],
  ['ttable --stripe orders.csv --columns=id,pr', 'ttable --stripe orders.csv --columns=id,price'],
  ['ttable --stripe orders.csv --align pr', 'ttable --stripe orders.csv --align price='],
  ['ttable --align price=ri', 'ttable --align price=right'],
  ['ttable --path items reply.json -x owner.te', 'ttable --path items reply.json -x owner.team'],
  ['tpick --cycle < orders.csv -o pr', 'tpick --cycle < orders.csv -o price'],
  ['ttable --stripe orders.csv --where od', 'ttable --stripe orders.csv --where od'],
  ['tpick --mul', 'tpick --multi'],
  ['tpick --from ar', 'tpick --from arrow'],
];

for (const [name, [start, load]] of Object.entries(SHELLS)) {
  t.test(`${name} completes flags, their choices and files`, needs(name), async (t) => {
    const cwd = t.testdir({
      'orders.csv': `id,price,${ODD_NAME}\n1,2,3\n`,
      'reply.json': '{"items":[{"owner":{"team":1}}]}',
      bin: { ttable: t.fixture('symlink', TTABLE), tpick: t.fixture('symlink', TPICK) },
    });
    const env = { HOME: cwd, PATH: `${cwd}/bin:${process.env.PATH}` };
    const terminal = inTerminal(t, `exec ${start}`, { cwd, env, columns: 200 });
    await terminal.shows(/[#$%>]$/);
    terminal.type(`${load('ttable')}; ${load('tpick')}; echo load''ed\r`);
    await terminal.shows(/^loaded\n.*[#$%>]$/m);
    // Fish tells a completion nothing of what follows the cursor.
    for (const [typed, completed] of COMPLETIONS.filter(([keys]) => name !== 'fish' || !keys.includes(KEY.left))) {
      // The mark shows that the shell has finished with the Tab.
      terminal.type(`${typed}\t@`);
      const screen = await terminal.shows(/ -.*@.*$/);
      t.equal(/\w+ -.*?(?= ?@)/.exec(screen.split('\n').at(-1))?.[0], completed);
      terminal.type('\x05\x15');
      await terminal.shows(/[#$%>]$/);
    }
    for (const [at, quote] of ['', '"'].entries()) {
      terminal.type(`ttable orders.csv -t ndjson -c ${quote}odd\t >out${at}; echo do''ne${at}\r`);
      await terminal.shows(`done${at}`);
      t.strictSame(JSON.parse(readFileSync(`${cwd}/out${at}`)), { [ODD_NAME]: '3' }, 'a name stays text');
    }
  });
}
