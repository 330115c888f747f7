// npm run test:windows. It runs Node for Windows under Wine: on Debian, the packages wine and wine64.
// It also needs micromamba, to fetch that Node.
import { readFileSync } from 'node:fs';
import t from 'tap';
import { needs, runProgram, shell, TTABLE } from '../../support/run.js';
import { CACHE, nodeFor, SMOKE, samples } from './prepare.js';

t.setTimeout(300_000);
const missing = needs('wine', 'micromamba').skip;
if (missing) throw new Error(missing);
const node = nodeFor('20.20.0', { windows: true });
const env = { WINEPREFIX: `${CACHE}/wine`, WINEDEBUG: '-all' };
const inWine = (path) => `Z:${path.replaceAll('/', '\\')}`;
runProgram('wine', ['winecfg', '-v', 'win10'], '', { env });
const folder = await samples(t);

t.test('the smoke test', async (t) => {
  // Node cannot make streams of Unix pipes under Wine, so what it says goes to a file.
  const log = `${t.testdir()}/log`;
  const status = shell('wine "$NODE" "$SMOKE" "$SAMPLES" </dev/null >"$LOG" 2>&1', '', {
    env: { ...env, NODE: node, SMOKE: inWine(SMOKE), SAMPLES: inWine(folder), LOG: log },
    timeout: 240_000,
  }).status;
  t.match([readFileSync(log, 'utf8'), status], [/a command for cmd\nall passed\n$/, 0]);
});

t.test('between two Unix pipes', async (t) => {
  const script = `echo '{"a":"漢"}' | wine "$NODE" "$TTABLE" -t csv 2>&1 | cat; wine "$NODE" "$TTABLE" --help </dev/null 2>&1 | cat`;
  t.match(shell(script, '', { env: { ...env, NODE: node, TTABLE: inWine(TTABLE) } }).out, /^a\n漢\nUsage: /);
});
