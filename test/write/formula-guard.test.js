import t from 'tap';
import { render } from '../support/engine.js';

t.test('negative amounts are not guarded, and formulas are', async (t) => {
  const written = (a) => render(JSON.stringify({ a }), { to: 'tsv' }).out;
  for (const text of ['-12%', '-$5', '-€1.200,50', '-5 £', '-3ms']) t.equal(written(text), `a\n${text}\n`);
  for (const text of ['-1+2', '-$A$1', '-$5+A1', '-5%*2', '-1abs(2)', '-2|x!A1'])
    t.equal(written(text), `a\n'${text}\n`);
});
