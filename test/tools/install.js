// Installs this folder's packages if they are missing or stale.
// test/node_modules is a link to them: a package.json in test/ itself would hide `ttable` and `#lib` from the tests.
import { execSync } from 'node:child_process';
import { rmSync, statSync, symlinkSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const changed = (path) => statSync(here(path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (changed('package-lock.json') > changed('node_modules/.package-lock.json'))
  execSync('npm ci --ignore-scripts --no-audit --no-fund --prefix .', { cwd: here('.'), stdio: ['ignore', 2, 2] });
if (!changed('../node_modules/tap')) {
  rmSync(here('../node_modules'), { force: true });
  symlinkSync(here('node_modules'), here('../node_modules'), 'junction');
}
