// Runs a command, such as `npm test`, and then lists the lines of lib/ that none of its processes ran.
// The usual coverage tools cannot measure the commands, because a launcher evaluates their bundles with `vm.Script`.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, relative, resolve } from 'node:path';
import { asScript, PROLOGUE } from '../../../.build/write-command.js';

const MIN_PERCENT = 97;

/** Merges the processes' reports. Maps each script's path to an array with a 1 for each character that any process ran. */
function merged(folder) {
  const ran = new Map();
  for (const name of readdirSync(folder)) {
    const text = readFileSync(`${folder}/${name}`, 'utf8');
    // Skips a report that is incomplete because its process was killed while writing it.
    for (const [script, ranges] of text.endsWith(']]]]') ? JSON.parse(text) : []) {
      if (!existsSync(`${script}.map`)) continue;
      const all = ran.get(script) ?? new Uint8Array(readFileSync(script, 'utf8').length);
      const own = new Uint8Array(all.length);
      for (const [start, end, count] of ranges.sort((a, b) => b[1] - b[0] - (a[1] - a[0])))
        own.fill(count && 1, start, end);
      for (let at = 0; at < all.length; at++) all[at] |= own[at];
      ran.set(script, all);
    }
  }
  return ran;
}

/** Yields `[offset in the script, source file, source line]` for each word that the script's source map covers. */
function* placesIn(script, decode) {
  const { sources, mappings, code } = JSON.parse(readFileSync(`${script}.map`, 'utf8'));
  const lines = (code ?? readFileSync(script, 'utf8')).split('\n');
  const lengthOf = (text) => (code ? asScript(text) : text).length;
  const files = sources.map((source) => relative('.', resolve(dirname(script), source)));
  let offset = code ? PROLOGUE.length : 0;
  for (const [index, segments] of decode(mappings).entries()) {
    let column = 0;
    for (const [next, source, line] of segments) {
      offset += lengthOf(lines[index].slice(column, next));
      column = next;
      if (source !== undefined && /[\w$]/.test(lines[index][column] ?? '')) yield [offset, files[source], line + 1];
    }
    offset += lengthOf(lines[index].slice(column)) + 1;
  }
}

const folder = mkdtempSync(`${tmpdir()}/ttable-coverage-`);
const [command, ...args] = process.argv.slice(2);
const preload = `--require "${import.meta.dirname}/collect.cjs"`;
const env = { ...process.env, COVERAGE_FOLDER: folder, COVERAGE_PRELOAD: preload, NODE_OPTIONS: preload };
const { status } = spawnSync(command, args, { stdio: 'inherit', env });
const ran = merged(folder);
rmSync(folder, { recursive: true });

// Imported only now, because in a fresh clone `npm test` is what installs this package.
const { decode } = await import('@jridgewell/sourcemap-codec');
const files = new Map();
for (const script of readdirSync('dist', { recursive: true }).flatMap((name) => /^(.+)\.map$/.exec(name)?.[1] ?? [])) {
  const characters = ran.get(resolve('dist', script));
  for (const [offset, file, line] of placesIn(`dist/${script}`, decode)) {
    const lines = files.get(file) ?? files.set(file, new Map()).get(file);
    lines.set(line, lines.get(line) || characters?.[offset] === 1);
  }
}
let [total, missed] = [0, 0];
console.log('\nLines that never ran:');
for (const [file, lines] of [...files].sort()) {
  const unrun = [...lines.keys()].filter((line) => !lines.get(line)).sort((a, b) => a - b);
  total += lines.size;
  missed += unrun.length;
  if (unrun.length > 0) console.log(`  ${file}: ${unrun.join(' ')}`);
}
const percent = (100 * (total - missed)) / total;
console.log(`${percent.toFixed(1)}% of ${total} lines ran; at least ${MIN_PERCENT}% must.`);
process.exitCode = status === 0 && percent >= MIN_PERCENT ? 0 : 1;
