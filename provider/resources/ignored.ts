import type { Resource } from "./kinds/resource";
import { pick, type Values } from "./values";

/** The inputs that the engine's paths, such as `ttl` or `values[*]`, ignore whole. */
export function ignoredKeys<Inputs extends Values>(
  resource: Resource<Inputs>,
  paths: readonly string[],
): string[] {
  return Object.keys(resource.shape.inputs.shape).filter(
    (key) => !resource.identity.includes(key) && [key, `${key}[*]`, "*"].some((path) => paths.includes(path)),
  );
}

/** The inputs, with all that the paths ignore taken from `source`. That is someone else's to change. */
export function withIgnored<Inputs extends Values>(
  resource: Resource<Inputs>,
  inputs: Inputs,
  source: Inputs | undefined,
  paths: readonly string[],
): Inputs {
  if (!source) return inputs;
  const kept = { ...inputs, ...pick(source, ignoredKeys(resource, paths)) };
  return resource.keepItems?.(kept, source, paths) ?? kept;
}
