// npm run test:nodes. It needs micromamba, to fetch each Node.
import t from 'tap';
import { needs, ROOT, runProgram, TPICK, TTABLE } from '../../support/run.js';
import { nodeFor, SMOKE, samples } from './prepare.js';

t.setTimeout(300_000);
const folder = await samples(t);

for (const version of ['20.19.3', '22.12.0', '26']) {
  t.test(`Node ${version}`, needs('micromamba'), async (t) => {
    t.match(runProgram(nodeFor(version), [SMOKE, folder]), { out: /all passed\n$/, status: 0 });
  });
}

t.test('a Node outside the range is refused in one line', needs('micromamba'), async (t) => {
  const node = nodeFor('22.11.0');
  const refusal = 'ttable: Node 20.19, or 22.12 or later, is needed, and this is v22.11.0\n';
  for (const command of [TTABLE, TPICK])
    t.has(runProgram(node, [command], '{"a":1}'), { out: '', err: refusal, status: 2 });
  t.match(runProgram(node, ['--input-type=module', '-e', "import 'ttable'"], '', { cwd: ROOT }).err, refusal);
});
