import { spawn } from 'node:child_process';
import { once } from 'node:events';

/** An X server of the test's own. */
export async function display(t) {
  const server = spawn('Xvfb', ['-displayfd', '1', '-nolisten', 'tcp', '-noreset'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  t.teardown(() => server.kill());
  return { server, name: `:${(await once(server.stdout, 'data')).toString().trim()}` };
}
