// Seeded inputs, written once to a cache in the temporary folder.
import { closeSync, existsSync, mkdirSync, openSync, renameSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const FOLDER = join(tmpdir(), 'ttable-bench');
const WORDS =
  'request served cache miss retry upstream timeout user login queue flush index stale token worker shard'.split(' ');

export function seededRandom() {
  let state = 0x2545f491;
  return (below) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % below;
  };
}

/** The path of a file of `count` pieces. */
export function generated(name, count, piece, { head = '', tail = '' } = {}) {
  const path = join(FOLDER, `${count}-${name}`);
  if (existsSync(path)) return path;
  mkdirSync(FOLDER, { recursive: true });
  const file = openSync(`${path}.part`, 'w');
  const random = seededRandom();
  writeSync(file, head);
  for (let from = 0; from < count; from += 10_000) {
    const pieces = Array.from({ length: Math.min(10_000, count - from) }, (_, at) => piece(from + at, random));
    writeSync(file, typeof pieces[0] === 'string' ? pieces.join('') : Buffer.concat(pieces));
  }
  writeSync(file, tail);
  closeSync(file);
  renameSync(`${path}.part`, path);
  return path;
}

export function anyWord(random) {
  return WORDS[random(WORDS.length)];
}

export function logRow(index, random, word = () => anyWord(random)) {
  return {
    id: index + 1,
    ts: new Date(1_900_000_000_000 + index * 137).toISOString(),
    level: ['info', 'info', 'warn', 'error', 'debug'][random(5)],
    status: [200, 200, 201, 404, 500][random(5)],
    ms: random(200_000) / 100,
    ok: random(10) > 0,
    user: `${word()}${random(1000)}`,
    msg: `${word()} ${word()} ${word()} ${word()}`,
  };
}

export function pathFile(count) {
  const folders = 'src lib test docs node_modules build packages internal vendor assets'.split(' ');
  return generated('paths.txt', count, (_, random) => {
    const parts = Array.from({ length: 2 + random(4) }, () =>
      random(2) ? folders[random(folders.length)] : anyWord(random),
    );
    return `/home/${parts.join('/')}/${anyWord(random)}_${anyWord(random)}${random(100)}.${['js', 'ts', 'md', 'json'][random(4)]}\n`;
  });
}

/** The path of a folder of `count` empty files, in subfolders of `perFolder` each. */
export function fileTree(count, perFolder) {
  const path = join(FOLDER, `${count}-files-by-${perFolder}`);
  if (existsSync(path)) return path;
  for (let index = 0; index < count; index++) {
    const folder = join(`${path}.part`, `folder${Math.floor(index / perFolder)}`);
    if (index % perFolder === 0) mkdirSync(folder, { recursive: true });
    closeSync(openSync(join(folder, `file${index}.txt`), 'w'));
  }
  renameSync(`${path}.part`, path);
  return path;
}

export function logFile(count) {
  return rowsFile('log', count, logRow);
}

export function rowsFile(name, count, row) {
  return generated(`${name}.ndjson`, count, (...args) => `${JSON.stringify(row(...args))}\n`);
}

const FOREIGN = '要求 再試行 キャッシュ 用户 서버 café über señal запрос ошибка очередь 🚀 ✅ 🔥ok 👍🏽 ⚠️'.split(' ');

/** Log rows in which half of the words are CJK, accented Latin, Cyrillic or emoji. */
export function mixedFile(count) {
  return rowsFile('mixed', count, (index, random) =>
    logRow(index, random, () => (random(2) ? anyWord(random) : FOREIGN[random(FOREIGN.length)])),
  );
}

export function alignedFile(count) {
  const line = (cells) => `${cells.map((cell, at) => `${cell}`.padEnd([9, 26, 7, 8, 9, 7, 13, 0][at])).join('')}\n`;
  return generated('log.txt', count, (...args) => line(Object.values(logRow(...args))), {
    head: line(Object.keys(logRow(0, () => 0))),
  });
}
