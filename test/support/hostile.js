import { mkdirSync } from 'node:fs';

/** A name that breaks any command line which fails to quote it. */
export const HOSTILE = `it's "a" $(touch hacked); b`;

/** Makes a working folder, and a TMPDIR whose path holds HOSTILE and is too long for a Unix socket. */
export function hostileFolders(t) {
  const cwd = t.testdir({ [`${HOSTILE}.json`]: '{"n":1.50,"s":"漢"}\n' });
  const TMPDIR = `${cwd}/${HOSTILE} ${'x'.repeat(100)}`;
  mkdirSync(TMPDIR);
  return { cwd, TMPDIR };
}
