// Prints rows as they are produced. Run it with `node examples/streamed-table.js`.
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { createTable } from 'ttable';

async function* requests() {
  for (const [index, path] of ['/', '/cart', '/search', '/pay', '/cart', '/help'].entries()) {
    await sleep(100);
    yield { path, status: path === '/pay' ? 502 : 200, ms: 12.5 * (index + 1) ** 2 };
  }
}

const table = createTable({
  box: 'round',
  // With fixed widths, later rows line up with those already printed.
  columns: { path: { width: 10 }, ms: { width: 8, format: '%.1f' } },
  rowStyle: ({ status }) => (status >= 500 ? 'red' : undefined),
});
await pipeline(requests, table, process.stdout);
