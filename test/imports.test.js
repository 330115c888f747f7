import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import t from 'tap';
import { ROOT } from './helpers/run.js';

const LEVELS = {
  text: 0,
  batch: 1,
  layout: 2,
  read: 3,
  shape: 4,
  table: 5,
  write: 6,
  screen: 7,
  pick: 8,
  view: 8,
  launch: 9,
  api: 10,
  cli: 11,
};

t.test('a folder imports only from itself and the folders above it', async (t) => {
  const lib = join(ROOT, 'lib');
  const imports = readdirSync(lib, { recursive: true })
    .filter((file) => file.endsWith('.ts'))
    .flatMap((file) =>
      [...readFileSync(join(lib, file), 'utf8').matchAll(/(?:from |import\()'(\.[^']+)'/g)].map(([, path]) => [
        file,
        relative(lib, join(lib, dirname(file), path)),
      ]),
    );
  const folder = (path) => path.split('/')[0];
  const allowed = ([from, to]) => folder(from) === folder(to) || LEVELS[folder(to)] < LEVELS[folder(from)];
  t.ok(imports.length > 100, 'the imports are found');
  t.same(
    imports.filter((pair) => !allowed(pair)),
    [],
  );
});
