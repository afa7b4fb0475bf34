import { problemsOf } from "../../base/problems";
import { childZoneAt } from "../../dns/child-zone";
import type { Name } from "../../dns/name";
import { QUERY_WINDOW } from "./query-sets";
import type { RemoteZone } from "./remote-zone";

/** The other zones that the server answers these names from. It asks for one window of them, and only for a warning. */
export async function childZones(zone: RemoteZone, names: readonly Name[]): Promise<Name[]> {
  const found = names.slice(0, QUERY_WINDOW).map(async (name) => {
    try {
      return (await childZoneAt(zone.source() ?? zone.primary(), zone.name, name)) ?? [];
    } catch (error) {
      problemsOf(error);
      return [];
    }
  });
  return [...new Set((await Promise.all(found)).flat())];
}
