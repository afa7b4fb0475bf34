import { zoneKey } from "../model/governance";
import { sameFields } from "../planner/governance";
import { digestOf } from "./digest";
import type { Manifest } from "./load";

/** Whether two manifests mean the same, their backends, notifiers and sign-in included. */
export function sameManifest(a: Manifest, b: Manifest): boolean {
  return digestOf(a) === digestOf(b) && sameFields(connectionsOf(a), connectionsOf(b));
}

function connectionsOf({ backends, declared, notify, signIn }: Manifest): object {
  return {
    backends: Object.fromEntries([...backends].map(([name, { config }]) => [name, config])),
    zones: Object.fromEntries(
      declared.zones.map(({ zone, connection }) => [zoneKey(zone), connection?.config]),
    ),
    notify: { ...notify, baseDirectory: undefined },
    signIn: { ...signIn, baseDirectory: undefined },
  };
}
