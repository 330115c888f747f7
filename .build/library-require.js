// Stands for lib/base/require-package.ts in the library. library-packages.js writes the module that is imported here.
import loaders from './packages.cjs';

/**
 * In an ES module that esbuild has bundled, a CommonJS package can load Node's own modules only through a global
 * `require`. So there is one for as long as the package takes to load.
 */
export function requirePackage(name) {
  if ('require' in globalThis) return loaders[name]();
  globalThis.require = (id) => process.getBuiltinModule(id);
  try {
    return loaders[name]();
  } finally {
    delete globalThis.require;
  }
}
