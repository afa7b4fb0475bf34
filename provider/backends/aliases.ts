import { aliasOf } from "../dns/types/alias";
import { describeSet } from "../model/validation";
import type { ZoneBackend } from "./backend";

/** For a backend without aliases. An alias has no wire form, so it must never reach one. */
export function refusingAliases(kind: string, backend: ZoneBackend): ZoneBackend {
  const refusalsOf = backend.refusals.bind(backend);
  backend.refusals = (changes, live) => {
    const aliases = changes.filter(({ after }) => after && aliasOf(after));
    if (aliases.length === 0) return refusalsOf(changes, live);
    return aliases.map(({ name, type }) => ({
      code: "UnsupportedType",
      message: `${describeSet({ name, type })} is an alias, and ${kind} has no alias records`,
      fix: "give it the target's values, or use a CNAME",
      set: { name, type },
    }));
  };
  return backend;
}
