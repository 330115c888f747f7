import { execFile } from 'node:child_process';
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';

const ALL = 'dist/all-types';

/** Writes the .d.ts files of the entry points and of all that they import. Types are not checked: `npm run typecheck` does that. */
export async function writeTypes(entryPoints, folder) {
  await promisify(execFile)(process.execPath, ['node_modules/typescript/bin/tsc', '--noCheck', '--outDir', ALL]);
  const needed = new Set(entryPoints.map((file) => file.replace(/\.ts$/, '.d.ts')));
  for (const file of needed) {
    for (const [, path] of readFileSync(join(ALL, file), 'utf8').matchAll(/(?:from |import\()['"](\.[^'"]+)\.js['"]/g))
      needed.add(join(dirname(file), `${path}.d.ts`));
    cpSync(join(ALL, file), join(folder, file.replace(/^lib/, '')));
  }
  rmSync(ALL, { recursive: true });
}
