import type { SetProblem, ZoneBackend } from "../../backends/backend";
import type { Name } from "../../dns/name";
import type { SetMap, SetRef } from "../../dns/record-set";
import type { SetChange } from "../../model/change";
import type { Reservation } from "../../model/reservation";
import type { WireZone } from "../schemas";
import type { Api } from "./api";
import { ApiDirectory, notConnected } from "./directory";
import { listSets, shownSets } from "./list-sets";
import type { RecordWriter } from "./record-writer";

/** A zone through the API. A declared one that is not connected yet has no sets. */
export class ApiZone implements ZoneBackend {
  /** The writer learns the server's limit, and divides the changes itself. */
  readonly limits = [];
  reservations?: readonly Reservation[];
  #zone?: WireZone;

  constructor(
    private readonly api: Api,
    private readonly writer: RecordWriter,
    private readonly name: Name,
    private readonly isDeclared: boolean,
  ) {}

  /** They take calls of the API, so they are found when the whole plan is judged. */
  refusals(): SetProblem[] {
    return [];
  }

  readZone(): Promise<SetMap> {
    return this.readSets();
  }

  async readSets(refs?: readonly SetRef[]): Promise<SetMap> {
    const zone = await this.#find();
    if (!zone && !this.isDeclared) throw notConnected(this.name);
    this.reservations = zone?.reservations;
    const listed = zone ? [...(await listSets(this.api, zone, refs))] : [];
    const live = shownSets(listed);
    const hidden = listed.filter(({ accessLevel }) => accessLevel === "NoAccess");
    // A connected zone exists, even if its SOA is hidden or the server's copy has none yet.
    const soa = { name: this.name, type: "SOA", ttl: 0, rdata: [] };
    if (zone && !live.has(soa) && (refs?.some(({ type }) => type === "SOA") ?? true)) live.put(soa);
    const message = `these keys may not read ${hidden.length} of the record sets of ${this.name}, which are left alone`;
    if (hidden[0]) live.unmanaged.push({ code: "SetsHidden", message, set: hidden[0] });
    return live;
  }

  divide(changes: readonly SetChange[]): SetChange[][] {
    const parts: SetChange[][] = [];
    for (const change of changes) {
      const last = parts.at(-1);
      if (last && !last[0]?.share && !change.share) last.push(change);
      else parts.push([change]);
    }
    return parts;
  }

  async apply(changes: readonly SetChange[]): Promise<void> {
    const zone = await this.#find();
    if (!zone) throw notConnected(this.name);
    await this.writer.write(zone, changes);
  }

  close(): Promise<void> {
    this.#zone = undefined;
    return Promise.resolve();
  }

  async #find(): Promise<WireZone | undefined> {
    return (this.#zone ??= await new ApiDirectory(this.api).zoneNamed(this.name));
  }
}
