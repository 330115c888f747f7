import { execFileSync } from 'node:child_process';
import { chmodSync, copyFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';

/** The arguments of typical runs of each command. Bytecode is saved only for the functions that these runs call. */
const REHEARSALS = {
  ttable: [['--color', 'always', '-', 'tsconfig.json']],
  tpick: [
    ['--from', 'lines', '--filter', 'a'],
    ['--from', 'lines'],
  ],
};
const SAMPLE =
  '{"id":1,"name":"a 語 👍🏽","ok":true,"ms":1.5,"note":null}\n{"id":20,"name":"\\"b\\"","tags":["c"]}\n'.repeat(10);

/** The start of the function that wraps a bundle. launcher.cjs calls it with these arguments. */
export const PROLOGUE = '(function (require, __filename, loadJs) {';

/**
 * Prepares bundled code for launcher.cjs. Non-ASCII characters are escaped, because ASCII is read several times as fast
 * as UTF-8. `import()` becomes the launcher's `loadJs()`, because a script loaded from bytecode cannot use `import()`.
 */
export function asScript(code) {
  return code
    .replace(/^#!.*/, '')
    .replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
    .replaceAll('await import(', 'await loadJs(');
}

/** Writes a command to dist/bin: its bundle, the bundle's bytecode, a copy of launcher.cjs, and a source map for coverage. */
export function writeCommand(name, { code, map }) {
  const stem = resolve(`dist/bin/${name}`);
  writeFileSync(`${stem}.bundle`, `${PROLOGUE}${asScript(code)}\n})`);
  writeFileSync(`${stem}.bundle.map`, JSON.stringify({ sources: map.sources, mappings: map.mappings, code }));
  copyFileSync('.build/launcher.cjs', `${stem}.cjs`);
  chmodSync(`${stem}.cjs`, 0o755);

  for (const args of REHEARSALS[name])
    execFileSync(process.execPath, ['.build/rehearse.cjs', `${stem}.cjs`, ...args], { input: SAMPLE, env: {} });
}
