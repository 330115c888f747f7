import { requirePackage } from './require-package.js';

// Dependencies are loaded synchronously on first use, and some are ES modules, so Node must support require() of an ES
// module. The commands' launcher (.build/launcher.cjs) makes the same check. Bun supports it without saying so.
if (!process.features.require_module && !process.versions.bun)
  throw new Error(`ttable: Node 20.19, or 22.12 or later, is needed, and this is ${process.version}`);

/** Returns a function that calls `make` on first use and caches the result. */
export function lazy<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => {
    value ??= make();
    return value;
  };
}

/**
 * Calls require(), suppressing the warning from Node 22.12 and 23.0 to 23.4 that requiring an ES module is
 * experimental. Users can do nothing about that warning.
 */
function requireQuietly(name: string): unknown {
  const { emitWarning } = process;
  process.emitWarning = (...warning: unknown[]) => {
    if (!/using require\(\)/.test(`${warning[0]}`)) Reflect.apply(emitWarning, process, warning);
  };
  try {
    return requirePackage(name);
  } finally {
    process.emitWarning = emitWarning;
  }
}

/**
 * Returns a function that loads a package or built-in module on first use, so that unused ones add no start-up time.
 * `name` must be a string literal, because the library's build collects these names.
 */
export function lazyModule<T>(name: string): () => T {
  return lazy(() => (process.getBuiltinModule(name) ?? requireQuietly(name)) as T);
}
