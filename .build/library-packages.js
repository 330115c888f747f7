import { isBuiltin } from 'node:module';
import { resolve } from 'node:path';

const FILE_NAME = 'packages.cjs';

/**
 * A rolldown plugin that lets a program's own bundler find the library's dependencies. It writes packages.cjs, with a
 * function for each package that the library names in a call of `lazyModule`. A literal `require()` in a CommonJS file
 * is the one way to load a package that is lazy, synchronous, and followed by every bundler.
 */
export const libraryPackages = {
  name: 'library-packages',
  resolveId: {
    filter: { id: /\/(require-package\.js|packages\.cjs)$/ },
    handler: (id) => (id.endsWith(FILE_NAME) ? { id, external: true } : resolve('.build/library-require.js')),
  },
  generateBundle(_options, files) {
    const calls = Object.values(files).flatMap(({ code = '' }) => [...code.matchAll(/\blazyModule\("([^"]+)"\)/g)]);
    const names = new Set(calls.map(([, name]) => name).filter((name) => !isBuiltin(name)));
    const loaders = [...names].sort().map((name) => `  '${name}': () => require('${name}'),\n`);
    this.emitFile({ type: 'asset', fileName: FILE_NAME, source: `module.exports = {\n${loaders.join('')}};\n` });
  },
};
