import { loadBackend } from "../../backends/registry";
import { UserError } from "../../base/problems";
import type { Name } from "../../dns/name";
import { targetsOf } from "../../dns/rdata";
import type { Location } from "../../model/known";
import { policyJudge } from "../../model/policy";
import type { Host } from "../context";
import { Refusal } from "../refusal";
import type { Way } from "./connections";

/** Proves that the zone can be read this way, with each key, and that its name servers are approved. */
export async function reach(host: Host, name: Name, way: Way): Promise<Location> {
  const { location, live } = await read(host, name, way).catch((error: unknown) => {
    throw error instanceof UserError
      ? new Refusal("invalid", `Unable to connect to zone: ${error.message}`)
      : error;
  });
  const apex = live.get({ name, type: "NS" });
  const judge = policyJudge({ approvedNameServers: host.policy.approvedNameServers });
  const errors = apex
    ? apex.rdata
        .map((value) => ({ ...apex, rdata: [value] }))
        .filter((after) => judge({ name, type: "NS", before: null, after }, name))
        .flatMap(targetsOf)
        .map((server) => `Name Server ${server} is not an approved name server.`)
    : ["Missing apex NS record"];
  if (errors.length > 0) throw new Refusal("invalid", errors.join(" "), { errors });
  return location;
}

async function read({ backends }: Host, name: Name, way: Way) {
  const configured = way.connection ?? backends.get(way.backend);
  if (!configured) throw new Refusal("invalid", `the backend ${way.backend} is not configured`);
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
