import { type HostZone, type HttpApi, type Name, RequestFailure, type SetChange, z } from "../kit";
import { answerOf } from "./api";
import { composeBatch, entriesFor } from "./batch";
import { Contents } from "./contents";
import { listRecords } from "./records";
import { refusalsOf } from "./refusals";
import { nameServersOf, planOf, type Zone, type Zones } from "./zones";

const NO_ACCOUNT = { code: "MissingAccount", fix: "set account on the backend, or CLOUDFLARE_ACCOUNT_ID" };

/** `assigned` has the name servers of the zones that this process created. */
export function openZone(api: HttpApi, zones: Zones, name: Name, assigned: Map<Name, Name[]>): HostZone {
  let zone: Zone | undefined;
  /** dnsform reads just before each write, so these are the records that it compared. */
  let contents: Contents | undefined;

  const read = async () => {
    zone = await zones.find(name);
    contents = zone && new Contents(zone, await listRecords(api, zone));
    return contents?.listing(name);
  };

  return {
    limits: [
      {
        get capacity() {
          return planOf(zone).batchSize;
        },
        weigh: entriesFor,
      },
    ],

    readZone: () =>
      read().catch(async (error: unknown) => {
        if (!zone || !(error instanceof RequestFailure) || error.kind !== "refused") throw error;
        // A zone that was deleted and added again has another ID.
        zones.forget(name);
        if ((await zones.find(name))?.id === zone.id) throw error;
        return read();
      }),

    refusals: (changes) =>
      zone || zones.home
        ? refusalsOf(changes, contents)
        : [{ ...NO_ACCOUNT, message: `${name} cannot be created without a Cloudflare account to hold it` }],

    async apply(changes: readonly SetChange[]) {
      if (!contents) {
        const message = `Cloudflare no longer has ${name}`;
        throw new RequestFailure("conflict", { code: "Conflict", message, fix: "plan again" });
      }
      const body = composeBatch(changes, contents);
      if (body.deletes.length + body.patches.length + body.posts.length === 0) return;
      const path = `/zones/${contents.zone.id}/dns_records/batch`;
      await api.send({
        action: `change ${name}`,
        method: "POST",
        path,
        body,
        answer: answerOf(z.object({})),
      });
    },

    async create() {
      zone = await zones.create(name);
      assigned.set(name, nameServersOf(zone));
    },

    async hostedZone() {
      const found = await zones.find(name);
      return (
        found && {
          id: found.id,
          isPrivate: false,
          assignedServers: assigned.get(name),
          unlisted: ["SOA", "DNSKEY"],
        }
      );
    },

    close() {
      contents = undefined;
      return Promise.resolve();
    },
  };
}
