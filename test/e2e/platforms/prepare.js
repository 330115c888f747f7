import { execFileSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { gzipSync } from 'node:zlib';
import { arrowStream, strings } from '../../support/arrow-writer.js';
import { writeParquet } from '../../support/duckdb.js';
import { needs, ROOT, runProgram } from '../../support/run.js';

export const SMOKE = `${ROOT}test/e2e/platforms/smoke.js`;
export const CACHE = `${tmpdir()}/ttable-platforms`;

/** The path of conda-forge's build of another Node, which micromamba fetches once. */
export function nodeFor(version, { windows = false } = {}) {
  const folder = `${CACHE}/node-${version}${windows ? '-windows' : ''}`;
  const node = `${folder}/${windows ? 'node.exe' : 'bin/node'}`;
  if (!existsSync(node)) {
    const where = ['--root-prefix', `${CACHE}/packages`, '--prefix', folder];
    const from = ['--override-channels', '--channel', 'conda-forge', ...(windows ? ['--platform', 'win-64'] : [])];
    execFileSync('micromamba', ['create', '--yes', '--quiet', ...where, ...from, `nodejs=${version}`]);
  }
  return node;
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
