import { z } from "zod";
import type { BackendConfig, ConfiguredBackend } from "../model/backend-config";
import type { ModuleSource } from "../model/backend-settings/module";
import { parseInputs } from "./inputs";

/** One of a provider's backends. A program is code already, so it may name a module. */
export function configuredBackend(name: string, config: BackendConfig, directory: string): ConfiguredBackend {
  if (!("module" in config)) return { config, baseDirectory: directory };
  const property = `backends.${name}.settings`;
  const source: ModuleSource = {
    place: { property: `backends.${name}.module` },
    specifier: config.module,
    directory,
    readSettings: (schema) =>
      parseInputs(z.object({ [property]: schema }), { [property]: config.settings ?? {} })[property],
  };
  return { config, baseDirectory: directory, moduleSource: () => Promise.resolve(source) };
}
