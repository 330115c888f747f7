// The library's build replaces this file with .build/library-require.js, which a program's bundler can follow.

/** Loads one of ttable's dependencies from node_modules. */
export function requirePackage(name: string): unknown {
  return process.getBuiltinModule('node:module').createRequire(import.meta.url)(name);
}
