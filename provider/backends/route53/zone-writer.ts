import { problemsOf, throwIfAny } from "../../base/problems";
import type { Name } from "../../dns/name";
import { targetsOf } from "../../dns/rdata";
import type { SetChange } from "../../model/change";
import { sameSet } from "../../model/equivalence";
import { describeSet, isVital } from "../../model/validation";
import { WriteError } from "../backend";
import { type Api, TRIES_WHEN_LOST } from "./api";
import { compose } from "./compose";
import { RequestError } from "./failures";
import { createHostedZone, missingZone } from "./hosted-zones";
import type { Listing } from "./listing";
import { refusalsOf } from "./refusals";
import type { ZoneReader } from "./zone-reader";

/** One run of writes to a zone. */
export class ZoneWriter {
  /** Serves later writes too, for the names that no earlier one touched. */
  #listing?: Listing;
  readonly #touched = new Set<Name>();
  #createdZone = false;

  constructor(
    private readonly reader: ZoneReader,
    private readonly mayCreate: boolean,
  ) {}

  async apply(changes: readonly SetChange[]): Promise<void> {
    const { api, zone } = this.reader;
    let live: Listing;
    try {
      live = await this.#prepare(changes);
      throwIfAny(refusalsOf(zone, changes, live));
    } catch (error) {
      throw new WriteError("notApplied", problemsOf(error));
    }
    this.#checkExpected(changes, live);
    if (changes.length === 0) return;
    for (const { name } of changes) this.#touched.add(name);
    const changeId = await this.#send(changes, live);
    if (changeId !== undefined && api.config.wait !== false) await awaitInSync(api, changeId, zone);
  }

  async #prepare(changes: readonly SetChange[]): Promise<Listing> {
    const { api, zone } = this.reader;
    const names = changes.map(({ name }) => name);
    if (this.#listing?.isWhole && !names.some((name) => this.#touched.has(name))) return this.#listing;
    this.#touched.clear();
    this.#listing = await this.reader.read(names);
    if (!this.#listing && this.mayCreate) {
      await createHostedZone(api, zone);
      this.#createdZone = true;
      this.#listing = await this.reader.read([zone, ...names]);
      const ns = this.#listing?.get({ name: zone, type: "NS" });
      this.reader.assignedServers = ns && targetsOf(ns);
    }
    if (!this.#listing) throw missingZone(api, zone);
    return this.#listing;
  }

  /** Gives the ID of the change, unless the answer that held it was lost. */
  async #send(changes: readonly SetChange[], live: Listing): Promise<string | undefined> {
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
        if (now && !mayHaveLanded) this.#checkExpected(changes, now);
        const untouched = now && this.#differing(changes, now).length === 0;
        if (lost && untouched && round < TRIES_WHEN_LOST) continue;
        throw new WriteError(mayHaveLanded ? "unknown" : "notApplied", error.problems);
      }
    }
  }

  /** If this fails too, the write's own failure is the one to report. */
  async #lookAgain(changes: readonly SetChange[]): Promise<Listing | undefined> {
    try {
      return await this.reader.read(changes.map(({ name }) => name));
    } catch (error) {
      if (error instanceof RequestError) return undefined;
      throw error;
    }
  }

  #checkExpected(changes: readonly SetChange[], live: Listing): void {
    const problems = this.#differing(changes, live).map((change) => ({
      code: "Conflict",
      message: `${describeSet(change)} has changed since it was read`,
      fix: "plan again",
    }));
    if (problems.length > 0) throw new WriteError("conflict", problems);
  }

  /** No plan can know the SOA and NS that a new zone is given. */
  #differing(changes: readonly SetChange[], live: Listing): SetChange[] {
    const isGiven = (change: SetChange) =>
      this.#createdZone && !change.before && isVital(change, this.reader.zone);
    return changes.filter((change) => !isGiven(change) && !sameSet(live.get(change), change.before));
  }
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
