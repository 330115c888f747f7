import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { gzipSync } from 'node:zlib';
import { arrowStream, strings } from '../helpers/arrow-writer.js';
import { writeParquet } from '../helpers/duckdb.js';
import { needs, ROOT, runProgram } from '../helpers/run.js';

export const SMOKE = `${ROOT}test/platforms/smoke.js`;
export const CACHE = `${tmpdir()}/ttable-platforms`;

/** The path of another Node, which npm fetches once. */
export function nodeFor(system, version) {
  const [folder, name] = [`${CACHE}/${system}-${version}`, system.startsWith('win') ? 'node.exe' : 'node'];
  if (!existsSync(`${folder}/${name}`)) {
    mkdirSync(folder, { recursive: true });
    const run = (program, ...args) => `${execFileSync(program, args, { cwd: folder })}`.trim();
    const tarball = run('npm', 'pack', '--silent', `node-${system}@${version}`);
    run('tar', 'xzf', tarball, `package/bin/${name}`);
    renameSync(`${folder}/package/bin/${name}`, `${folder}/${name}`);
    rmSync(`${folder}/${tarball}`);
  }
  return `${folder}/${name}`;
}

/** A folder with the smoke test's one row in each format that takes a dependency. */
export async function samples(t) {
  const [folder, cell] = [t.testdir(), '漢👍🏽क'];
  const json = JSON.stringify({ a: cell });
  writeFileSync(`${folder}/arrow`, arrowStream([strings('a', [cell])]));
  writeFileSync(`${folder}/gzip`, gzipSync(json));
  await writeParquet(`${folder}/parquet`, `SELECT '${cell}' AS a`, 'CODEC zstd');
  for (const program of ['zstd', 'xz', 'bzip2'].filter((name) => !needs(name).skip))
    writeFileSync(`${folder}/${program}`, runProgram(program, ['-c'], json).bytes);
  return folder;
}
