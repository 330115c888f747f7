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

/** A dependency that loads on first use, so that a run which does not need it does not wait for it. */
export function lazyModule<T>(name: string): () => T {
  const { getBuiltinModule } = process;
  return lazy(
    () => (getBuiltinModule(name) ?? getBuiltinModule('node:module').createRequire(import.meta.url)(name)) as T,
  );
}
