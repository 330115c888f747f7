import { readdirSync } from 'node:fs';
import t from 'tap';
import { ROOT } from '../../support/run.js';
import { KEY, play, session } from '../../support/terminal.js';

/** How to try each program in examples/. */
const EXAMPLES = {
  async 'dashboard.js'(t, run) {
    await run.shows('1/30 host');
    await play(t, run, [
      ['aps', /1\/4.*│ web-3 /s],
      [`\t${KEY.right}${KEY.right}ss`, /requests ↓.*❯│ web-119 /s],
      [KEY.end, /❯│ web-3 .*30\/30 requests/s],
    ]);
    run.type(KEY.esc);
    t.has(await run.ended(), { status: 0, out: '', screen: 'before\nafter' });
  },
  async 'form-test.js'(t, run) {
    t.match(await run.ended(), { status: 0, screen: /pass 1/ });
  },
  async 'prompt-flow.js'(t, run) {
    await run.shows('Service name: (shop)');
    await play(t, run, [
      ['\r', '3/3'],
      ['us-\r', 'Token:'],
      ['zq\r', 'Deploy shop to us-east?'],
    ]);
    run.type('y\r');
    t.match(await run.ended(), { status: 0, screen: '{"name":"shop","region":"us-east","hasToken":true}' });
  },
  async 'streamed-table.js'(t, run) {
    t.match(await run.ended(), { status: 0, screen: /│ \/pay +│ +502 │ +200\.0 │.*╯/s });
  },
};

const programs = readdirSync(`${ROOT}examples`).filter((name) => name.endsWith('.js'));
t.strictSame(programs.sort(), Object.keys(EXAMPLES), 'every example is tried');
for (const [name, tryIt] of Object.entries(EXAMPLES)) {
  const options = { captures: false, columns: 80, env: { ROOT, NODE: process.execPath } };
  t.test(name, (t) => tryIt(t, session(t, `"$NODE" "$ROOT/examples/${name}"`, options)));
}
