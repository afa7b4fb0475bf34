import { Module } from "node:module";
import { join } from "node:path";

/** A package that only `import` can find is left to it. */
const IMPORTER = `
  const { resolve } = require("node:module").createRequire(__filename);
  const { pathToFileURL } = require("node:url");
  module.exports = (specifier) => {
    try {
      specifier = pathToFileURL(resolve(specifier)).href;
    } catch {}
    return import(specifier);
  };`;

/** What Node calls the importer in its errors. */
export const IMPORTER_NAME = "dnsform";

interface Compilable {
  _compile(code: string, file: string): void;
  exports: (specifier: string) => Promise<unknown>;
}

/** Imports CommonJS or an ES module as a file in `directory` would. The bundle has no `import()`, so Node compiles one. */
export function importFrom(directory: string, specifier: string): Promise<unknown> {
  const file = join(directory, IMPORTER_NAME);
  const importer = new Module(file) as unknown as Compilable;
  importer._compile(IMPORTER, file);
  return importer.exports(specifier);
}
