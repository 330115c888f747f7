import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import t from 'tap';
import { ROOT } from './support/run.js';

/** Those in one list stand side by side. */
// biome-ignore format: a table
const FOLDERS = [
  'base', 'kernel', 'text', 'batch', 'value', 'layout', 'read', 'shape', 'table', 'write', 'options', 'pipeline', 'screen',
  'widget', 'live', ['pick', 'view'], 'launch', 'api', 'cli',
];

const lib = join(ROOT, 'lib');
const imports = readdirSync(lib, { recursive: true })
  .filter((file) => file.endsWith('.ts'))
  .flatMap((file) =>
    [...readFileSync(join(lib, file), 'utf8').matchAll(/(?:from |import\()'(\.[^']+)\.js'/g)].map(([, path]) => [
      file,
      relative(lib, join(lib, dirname(file), `${path}.ts`)),
    ]),
  );

t.test('a folder imports only from itself and the folders above it', async (t) => {
  const folder = (path) => path.split('/')[0];
  const level = (path) => FOLDERS.findIndex((names) => [names].flat().includes(folder(path)));
  const allowed = ([from, to]) => folder(from) === folder(to) || (level(to) >= 0 && level(to) < level(from));
  t.ok(imports.length > 100, 'the imports are found');
  t.same(
    imports.filter((pair) => !allowed(pair)),
    [],
  );
});

t.test('no files import each other in a circle', async (t) => {
  let left = imports;
  for (let before = Infinity; left.length < before; ) {
    before = left.length;
    const [importers, imported] = [0, 1].map((side) => new Set(left.map((pair) => pair[side])));
    left = left.filter(([from, to]) => imported.has(from) && importers.has(to));
  }
  t.same(left, []);
});
