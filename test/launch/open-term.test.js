import { chmodSync, readdirSync, writeFileSync } from 'node:fs';
import t from 'tap';
import { hostileFolders } from '../support/hostile.js';
import { ttable } from '../support/run.js';

t.test('with no display and no tmux', async (t) => {
  t.match(ttable(['--open-term'], '{}'), { status: 2, err: /^ttable: cannot open a window: there is no display.*\n$/ });
});

t.test('each terminal that fails is named, with its reason, and leaves nothing', async (t) => {
  const { cwd, TMPDIR } = hostileFolders(t);
  const scripts = { xterm: 'exit 0', broken: 'stat -c %a "$TMPDIR"/* >&2; exit 3' };
  for (const [name, script] of Object.entries(scripts)) {
    writeFileSync(`${cwd}/${name}`, `#!/bin/sh\n${script}\n`);
    chmodSync(`${cwd}/${name}`, 0o755);
  }
  const { err, status } = ttable(['--open-term', '--terminal', './xterm,absent,./broken'], '{}', {
    cwd,
    env: { TMPDIR },
  });
  t.match(
    err,
    /xterm failed \(it exited without starting the viewer\); broken failed \(it exited with status 3: 700\); not installed: absent\n$/,
  );
  t.strictSame([status, readdirSync(TMPDIR)], [2, []]);
});
