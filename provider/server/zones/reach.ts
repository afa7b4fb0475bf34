import { loadBackend } from "../../backends/registry";
import { UserError } from "../../base/problems";
import type { Name } from "../../dns/name";
import type { Location } from "../../model/known";
import { unapprovedServers } from "../../planner/rules/policy";
import type { ServerContext } from "../context";
import { Refusal } from "../refusal";
import type { ZoneRoute } from "./connections";

/** Proves that the zone can be read this way, with each key, and that its name servers are approved. */
export async function reach(context: ServerContext, name: Name, route: ZoneRoute): Promise<Location> {
  const { location, live } = await read(context, name, route).catch((error: unknown) => {
    throw error instanceof UserError
      ? new Refusal("invalid", `Unable to connect to zone: ${error.message}`).explained({
          message: `the zone cannot be read: ${error.message}`,
        })
      : error;
  });
  const apex = live.get({ name, type: "NS" });
  const errors = apex
    ? unapprovedServers(context.policy)({ ...apex, before: null, after: apex }).map(
        ({ target }) => `Name Server ${target} is not an approved name server.`,
      )
    : ["Missing apex NS record"];
  if (errors.length > 0) throw new Refusal("invalid", errors.join(" "), { errors });
  return location;
}

async function read({ backends }: ServerContext, name: Name, route: ZoneRoute) {
  const configured = route.connection ?? backends.get(route.backend);
  if (!configured) throw new Refusal("invalid", `the backend ${route.backend} is not configured`);
  const backend = await loadBackend(configured);
  const location = backend.locate();
  const zone = backend.open(name);
  try {
    // A transfer may use another server and key than updates do.
    await zone.readSets([{ name, type: "SOA" }]);
    return { location, live: await zone.readZone() };
  } finally {
    await zone.close();
  }
}
