import type { Backend } from "../../backends/registry";
import { mapAll } from "../../base/concurrency";
import { type Problem, throwIfAny } from "../../base/problems";
import type { Remote } from "../../core/remote";
import type { Run } from "../../core/service";
import { sameSet } from "../../model/equivalence";
import type { GovernanceChange } from "../../model/history";
import type { Policy } from "../../model/policy";
import { describeSet } from "../../model/validation";
import type { Governance } from "../../planner/governance";
import { type Changes, type Plan, type PlannedChange, zoneOf, type ZonePlan } from "../../planner/plan";
import { missingGroups } from "../../planner/rules/group-use";
import type { Api } from "./api";
import { ApiZone } from "./api-zone";
import { ApiDirectory, READS_AT_ONCE } from "./directory";
import { governanceRefusals } from "./governance-refusals";
import { keepsItsGroup, listSets } from "./list-sets";
import { allStillNeeded, refresh, stillNeeded } from "./read-governance";
import { recordRefusals } from "./record-refusals";
import { RecordWriter } from "./record-writer";
import { writeGovernance } from "./write-governance";

/** A VinylDNS API, as the planner needs it. */
export class ApiRemote implements Remote {
  readonly backend: Backend;
  readonly #writer: RecordWriter;

  constructor(
    private readonly api: Api,
    private readonly policy: Policy = {},
  ) {
    this.#writer = new RecordWriter(api);
    this.backend = {
      locate: () => ({ address: api.endpoint.url }),
      open: (zone, options) => new ApiZone(api, this.#writer, zone, options?.create ?? false),
    };
  }

  refresh(stored: Governance, run: Run): Promise<Governance> {
    return refresh(stored, run, new ApiDirectory(this.api));
  }

  async judge(changes: Changes) {
    const directory = new ApiDirectory(this.api);
    const needed = await allStillNeeded(toSend(changes), directory);
    const ofRecords = await mapAll(changes.zones, READS_AT_ONCE, (zone) =>
      recordRefusals(zone, directory, this.policy),
    );
    const unmarked = new Set<object | null>(
      changes.governance.filter(({ before }) => !before).map(({ after }) => after),
    );
    return {
      refusals: [...(await governanceRefusals(needed, directory)), ...ofRecords.flat()],
      warnings: needed.flatMap((change) => (unmarked.has(change.after) && warningFor(change)) || []),
      groups: missingGroups(changes, []).length > 0 ? (await directory.groups()).map(({ name }) => name) : [],
    };
  }

  async prepare(plan: Plan): Promise<Plan> {
    const held = new Map<GovernanceChange, GovernanceChange>();
    const connected = new Set<string | undefined>();
    let directory = new ApiDirectory(this.api);
    for (const kind of ["group", "zone", "aclRule"]) {
      for (const change of toSend(plan).filter((other) => other.kind === kind && !isLate(other))) {
        const needed = await stillNeeded(change, directory);
        // The history must not take what was already there for this run's work, or a rollback would remove it.
        held.set(
          change,
          needed ?? ({ ...change, before: change.before ?? change.after } as GovernanceChange),
        );
        if (!needed) continue;
        await writeGovernance(this.api, needed);
        directory = new ApiDirectory(this.api);
        if (kind === "zone" && !needed.before) connected.add(zoneOf(needed)?.name);
      }
    }
    const zones = await mapAll(plan.zones, 1, async (zone) => {
      const current = connected.has(zone.zone.name) ? await this.#withoutWhatExists(zone, directory) : zone;
      await this.#regroup(current, directory);
      return current;
    });
    return { ...plan, zones, governance: plan.governance.map((change) => held.get(change) ?? change) };
  }

  async finish(plan: Plan): Promise<void> {
    for (const kind of ["zone", "group"]) {
      for (const change of toSend(plan).filter((other) => other.kind === kind && isLate(other))) {
        const needed = await stillNeeded(change, new ApiDirectory(this.api));
        if (needed) await writeGovernance(this.api, needed);
      }
    }
  }

  /** A zone's records can first be seen once it is connected. */
  async #withoutWhatExists(plan: ZonePlan, directory: ApiDirectory): Promise<ZonePlan> {
    const zone = await directory.zoneNamed(plan.zone.name);
    if (!zone) return plan;
    const live = await listSets(this.api, zone, plan.changes);
    // A shared set's change is rebased when it is written.
    const exists = (change: PlannedChange) => !change.share && live.has(change);
    const existing = plan.changes.filter(exists);
    throwIfAny(
      existing
        .filter((change) => !sameSet(live.get(change), change.after))
        .map((set) => ({
          code: "Conflict",
          message: `${plan.zone.name} is now connected, and ${describeSet(set)} turns out to hold other data`,
          fix: "no record was written; plan again",
        })),
    );
    const claims = existing.flatMap(({ after, ownerGroup }) => (after ? { ...after, ownerGroup } : []));
    return {
      ...plan,
      changes: plan.changes.filter((change) => !exists(change)),
      claims: [...plan.claims, ...claims],
    };
  }

  /** Sends the owner groups of sets whose data stay as they are. */
  async #regroup({ zone: { name }, changes, claims }: ZonePlan, directory: ApiDirectory): Promise<void> {
    const unwritten = changes
      .filter(({ storeOnly }) => storeOnly)
      .map((change) => ({ ...change, share: change.share?.after }));
    const sets = [...unwritten, ...claims].filter(({ ownerGroup }) => ownerGroup);
    const zone = sets.length > 0 && (await directory.zoneNamed(name));
    if (!zone) return;
    const live = await listSets(this.api, zone, sets);
    for (const { name, type, ownerGroup = "", share } of sets) {
      const set = live.get({ name, type });
      if (set && !keepsItsGroup(set, share) && set.ownerGroupId !== (await directory.groupId(ownerGroup)))
        await this.#writer.write(zone, [{ name, type, before: set, after: set, ownerGroup }]);
    }
  }
}

/** A zone that only takes another backend name is the same zone on the server, and loses nothing. */
function toSend({ governance, zones }: Changes): GovernanceChange[] {
  const backends = new Map(zones.map(({ zone }) => [zone.name, zone.backend]));
  return governance.filter((change) => {
    const zone = zoneOf(change);
    return change.after !== null || !zone || (backends.get(zone.name) ?? zone.backend) === zone.backend;
  });
}

function isLate({ kind, after }: GovernanceChange): boolean {
  return !after && kind !== "aclRule";
}

/** For a change that the plan shows as new. */
function warningFor(change: GovernanceChange): Problem | undefined {
  const zone = zoneOf(change)?.name;
  const subject =
    change.kind === "group"
      ? `the group ${change.after?.name}`
      : change.kind === "zone"
        ? zone
        : `a rule of ${zone}`;
  if (change.before)
    return {
      code: "AlreadyOnServer",
      message: `the server already has ${subject}, with other settings, which are replaced`,
    };
  if (change.kind !== "zone") return undefined;
  return {
    code: "NotConnectedYet",
    message: `the records that ${subject} holds cannot be seen until it is connected`,
  };
}
