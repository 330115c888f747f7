import { spawn } from 'node:child_process';
import { once } from 'node:events';

/** Starts an Xvfb server that ends with the test. Returns its process, and its `name` for DISPLAY. */
export async function display(t) {
  const server = spawn('Xvfb', ['-displayfd', '1', '-nolisten', 'tcp', '-noreset'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  t.teardown(() => server.kill());
  return { server, name: `:${(await once(server.stdout, 'data')).toString().trim()}` };
}
