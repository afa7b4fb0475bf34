import { type Problem, problemsOf, throwIfAny, UserError } from "../../base/problems";
import { encodeRequest } from "../../dns/message";
import type { Name } from "../../dns/name";
import { type RecordSet, sameRdata, SetMap } from "../../dns/record-set";
import { serialOf, withSerial } from "../../dns/types/soa";
import { isFailedPrerequisite, updateRequest } from "../../dns/update";
import {
  describeSet,
  excludeEachOther,
  isSignatureData,
  isWritten,
  sameData,
  sameSet,
  type SetChange,
  WriteError,
} from "../kit";
import {
  altersData,
  cnameSwaps,
  compose,
  composeApexTtl,
  expectBefore,
  guardBySoa,
  isApexNs,
  messageLimit,
  type UpdateSections,
} from "./compose";
import { querySets } from "./query-sets";
import { explainRcode, refusalsOf } from "./refusals";
import { probe, type RemoteZone } from "./remote-zone";
import { spoiledBySamba } from "./samba";
import { type Delivery, send, unknownOutcome } from "./send";
import type { ZoneReader } from "./zone-reader";

/** How often an SOA edit is tried while other writers keep moving the serial. */
const SOA_ATTEMPTS = 5;

const prepared = new WeakMap<readonly SetChange[], UpdateSections>();

export function prepareChanges(zone: Name, changes: readonly SetChange[]): void {
  const sections = compose(zone, changes, new Set());
  prepared.set(changes, {
    ...sections,
    encoded: encodeRequest(0, updateRequest(zone, sections.prerequisites, sections.updates)),
  });
}

export async function applyChanges(
  zone: RemoteZone,
  reader: ZoneReader,
  changes: readonly SetChange[],
): Promise<void> {
  if (changes.length === 0) return;
  try {
    throwIfAny([...refusalsOf(zone.name, changes), ...oversize(zone.name, changes)]);
    if (zone.habits.mayBeSamba) throwIfAny(await spoiledBySamba(zone, changes));
    await new Write(zone, reader, changes).run();
  } catch (error) {
    // From the moment that a message may have been applied, errors come as a WriteError.
    throw error instanceof WriteError ? error : new WriteError("notApplied", problemsOf(error));
  }
}

/** One update on its way to the server. */
class Write {
  constructor(
    private readonly zone: RemoteZone,
    private readonly reader: ZoneReader,
    private readonly changes: readonly SetChange[],
  ) {}

  async run(): Promise<void> {
    const cleared = await this.#namesToClear();
    if (!this.zone.habits.exactPrerequisites) await this.#readAgain();
    const { rcode, lost, flaw } = await this.#deliver(cleared);
    if (!(flaw ? await this.#showsInZone(rcode, flaw) : rcode === "NOERROR")) {
      const problem = explainRcode(rcode, this.zone.name, this.zone.primary(), this.changes);
      if (!lost) throw await this.#failure(rcode, problem);
      const landed = isFailedPrerequisite(rcode) && (await orUndefined(this.#hasLanded()));
      if (!landed) throw unknownOutcome(this.zone, [...lost.problems, problem]);
    }
    this.reader.noteWrite(this.changes);
    try {
      await this.#finishApexTtl();
      await this.#checkSoaTtl();
    } catch (error) {
      throw new WriteError("unknown", problemsOf(error));
    }
  }

  /** Leaves only an instant in which another writer can add a value that the prerequisites would let through. */
  async #readAgain(): Promise<void> {
    const changed = await this.#changedMeanwhile();
    if (changed.length > 0) throw new WriteError("conflict", changed.map(describeSet).map(conflict));
  }

  async #changedMeanwhile(): Promise<SetChange[]> {
    const live = await this.#liveSets();
    return this.changes.filter((change) => !sameSet(live.get(change), change.before));
  }

  /** Whether an update was applied, where its reply proves nothing. */
  async #showsInZone(rcode: string, flaw: UserError): Promise<boolean> {
    const live = await this.#liveSets().catch((error: unknown) => {
      throw unknownOutcome(this.zone, [...flaw.problems, ...problemsOf(error)]);
    });
    const absent = this.changes.find((change) => !isWritten(live.get(change), change.after));
    if (!absent || rcode !== "NOERROR") return !absent;
    throw unknownOutcome(this.zone, [
      {
        code: "UpdateNotVerified",
        message: `${this.zone.primary().server} answered NOERROR without a valid signature, but does not hold the change to ${describeSet(absent)}`,
        fix: "look in the server's log: it may ignore such a change",
      },
    ]);
  }

  /** By queries where they can tell, since a transfer may lag, and would be made for each write. */
  async #liveSets(): Promise<SetMap> {
    const { sets, unclear } = await querySets(this.zone, this.changes, { wholeNames: false });
    return unclear.length === 0 ? sets : this.reader.readSets(this.changes);
  }

  /** Every write moves the serial, so an SOA edit is checked against the SOA of the moment, serial aside. */
  async #deliver(cleared: ReadonlySet<Name>): Promise<Delivery> {
    const { zone, changes } = this;
    const edit = changes.find(({ type }) => type === "SOA");
    const ready = cleared.size === 0 ? prepared.get(changes) : undefined;
    prepared.delete(changes);
    if (!edit) return this.#send(ready ?? compose(zone.name, changes, cleared));

    let soa = await this.#liveSoa(edit);
    for (let attempt = 1; ; attempt++) {
      const rebased = rebase(edit, soa);
      const sections = compose(zone.name, changes.with(changes.indexOf(edit), rebased), cleared);
      const delivery = await this.#send(sections);
      if (delivery.lost || !isFailedPrerequisite(delivery.rcode) || attempt === SOA_ATTEMPTS) return delivery;

      const soaHolds = await probe(zone, expectBefore(rebased));
      if (soaHolds !== false) return delivery;
      const tried = soa;
      soa = await this.#liveSoa(edit);
      if (!sameRdata(soa.rdata, tried.rdata)) continue;
      // A server that signs a copy of the zone checks against the original, whose serial it never shows.
      return send(zone, {
        ...sections,
        prerequisites: sections.prerequisites.filter(({ type }) => type !== "SOA"),
      });
    }
  }

  /**
   * PowerDNS compares a prerequisite with the text in its database, so it fails one that is true where that text is
   * spelled unusually, or two records differ only in case. The SOA, read before the sets, then vouches for them.
   */
  async #send(sections: UpdateSections): Promise<Delivery> {
    const { zone, reader, changes } = this;
    const delivery = await send(zone, sections);
    if (delivery.lost || delivery.rcode !== "NXRRSET" || !zone.habits.serialTellsChanges) return delivery;

    const apex = { name: zone.name, type: "SOA" };
    const soa = (await orUndefined(reader.readSets([apex])))?.get(apex);
    const live = soa && (await orUndefined(reader.readSets(changes)));
    if (!soa || !live || changes.some((change) => !sameSet(live.get(change), change.before))) return delivery;
    return send(zone, guardBySoa(sections, soa));
  }

  async #liveSoa(edit: SetChange): Promise<RecordSet> {
    const soa = (await this.reader.readSets([edit])).get(edit);
    if (soa && sameSet(soa, edit.before)) return soa;
    throw new WriteError("conflict", conflict(describeSet(edit)));
  }

  /**
   * Where a CNAME replaces other sets in a signed zone, Knot drops it unless the whole name is deleted first.
   * That would take any set along that we do not know of, so those names are read once more.
   */
  async #namesToClear(): Promise<Set<Name>> {
    const swaps = cnameSwaps(this.changes);
    const keys = { name: this.zone.name, type: "DNSKEY" };
    if (swaps.length === 0 || !(await this.reader.readSets([keys])).has(keys)) return new Set();

    const changed = new SetMap(this.changes);
    const live = await this.reader.readSets(swaps, true);
    const strangers = swaps.flatMap(({ name }) =>
      live.at(name).filter((set) => !changed.has(set) && !isSignatureData(set.type)),
    );
    if (strangers.length > 0) throw new WriteError("conflict", strangers.map(describeSet).map(conflict));
    return new Set(swaps.map(({ name }) => name));
  }

  async #failure(rcode: string, problem: Problem): Promise<WriteError> {
    if (isFailedPrerequisite(rcode)) {
      const culprits = (await orUndefined(this.#culprits())) ?? [];
      const subjects = culprits.length > 0 ? culprits : [`a record set in ${this.zone.name}`];
      return new WriteError("conflict", subjects.map(conflict));
    }
    // A server that forwards updates also answers SERVFAIL when the primary's reply is lost.
    const untouched = rcode !== "SERVFAIL" || (await orUndefined(this.#isUntouched()));
    return untouched ? new WriteError("notApplied", problem) : unknownOutcome(this.zone, [problem]);
  }

  async #culprits(): Promise<string[]> {
    const { changes } = this;
    const touched = new SetMap(changes);
    const created = changes.filter(({ before }) => !before);
    const live = await this.reader.readSets(changes, created.length > 0);
    const rivals = created.flatMap(({ name, type }) =>
      live.at(name).filter((set) => excludeEachOther(set.type, type) && !touched.has(set)),
    );
    const changed = changes.filter((change) => !sameSet(live.get(change), change.before));
    return [...new Set([...changed, ...rivals].map(describeSet))];
  }

  async #isUntouched(): Promise<boolean | undefined> {
    if (!this.zone.habits.exactPrerequisites) return (await this.#changedMeanwhile()).length === 0;
    const witness = this.changes.find(altersData);
    return witness && probe(this.zone, expectBefore(witness));
  }

  async #hasLanded(): Promise<boolean> {
    const live = await this.reader.readSets(this.changes);
    return this.changes.every((change) => sameSet(live.get(change), change.after));
  }

  /** Knot takes a new TTL for the apex NS set only with a new record. */
  async #finishApexTtl(): Promise<void> {
    const { zone } = this;
    const { before, after } = this.changes.find((change) => isApexNs(change, zone.name)) ?? {};
    if (!before || !after || before.ttl === after.ttl) return;
    const live = (await querySets(zone, [after], { wholeNames: false })).sets.get(after);
    if (!live || live.ttl === after.ttl || !sameData(live, after)) return;
    const { rcode } = await send(zone, composeApexTtl(after));
    if (rcode !== "NOERROR") throw new UserError(explainRcode(rcode, zone.name, zone.primary(), []));
  }

  async #checkSoaTtl(): Promise<void> {
    const { before, after } = this.changes.find(({ type }) => type === "SOA") ?? {};
    if (!before || !after || before.ttl === after.ttl) return;
    const live = (await this.reader.readSets([after])).get(after);
    if (live?.ttl !== before.ttl || !sameData(live, after)) return;
    throw new UserError({
      code: "SoaTtlIgnored",
      message: `the server ignored the new TTL of ${describeSet(after)}, as PowerDNS does`,
      fix: `declare the SOA with ttl: ${before.ttl}, or change its TTL on the server`,
    });
  }
}

function rebase(edit: SetChange, live: RecordSet): SetChange {
  const [serial = 0] = live.rdata.map(serialOf);
  const { after } = edit;
  const rdata = after?.rdata.map((value) => withSerial(value, (serial + 1) % 2 ** 32)) ?? [];
  return { ...edit, before: live, after: after && { ...after, rdata } };
}

function oversize(zone: Name, changes: readonly SetChange[]): Problem[] {
  const limit = messageLimit(zone);
  if (changes.reduce((sum, change) => sum + limit.weigh(change), 0) <= limit.capacity) return [];
  return [
    {
      code: "ChangeTooLarge",
      message: `the changes to ${zone} do not fit one update`,
      fix: "apply fewer at a time",
    },
  ];
}

function conflict(subject: string): Problem {
  return {
    code: "Conflict",
    message: `${subject} was changed by someone else after it was read`,
    fix: "plan again",
  };
}

/** For a look that only sharpens an error, and must not replace it. */
function orUndefined<Result>(look: Promise<Result>): Promise<Result | undefined> {
  return look.catch((error: unknown) => void problemsOf(error));
}
