import { conflictOn, type Name, problemsOf, sameSet, type SetChange, SetMap, WriteError } from "../kit";
import type { Api } from "./api";
import { compose } from "./compose";
import { RequestError } from "./failures";
import { missingZone } from "./hosted-zones";
import type { ZoneListing } from "./listing";
import { isRouted } from "./routes";
import type { ZoneReader } from "./zone-reader";

const TRIES_WHEN_LOST = 3;

/** One run of writes to a zone. */
export class ZoneWriter {
  /** Serves later writes too, for the names that no earlier one touched. */
  #listing?: ZoneListing;
  readonly #touched = new Set<Name>();

  constructor(private readonly reader: ZoneReader) {}

  async apply(changes: readonly SetChange[]): Promise<void> {
    const { api, zone } = this.reader;
    const live = await this.#prepare(changes).catch((error: unknown) => {
      throw new WriteError("notApplied", problemsOf(error));
    });
    checkExpected(changes, live);
    if (changes.length === 0) return;
    for (const { name } of changes) this.#touched.add(name);
    const changeId = await this.#send(changes, live);
    if (changeId !== undefined && api.config.wait !== false) await awaitInSync(api, changeId, zone);
  }

  async #prepare(changes: readonly SetChange[]): Promise<ZoneListing> {
    const { api, zone } = this.reader;
    const names = changes.map(({ name }) => name);
    // Route 53 checks only the routes that are sent, so only a fresh listing shows the others.
    const needsFresh = changes.some((change) => this.#touched.has(change.name) || isRouted(change));
    if (this.#listing?.isWhole && !needsFresh) return this.#listing;
    this.#touched.clear();
    this.#listing = await this.reader.read(names);
    if (!this.#listing) throw missingZone(api, zone);
    return this.#listing;
  }

  /** Gives the ID of the change, unless the answer that held it was lost. */
  async #send(changes: readonly SetChange[], live: ZoneListing): Promise<string | undefined> {
    const { api, zone } = this.reader;
    const request = {
      HostedZoneId: live.zoneId,
      ChangeBatch: { Comment: "dnsform", Changes: compose(changes, live, zone) },
    };
    let mayHaveLanded = false;
    for (let round = 1; ; round++) {
      try {
        const answer = await api.send(`change ${zone}`, (client) => client.changeResourceRecordSets(request));
        return answer.ChangeInfo?.Id;
      } catch (error) {
        if (!(error instanceof RequestError)) throw error;
        const lost = error.kind === "lost";
        mayHaveLanded ||= lost;
        if (lost) await api.pause(round);
        const now =
          mayHaveLanded || error.has("InvalidChangeBatch") ? await this.#lookAgain(changes) : undefined;
        if (now && mayHaveLanded && changes.every((change) => sameSet(now.get(change), change.after)))
          return undefined;
        if (now && !mayHaveLanded) checkExpected(changes, now);
        const untouched = now && differing(changes, now).length === 0;
        if (lost && untouched && round < TRIES_WHEN_LOST) continue;
        throw new WriteError(mayHaveLanded ? "unknown" : "notApplied", error.problems);
      }
    }
  }

  /** If this fails too, the write's own failure is the one to report. */
  async #lookAgain(changes: readonly SetChange[]): Promise<ZoneListing | undefined> {
    try {
      return await this.reader.read(changes.map(({ name }) => name));
    } catch (error) {
      if (error instanceof RequestError) return undefined;
      throw error;
    }
  }
}

function checkExpected(changes: readonly SetChange[], live: ZoneListing): void {
  const stale = differing(changes, live);
  if (stale.length > 0) throw conflictOn(stale);
}

/** A set that was set apart since the plan is not absent. */
function differing(changes: readonly SetChange[], live: ZoneListing): SetChange[] {
  const apart = new SetMap(live.unmanaged.map(({ set }) => set));
  return changes.filter((change) => apart.has(change) || !sameSet(live.get(change), change.before));
}

async function awaitInSync(api: Api, changeId: string, zone: Name): Promise<void> {
  const Id = changeId.replace("/change/", "");
  const deadline = Date.now() + api.timing.inSyncMs;
  try {
    for (let round = 0; Date.now() < deadline; round++) {
      const { ChangeInfo } = await api.ask(`report on its change to ${zone}`, (client) =>
        client.getChange({ Id }),
      );
      if (ChangeInfo?.Status === "INSYNC") return;
      await api.pause(round + 2);
    }
  } catch (error) {
    throw new WriteError("unknown", problemsOf(error));
  }
  throw new WriteError("unknown", {
    code: "NotInSync",
    message: `Route 53 accepted the change ${Id} to ${zone}, but its name servers did not all have it within ${api.timing.inSyncMs / 1000} seconds`,
    fix: "apply again later, or set wait: false on the backend",
  });
}
