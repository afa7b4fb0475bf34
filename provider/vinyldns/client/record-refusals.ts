import { mapAll } from "../../base/concurrency";
import type { Problem } from "../../base/problems";
import type { Name } from "../../dns/name";
import { SetMap, type SetRef } from "../../dns/record-set";
import { hasOption } from "../../dns/types/value-options";
import { allows } from "../../model/access/rights";
import { actionOf } from "../../model/change";
import { isDenial, plain } from "../../model/finding";
import type { KnownSet } from "../../model/owner";
import type { Policy } from "../../model/policy";
import { describeSet } from "../../model/validation";
import { checkRecords } from "../../planner/check-records";
import { type PlannedChange, type ZonePlan, zonePlanOf } from "../../planner/plan";
import { captures } from "../../planner/rules/captures";
import { rivalOf } from "../../planner/rules/cname";
import { PROFILES } from "../../planner/rules/profiles";
import type { ApiDirectory } from "./directory";
import { isHidden, type ListedSet, listSets, unreadable } from "./list-sets";
import { beyondUpstream, notShareable } from "./upstream-limits";

/** Why the server would refuse a zone's changes, as far as the API tells. */
export async function recordRefusals(
  plan: ZonePlan,
  directory: ApiDirectory,
  policy: Policy,
): Promise<Problem[]> {
  const { changes, claims, releases } = plan;
  const shared = [...changes, ...claims].filter(({ share }) => share);
  if (changes.length + releases.length + shared.length === 0) return [];
  const isDnsform = await directory.api.isDnsform();
  if (!isDnsform && shared.length > 0) return shared.map(notShareable);
  const refusals = changes
    .filter(({ storeOnly, ownerGroup }) => !storeOnly || ownerGroup)
    .flatMap(
      (change) =>
        takenForApex(change, plan.zone.name) ??
        beyondApi(change) ??
        (isDnsform ? undefined : beyondUpstream(change, plan.zone.name, policy)) ??
        [],
    );
  const zone = await directory.zoneNamed(plan.zone.name);
  const isAdmin = zone?.accessLevel === "Delete";
  // An admin sees every set, but VinylDNS shows some in a form that cannot be read.
  if (!zone || (isAdmin && isDnsform)) return refusals;

  // The server says what the caller may do to a set that exists. For a new one, its rules are applied here.
  const touched = !isAdmin && changes.some(captures) ? undefined : [...changes, ...releases];
  const live = await listSets(directory.api, zone, touched);
  refusals.push(
    ...releases
      .flatMap((set) => live.get(set) ?? [])
      .filter(isHidden)
      .map(unreadable),
  );
  const fresh: PlannedChange[] = [];
  for (const change of changes) {
    const set = live.get(change);
    const hidden = isHidden(set) ? set : rivalOf(change, live.at(change.name), { stays: isHidden });
    const level = set?.accessLevel;
    const needed = change.after ? "Write" : "Delete";
    if (hidden) refusals.push(unreadable(hidden));
    else if (!set) fresh.push(change);
    else if (level && !allows(level, needed)) {
      refusals.push({
        code: "UserIsNotAuthorizedError",
        message: `these keys may not ${actionOf(change)} ${describeSet(change)}: they have ${level}`,
        fix: `ask the zone's admins for ${needed}`,
      });
    }
  }
  return fresh.length > 0 && !isAdmin
    ? [...refusals, ...(await byRules(zonePlanOf(plan.zone, fresh), live, directory))]
    : refusals;
}

async function byRules(plan: ZonePlan, live: SetMap<ListedSet>, directory: ApiDirectory): Promise<Problem[]> {
  const { id, memberOf } = await directory.caller();
  const rules = await directory.rules(plan.zone.name);
  // Someone in no group may be any user that a rule names. The server does not tell its shared types.
  const candidates = id
    ? [(await directory.user(id))?.userName ?? id]
    : rules.flatMap(({ rule }) => rule.user ?? []);
  const policy = { sharedTypes: [...new Set([...plan.changes, ...live].map(({ type }) => type))] };
  const holdings = { live, known: new SetMap<KnownSet>() };
  for (const set of live)
    holdings.known.put({ ...set, owner: null, ownerGroup: await directory.groupName(set.ownerGroupId) });
  const verdicts = await mapAll(candidates.length > 0 ? candidates : ["this user"], 1, async (user) => {
    const authority = await directory.authority(user, memberOf, plan.zone, policy);
    return checkRecords(plan, holdings, {
      profile: PROFILES.endpoint,
      policies: [],
      authority,
    }).refusals.filter(isDenial);
  });
  const [mildest = []] = verdicts.sort((a, b) => a.length - b.length);
  return mildest.map(plain);
}

/** Both servers read the zone's name as the apex, with or without its last dot. */
function takenForApex(set: SetRef, zone: Name): Problem | undefined {
  if (set.name !== `${zone}${zone}`) return undefined;
  return {
    code: "InvalidDomainName",
    message: `${describeSet(set)} cannot be written, because the API takes its name for the apex`,
    fix: "write @ if the apex is meant",
  };
}

function beyondApi(change: PlannedChange): Problem | undefined {
  if (!hasOption(change.after)) return undefined;
  return {
    code: "UnsupportedValue",
    message: `${describeSet(change)} cannot be written, because the API has no proxied, ttl: auto or routing`,
    fix: "give it plain values, or write to the zone's backend directly",
  };
}
