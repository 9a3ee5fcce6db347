import { createRequire } from 'node:module';

/** Loads a library on first use, for code that cannot await an `import()`. */
export function lazyLibrary<Library>(name: string): () => Library {
  let library: Library | undefined;
  return () => (library ??= createRequire(import.meta.url)(name) as Library);
}
