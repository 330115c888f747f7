// Dependencies are loaded in the middle of synchronous work, and some of them are ES modules. The commands' launcher checks this too.
if (!process.features.require_module)
  throw new Error(`ttable: Node 20.19, or 22.12 or later, is needed, and this is ${process.version}`);

/** Makes the value on the first call, and keeps it. */
export function lazy<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => {
    value ??= make();
    return value;
  };
}

/** Node 22.12 and 23.0 to 23.4 warn that it is experimental to require an ES module, which is nothing that a user can act on. */
function required(name: string): unknown {
  const { emitWarning } = process;
  process.emitWarning = (...warning: unknown[]) => {
    if (!/using require\(\)/.test(`${warning[0]}`)) Reflect.apply(emitWarning, process, warning);
  };
  try {
    return process.getBuiltinModule('node:module').createRequire(import.meta.url)(name);
  } finally {
    process.emitWarning = emitWarning;
  }
}

/** A dependency that loads on first use, so that a run which does not need it does not wait for it. */
export function lazyModule<T>(name: string): () => T {
  return lazy(() => (process.getBuiltinModule(name) ?? required(name)) as T);
}
