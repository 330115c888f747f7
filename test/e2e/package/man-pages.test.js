import { readdirSync, readFileSync } from 'node:fs';
import t from 'tap';
import { ROOT } from '../../support/run.js';

t.test('the built man pages hold no HTML entities', async (t) => {
  for (const page of readdirSync(`${ROOT}dist/man`))
    t.notMatch(readFileSync(`${ROOT}dist/man/${page}`, 'utf8'), /&#?\w+;/);
});
