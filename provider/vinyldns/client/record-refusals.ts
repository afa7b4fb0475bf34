import { mapAll } from "../../base/concurrency";
import type { Problem } from "../../base/problems";
import { type RecordSet, SetMap } from "../../dns/record-set";
import { allows } from "../../model/access/rights";
import { actionOf } from "../../model/change";
import { isDenial, plain } from "../../model/finding";
import type { KnownSet } from "../../model/owner";
import { describeSet } from "../../model/validation";
import { checkRecords } from "../../planner/check-records";
import { type PlannedChange, type ZonePlan, zonePlanOf } from "../../planner/plan";
import { captures } from "../../planner/rules/captures";
import { rivalOf } from "../../planner/rules/cname";
import { PROFILES } from "../../planner/rules/profiles";
import { RECORD_FIELDS, toRecordData } from "../record-data";
import type { ApiDirectory } from "./directory";
import { isHidden, type ListedSet, listSets, unreadable } from "./list-sets";

const LEAST_TTL = 30;

/** Why the server would refuse a zone's changes, as far as the API tells. */
export async function recordRefusals(plan: ZonePlan, directory: ApiDirectory): Promise<Problem[]> {
  const { changes, releases } = plan;
  if (changes.length + releases.length === 0) return [];
  const beyond = changes.flatMap(({ after }) => (after && beyondUpstream(after)) ?? []);
  const refusals = beyond.length === 0 || (await directory.api.isDnsform()) ? [] : beyond;
  const zone = await directory.zoneNamed(plan.zone.name);
  if (!zone || zone.accessLevel === "Delete") return refusals;

  // The server says what the caller may do to a set that exists. For a new one, its rules are applied here.
  const touched = changes.some(captures) ? undefined : [...changes, ...releases];
  const live = await listSets(directory.api, zone, touched);
  for (const set of releases) if (isHidden(live.get(set))) refusals.push(unreadable(set));
  const fresh: PlannedChange[] = [];
  for (const change of changes) {
    const hidden = isHidden(live.get(change)) ? change : rivalOf(change, live.at(change.name), isHidden);
    const level = live.get(change)?.accessLevel;
    const needed = change.after ? "Write" : "Delete";
    if (hidden) refusals.push(unreadable(hidden));
    else if (!live.has(change)) fresh.push(change);
    else if (level && !allows(level, needed)) {
      refusals.push({
        code: "UserIsNotAuthorizedError",
        message: `these keys may not ${actionOf(change)} ${describeSet(change)}: they have ${level}`,
        fix: `ask the zone's admins for ${needed}`,
      });
    }
  }
  return fresh.length > 0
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

function beyondUpstream(set: RecordSet): Problem | undefined {
  const { type, ttl, rdata } = set;
  const refusal = (code: string, cause: string, fix: string) => ({
    code,
    message: `${describeSet(set)} cannot be written, because VinylDNS ${cause}`,
    fix,
  });
  if (!RECORD_FIELDS[type]) return refusal("UnsupportedType", `has no ${type} records`, "remove it");
  if (rdata.some((value) => "rdata" in toRecordData(type, value)))
    return refusal("UnsupportedValue", "has no fields for one of its values", "write it as one plain value");
  return ttl < LEAST_TTL ? refusal("InvalidTTL", `takes no TTL under ${LEAST_TTL}`, "raise it") : undefined;
}
