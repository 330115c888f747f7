// Keeps the results of slow build steps in .cache/, until a file that they were made from changes.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';

const FOLDER = '.cache';
/** The versions of the packages that are asked for, and of those that are installed. */
const LOCK_FILES = ['package-lock.json', 'node_modules/.package-lock.json'];

/** Node's version counts too, since the width table depends on the Unicode data in its regular expressions. */
function hashOf(paths) {
  const hash = createHash('sha256').update(process.version);
  for (const path of paths) hash.update(`\0${path}\0`).update(existsSync(path) ? readFileSync(path) : '');
  return hash.digest('hex');
}

/**
 * Returns the outputs of the step `.build/NAME.js`, each as base64. The step's default export returns `outputs`, an
 * object of typed arrays, and `inputs`, the paths of the source files that it read. The step is imported only on a miss,
 * because loading its compiler takes longer than a whole development build.
 */
export async function cachedStep(name) {
  const file = `${FOLDER}/${name}.json`;
  const saved = existsSync(file) && JSON.parse(readFileSync(file, 'utf8'));
  if (saved && saved.hash === hashOf(saved.paths)) return saved.outputs;

  const made = await (await import(`./${name}.js`)).default();
  const paths = [...LOCK_FILES, '.build/cache.js', `.build/${name}.js`, ...made.inputs];
  const base64 = (array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength).toString('base64');
  const outputs = Object.fromEntries(Object.entries(made.outputs).map(([key, array]) => [key, base64(array)]));
  mkdirSync(FOLDER, { recursive: true });
  // Renaming is atomic, so an interrupted build leaves no half-written entry.
  writeFileSync(`${file}.${process.pid}`, JSON.stringify({ hash: hashOf(paths), paths, outputs }));
  renameSync(`${file}.${process.pid}`, file);
  return outputs;
}
