import { WriteError, type ZoneBackend } from "../../backends/backend";
import type { Abilities } from "../../backends/kit";
import { UserError } from "../../base/problems";
import type { Name } from "../../dns/name";
import { type RecordSet, SetMap } from "../../dns/record-set";
import { NAMES, type Sample, TEXTS, TYPES } from "./samples";
import { Broken, creating, deleting, expectIn, type ScratchSpace, updating } from "./scratch-space";

export const PROMISES = {
  empty: "The second plan is empty",
  planned: "What was planned is what is applied",
  readBack: "Success is read back",
  kept: "Nothing is lost",
} as const;

/** More than a page of most APIs, and less than their smallest quota. */
export const MANY_SETS = 120;

export interface Setting {
  readonly zone: Name;
  readonly space: ScratchSpace;
  readonly abilities: Abilities;
  readonly open: (zone: Name) => ZoneBackend;
}

export interface Scenario {
  readonly promise: keyof typeof PROMISES;
  readonly title: string;
  /** Throws if the promise does not hold. It may give a note, or why it cannot run. */
  run(setting: Setting): Promise<{ note?: string; skipped?: string } | void>;
}

const NO_TRANSFER = { skipped: "the key may not read the whole zone" };

export const SCENARIOS: readonly Scenario[] = [
  {
    promise: "readBack",
    title: "a set is created, grown, shrunk and deleted",
    async run({ space }) {
      const [one, both, other] = [
        address(space, "life", 1),
        address(space, "life", 1, 2),
        address(space, "life", 2),
      ];
      for (const change of [creating(one), updating(one, both), updating(both, other), deleting(other)])
        await space.change([change]);
    },
  },
  {
    promise: "readBack",
    title: "an A becomes a CNAME, and an A again",
    async run({ space }) {
      const [a, cname] = [address(space, "swap", 1), space.set("swap", "CNAME", ["www.example.net."])];
      await space.change([creating(a)]);
      await space.change([deleting(a), creating(cname)]);
      await space.change([deleting(cname), creating(a)]);
    },
  },
  {
    promise: "empty",
    title: "only a TTL changes",
    async run({ space }) {
      const usual = address(space, "ttl", 1, 2);
      const other = { ...usual, ttl: space.otherTtl };
      for (const change of [creating(other), updating(other, usual), updating(usual, other)])
        await space.change([change]);
    },
  },
  { promise: "empty", title: "each type reads as it was written", run: roundTrip(TYPES, ([, type]) => type) },
  {
    promise: "empty",
    title: "awkward texts read as they were written",
    run: roundTrip(TEXTS, ([name]) => name),
  },
  {
    promise: "empty",
    title: "awkward names read as they were written",
    run: roundTrip(NAMES, ([name]) => name),
  },
  {
    promise: "planned",
    title: "a create does not replace a set that has appeared",
    async run({ space }) {
      const theirs = creating(address(space, "appeared", 1));
      await space.ours.readSets([theirs]);
      await space.change([theirs], space.theirs);
      await space.expectConflict([creating(address(space, "appeared", 2))], [theirs]);
    },
  },
  {
    promise: "planned",
    title: "an update or delete does not touch a set that has changed",
    async run({ space }) {
      const set = address(space, "changed", 1);
      const theirs = updating(set, address(space, "changed", 2));
      await space.change([creating(set)]);
      await space.change([theirs], space.theirs);
      await space.expectConflict([updating(set, address(space, "changed", 3))], [theirs]);
      await space.expectConflict([deleting(set)], [theirs]);
    },
  },
  {
    promise: "planned",
    title: "an update does not touch a set whose TTL has changed",
    async run({ space, abilities }) {
      if (abilities.conflictCheck === "values") return { skipped: "its writes compare only values" };
      if (space.ttl === space.otherTtl) return { skipped: "it takes only one TTL" };
      const set = address(space, "retimed", 1);
      const theirs = updating(set, { ...set, ttl: space.otherTtl });
      await space.change([creating(set)]);
      await space.change([theirs], space.theirs);
      return space.expectConflict([updating(set, address(space, "retimed", 2))], [theirs]);
    },
  },
  {
    promise: "planned",
    title: "a write with one conflict changes nothing",
    async run({ space }) {
      const [first, theirs, last] = [
        address(space, "a.all", 1),
        address(space, "b.all", 1),
        address(space, "c.all", 1),
      ];
      const write = [first, address(space, "b.all", 2), last].map(creating);
      if (space.ours.writesOneSet) return { skipped: "it changes one set at a time" };
      await space.change([creating(theirs)], space.theirs);
      return space.expectConflict(write, [deleting(first), creating(theirs), deleting(last)]);
    },
  },
  {
    promise: "kept",
    title: "a change leaves the other types at its name, and the names below",
    async run({ space }) {
      const set = address(space, "busy", 1);
      const beside = creating(space.set("busy", "TXT", ["theirs"]));
      const others = [beside, creating(address(space, "below.busy", 1))];
      await space.change([creating(set), ...others]);
      const atName = await space.theirs.readSets([set], { wholeNames: true });
      if (!atName.has(beside)) throw new Broken(`a read of ${set.name} with wholeNames lacks its TXT`);
      const next = address(space, "busy", 2);
      for (const change of [updating(set, next), deleting(next)]) {
        await space.change([change]);
        await space.expect(others);
      }
    },
  },
  {
    promise: "kept",
    title: `a read of the zone shows its SOA, its NS and ${MANY_SETS} new sets`,
    async run({ space, zone }) {
      if (!(await space.readZone())) return NO_TRANSFER;
      const many = Array.from({ length: MANY_SETS }, (_, index) =>
        creating(address(space, `h${index}.many`, 1)),
      );
      await space.send(many);
      const live = (await space.readZone()) ?? new SetMap();
      // A private zone may have no NS at all, as in Azure.
      const delegation = creating(space.set("child", "NS", ["ns.example.net."]));
      const hasNs = !space.ours.refusals([delegation], live).some(({ code }) => code === "UnsupportedType");
      const lacking = (hasNs ? ["SOA", "NS"] : ["SOA"]).find((type) => !live.has({ name: zone, type }));
      if (lacking) throw new Broken(`the zone's ${lacking} is missing`);
      return expectIn(live, many);
    },
  },
  {
    promise: "kept",
    title: "a zone that does not exist is not read as an empty one",
    async run({ space, abilities, open }) {
      const absent = open(space.name);
      if (abilities.createsZones && !absent.assignsApex) return { skipped: "its first write creates a zone" };
      try {
        await absent.readZone();
      } catch (error) {
        if (error instanceof UserError) return undefined;
        throw error;
      } finally {
        await absent.close();
      }
      throw new Broken(`${space.name} was read as a zone`);
    },
  },
];

function address(space: ScratchSpace, name: string, ...hosts: number[]): RecordSet {
  return space.set(
    name,
    "A",
    hosts.map((host) => `192.0.2.${host}`),
  );
}

/** What the plan or the host refuses outright breaks no promise, and is noted. */
function roundTrip(samples: readonly Sample[], labelOf: (sample: Sample) => string): Scenario["run"] {
  return async ({ space }) => {
    const all = samples.map((sample) => {
      const [name, type, ...values] = sample;
      return { label: labelOf(sample), set: space.set(name, type, values) };
    });
    const offered = all.filter(({ set }) => space.ours.refusals([creating(set)], new SetMap()).length === 0);
    const written: RecordSet[] = [];
    const create = async (part: typeof all): Promise<void> => {
      const changes = part.map(({ set }) => creating(set));
      try {
        await space.send(changes);
        written.push(...part.map(({ set }) => set));
      } catch (error) {
        if (!(error instanceof WriteError) || error.outcome !== "notApplied") throw error;
        await space.expect(part.map(({ set }) => deleting(set)));
        if (part.length > 1) for (const sample of part) await create([sample]);
      }
    };
    for (const part of space.ours.writesOneSet ? offered.map((sample) => [sample]) : [offered])
      await create(part);
    if (written.length === 0) throw new Broken("none of them could be written");

    await space.expect(written.map(creating));
    const whole = await space.readZone();
    if (whole) expectIn(whole, written.map(creating));
    await space.change(written.map(deleting));
    const refused = all.filter(({ set }) => !written.includes(set)).map(({ label }) => label);
    return refused.length > 0 ? { note: `refused: ${refused.join(", ")}` } : undefined;
  };
}
