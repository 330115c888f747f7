import { readFileSync } from 'node:fs';
import t from 'tap';
import { flagsOf, parseFlags } from '#lib/cli/flags/flag';
import { manualOptions } from '#lib/cli/flags/help';
import { TPICK } from '#lib/cli/flags/tpick';
import { TTABLE } from '#lib/cli/flags/ttable';
import { manualActions } from '#lib/pick/keys/actions';
import { manualFunctions } from '#lib/shape/where/functions';
import { shellWords } from '#lib/text/shell-word';
import { manualKeys } from '#lib/view/ui/actions';
import { ROOT, tpick, ttable } from '../support/run.js';

t.test('a wrong flag gets one line, with the way out', async (t) => {
  const cases = [
    [['--widht', '3'], 'unknown flag --widht; did you mean --width?'],
    [['--select', 'a'], 'unknown flag --select; did you mean --columns?'],
    [['--json'], 'unknown flag --json; did you mean --from json or --to json?'],
    [['--where', '1 < a < 5'], '--where "1 < a < 5": comparisons do not chain'],
    [['--where', 'a > 2015-06-01'], '--where "a > 2015-06-01": 2015-06-01 would be a subtraction'],
    [['--where', '%CPU > 1'], '--where "%CPU > 1": unexpected "%" at character 0; write an odd name as in: col('],
    [['--width'], '--width needs a value'],
    [['--width', 'wide'], '--width "wide": expected a width from 4, as in 80'],
    [['--sample', '0'], '--sample "0": expected a whole number from 1'],
    [['--color=yes'], '--color "yes": expected one of auto, always, never'],
    [['--where', 'a === 1'], '--where "a === 1": === is not an operator, but == is'],
    [['--add', 'a >= 1'], '--add "a >= 1": expected a name, = and an expression'],
    [['--add', 'a=lowr(b)'], '--add "a=lowr(b)": there is no function "lowr"; did you mean lower(text)?'],
    [['--add', 'a=round()'], '--add "a=round()": round is called as in: round(x[, digits])'],
    [['--where', 'a >'], '--where "a >": expected expression after > at character 3; write a condition as in'],
    [['--where', 'a =~ "("'], `--where 'a =~ "("': invalid regular expression`],
    [['--where', 'process.exit(0)'], '--where "process.exit(0)": there is no function "process.exit"'],
    [['--style', 'a=redd'], '--style "a=redd": "redd" is not a colour; did you mean red?'],
    [['--row-style', 'red if'], '--row-style "red if": the condition is empty'],
    [['--col-width', 'a=9..3'], '--col-width "a=9..3": expected the smaller width first, as in 3..9'],
    [['--format', 'a=%q'], '--format "a=%q": expected bytes, percent'],
    [['--sort', 'a:down'], '--sort "a:down": expected columns'],
    [['--page', '2'], 'a page number needs a page size'],
    [['--config', 'absent.json'], 'absent.json: no such file'],
    [['--version=2'], '--version takes no value'],
  ];
  for (const [args, message] of cases) {
    const { out, err, status } = ttable(args, '{"a":1}');
    t.strictSame([out, status, err.split('\n').length], ['', 2, 2]);
    t.match(err, `ttable: ${message}`);
  }
});

for (const [command, run] of [
  [TTABLE, ttable],
  [TPICK, tpick],
]) {
  t.test(`${command.name} -h fits one screen, with six examples and twenty flags`, async (t) => {
    const { out, status } = run(['-h']);
    const lines = out.trimEnd().split('\n');
    t.equal(status, 0);
    t.ok(lines.length <= 45, `${lines.length} lines`);
    t.same(
      lines.filter((line) => line.length > 80),
      [],
    );
    t.equal(lines.filter((line) => line.startsWith('  # ')).length, 6);
    t.equal(lines.filter((line) => /^ {2}(-\w,| {3}) --/.test(line)).length, 20);
    t.match(lines.at(-1), /--help.*man ttable-guide/);
  });

  t.test(`the flags in the examples of ${command.name} parse`, async (t) => {
    for (const [example] of command.examples) {
      const [, args] = new RegExp(`${command.name}((?:'[^']*'|[^|<>)])*)`).exec(example);
      t.doesNotThrow(() => parseFlags(command, shellWords(args), { config: {} }), example);
    }
  });

  t.test(`the help and the man page of ${command.name} have every flag of its table`, async (t) => {
    const { out, status } = run(['--help']);
    t.equal(status, 0);
    t.same(
      flagsOf(command).filter(({ name }) => !out.includes(`--${name}`)),
      [],
    );
    t.ok(
      readFileSync(`${ROOT}man/${command.name}.1.md`, 'utf8').includes(`${manualOptions(command)}\n## `),
      'else: npm run manual',
    );
  });
}

t.test("the manual lists the viewer's keys and the menu's actions", async (t) => {
  t.ok(readFileSync(`${ROOT}man/tpick.1.md`, 'utf8').includes(`${manualActions()}\n## `), 'else: npm run manual');
  t.ok(readFileSync(`${ROOT}man/ttable.1.md`, 'utf8').includes(`${manualKeys()}\n## `), 'else: npm run manual');
  t.ok(readFileSync(`${ROOT}man/ttable.1.md`, 'utf8').includes(`${manualFunctions()}\n## `), 'else: npm run manual');
});

t.test('a dependency is loaded only by the run that needs it', async (t) => {
  const folder = t.testdir({
    'spy.cjs': `const { prototype, isBuiltin } = require('node:module'), { require: load } = prototype;
      prototype.require = function (name) { if (/\\.cjs$/.test(this.filename) && !isBuiltin(name)) require('node:fs').writeSync(2, name + '\\n'); return load.call(this, name); };`,
  });
  const loaded = (args, input = '{"n":1,"a":"\\u001b[31mlong enough to be cut"}') =>
    ttable(args, input, { env: { NODE_OPTIONS: `--require ${folder}/spy.cjs` } }).err;
  t.equal(loaded(['-w', '12', '-s', 'a']), '');
  t.equal(loaded(['--help']), 'yargs\n');
  t.equal(loaded(['-w', '20', '--overflow', 'truncate', '--ansi', '--color', 'always']), 'cli-truncate\n');
});

t.test('--version', async (t) => {
  t.equal(ttable(['--version']).out, `${JSON.parse(readFileSync(`${ROOT}package.json`)).version}\n`);
});
