import { mapAll } from "../base/concurrency";
import type { Problem } from "../base/problems";
import { parseName } from "../dns/name";
import type { RecordSet, SetRef } from "../dns/record-set";
import type { Declarations } from "../model/declarations";
import { sameData } from "../model/equivalence";
import type { ZoneRef } from "../model/governance";
import type { ResourceOwner } from "../model/owner";
import { describeSet } from "../model/validation";
import { isRefusal } from "./refusals";
import type { Session } from "./session";

const HISTORY_IN_VIEW = 10_000;

// The state travels with the project, and a local store does not. These bring a store up to date with one resource.

/** Whether the store saw the last write of a group, zone or rule. Only then is what it lacks, or has otherwise, someone's decision. */
export async function isWitness(
  owner: ResourceOwner,
  declared: Declarations,
  session: Session,
): Promise<boolean> {
  const { service, choices } = session;
  // A server keeps the groups, zones and rules itself.
  if (choices.anyBackend) return true;
  if (owner.claimedAt > 0) return (await service.claimTime(owner.id)) >= owner.claimedAt;
  // A state from before claims had times.
  const { groups, zones, aclRules } = declared;
  const [group, zone] = [groups[0]?.group.name, (zones[0] ?? aclRules[0])?.zone.name];
  const filter = zone
    ? ({ kind: zones[0] ? "zone" : "aclRule", zones: [zone] } as const)
    : ({ kind: "group", name: group } as const);
  const { entries } = await service.history({ ...filter, limit: HISTORY_IN_VIEW });
  return entries.some(({ batch }) => batch.owner === owner.id);
}

/** Has the store mark all that is declared as the owner's, unless another has claimed it since. Gives the warnings. */
export async function recall(
  owner: ResourceOwner,
  declared: Declarations,
  session: Session,
): Promise<Problem[]> {
  const { service } = session;
  if (declared.records.length > 0)
    return (
      await mapAll(declared.records, 1, ({ zone, sets }) => service.adopt(owner, zone, [...sets]))
    ).flat();
  // This writes nothing to DNS and removes no rule, as declaring a missing zone, or `manageAcl`, would.
  if (!(await session.servesAll(declared))) return [];
  const zones = declared.zones.map((entry) => ({ ...entry, manageAcl: undefined }));
  const plan = await service
    .converge({ owner, declared: { ...declared, zones }, previous: declared })
    .catch(isRefusal);
  return plan === true ? [] : plan.warnings.filter(({ code }) => code === "TakenOver");
}

/**
 * The sets that a list dropped, and that are in DNS all the same. They are `ours` where the store saw that they were
 * never deleted. Of the `doubtful` ones, someone else may have made a copy since.
 */
export async function leftBehind(
  owner: ResourceOwner,
  zone: ZoneRef,
  leaving: readonly string[],
  { service, program }: Session,
): Promise<{ ours: RecordSet[]; doubtful: RecordSet[] }> {
  const refs = leaving.map(refOfDescribed).filter((set) => !program.declarerOf(zone, set));
  const live = await service.readRecords(zone, refs);
  const marks = await service.marks(zone, refs);
  const saw = (await service.claimTime(owner.id)) >= owner.claimedAt;
  const present = refs.flatMap((set) => live.get(set) ?? []);
  const isOurs = (set: RecordSet) =>
    marks.get(set)?.owner === owner.id && sameData(set, marks.get(set) ?? set);
  return saw ? { ours: present.filter(isOurs), doubtful: [] } : { ours: [], doubtful: present };
}

export function stillResolves(set: SetRef): Problem {
  return {
    code: "MayBeLeftBehind",
    message: `${describeSet(set)} was dropped from this list on another machine, and still resolves`,
    fix: "if nobody has made it since, delete it with dnsform batch; after a refresh or an update, the stack forgets it",
  };
}

export function refOfDescribed(text: string): SetRef {
  const space = text.lastIndexOf(" ");
  return { name: parseName(text.slice(0, space)), type: text.slice(space + 1) };
}
