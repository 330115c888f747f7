// npm run test:nodes
import t from 'tap';
import { ROOT, runProgram, TPICK, TTABLE } from '../helpers/run.js';
import { nodeFor, SMOKE, samples } from './prepare.js';

t.setTimeout(300_000);
const system = `${process.platform}-${process.arch}`;
const folder = await samples(t);

for (const version of ['20.19.0', '22.12.0', '26']) {
  t.test(`Node ${version}`, async (t) => {
    t.match(runProgram(nodeFor(system, version), [SMOKE, folder]), { out: /all passed\n$/, status: 0 });
  });
}

t.test('a Node outside the range is refused in one line', async (t) => {
  const node = nodeFor(system, '22.11.0');
  const refusal = 'ttable: Node 20.19, or 22.12 or later, is needed, and this is v22.11.0\n';
  for (const command of [TTABLE, TPICK])
    t.has(runProgram(node, [command], '{"a":1}'), { out: '', err: refusal, status: 2 });
  t.match(runProgram(node, ['--input-type=module', '-e', "import 'ttable'"], '', { cwd: ROOT }).err, refusal);
});
