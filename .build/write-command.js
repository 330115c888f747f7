import { execFileSync } from 'node:child_process';
import { chmodSync, copyFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';

/** A typical run of each command. Only the functions that it calls get bytecode in advance. */
const REHEARSALS = {
  ttable: [['--color', 'always', '-', 'tsconfig.json']],
  tpick: [
    ['--from', 'lines', '--filter', 'a'],
    ['--from', 'lines'],
  ],
};
const SAMPLE =
  '{"id":1,"name":"a 語 👍🏽","ok":true,"ms":1.5,"note":null}\n{"id":20,"name":"\\"b\\"","tags":["c"]}\n'.repeat(10);

export const PROLOGUE = '(function (require, __filename, loadJs) {';

/** ASCII is read several times as fast as UTF-8. A script that comes from bytecode has no `import()` of its own. */
export function asScript(code) {
  return code
    .replace(/^#!.*/, '')
    .replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
    .replaceAll('await import(', 'await loadJs(');
}

/** Writes a command as its code, the bytecode of that, and launcher.cjs, which runs them; and a map for coverage. */
export function writeCommand(name, { code, map }) {
  const stem = resolve(`dist/bin/${name}`);
  writeFileSync(`${stem}.bundle`, `${PROLOGUE}${asScript(code)}\n})`);
  writeFileSync(`${stem}.bundle.map`, JSON.stringify({ sources: map.sources, mappings: map.mappings, code }));
  copyFileSync('.build/launcher.cjs', `${stem}.cjs`);
  chmodSync(`${stem}.cjs`, 0o755);

  for (const args of REHEARSALS[name])
    execFileSync(process.execPath, ['.build/rehearse.cjs', `${stem}.cjs`, ...args], { input: SAMPLE, env: {} });
}
