import { matchesGlob } from "../../base/glob";
import { describeProblem, type Problem } from "../../base/problems";
import { isWithin, labelsOf, type Name, parentOf } from "../../dns/name";
import { targetOf } from "../../dns/rdata";
import type { RecordSet, SetRef } from "../../dns/record-set";
import { parseType } from "../../dns/record-type";
import { addressOf, isReverse, nameInClasslessZone, parseAddress, reverseName } from "../../dns/reverse";
import type { SetChange } from "../../model/change";
import type { ServerPolicy } from "../../model/server-policy";
import type { KnownZone } from "../../model/known";
import { policyJudge } from "../../model/policy";
import { excludeEachOther, isSignatureData, misplacement } from "../../model/validation";
import type { Directory } from "../directory";
import { Refusal } from "../refusal";

export interface Proposal extends SetChange {
  readonly known: KnownZone;
  readonly spelling: string;
  /** The sets at its name. */
  readonly siblings: readonly SetRef[];
}

/** Refuses a change that no rights make valid. */
export function checkProposal(proposal: Proposal, policy: ServerPolicy, directory: Directory): void {
  const zone = proposal.known.zone.name;
  // A zone that the API connected holds only an old copy of the server's policy.
  const policies = [policy, proposal.known.owner ? proposal.known.policy : undefined];
  const judge = (relaxed?: ServerPolicy) =>
    policies.map((rules) => rules && policyJudge({ ...rules, ...relaxed })(proposal, zone)).find(Boolean);
  let breach = judge();
  const dotted = breach?.code === "DottedNameError";
  if (dotted) breach = judge({ dottedNames: true });
  if (breach) throw refused(explain(breach, proposal));
  if (dotted) checkDottedGrant(proposal, policy, directory);
  if (proposal.after) checkPlace(proposal, proposal.after);

  const { name, type, spelling, before, after } = proposal;
  if (type === "SOA" && !after) throw refused("SOA records cannot be deleted");
  if (type === "NS" && name === zone)
    throw refused(
      `Record with name ${spelling} is an NS record at apex and cannot be ${before ? "edited" : "added"}`,
    );
}

function explain(breach: Problem, { name, type, spelling, known }: Proposal): string {
  if (breach.code === "RecordInReverseZoneError") return `${type} is not valid in reverse lookup zone.`;
  if (breach.code !== "HighValueDomainError") return describeProblem(breach);
  const address = type === "PTR" ? addressOf(name) : undefined;
  // Clients expect an IPv6 address with every zero.
  const ip =
    address?.kind() === "ipv6"
      ? Buffer.from(address.toByteArray())
          .toString("hex")
          .replace(/.{4}(?!$)/g, "$&:")
      : address?.toString();
  const shown = ip ?? (name === known.zone.name ? name : `${spelling}.${known.zone.name}`);
  return `Record name "${shown}" is configured as a High Value Domain, so it cannot be modified.`;
}

function checkPlace(proposal: Proposal, after: RecordSet): void {
  const { name, type, spelling, siblings, before } = proposal;
  const zone = proposal.known.zone.name;
  const misplaced = misplacement(proposal, zone);
  if (misplaced && type === "CNAME")
    throw refused("CNAME RecordSet cannot have name '@' because it points to zone origin");
  if (misplaced && type === "DS")
    throw refused(`Record with name [${spelling}] is an DS record at apex and cannot be added`);
  if (misplaced) throw refused(describeProblem(misplaced));
  if (isSignatureData(type)) throw refused(`Only the zone's signer can write ${type} records`);

  const rival = siblings.find((set) => (!before && set.type === type) || excludeEachOther(set.type, type));
  if (rival && rival.type !== type && type === "CNAME")
    throw new Refusal(
      "conflict",
      `RecordSet with name ${spelling} already exists in zone ${zone}, CNAME record cannot use duplicate name`,
    );
  if (rival)
    throw new Refusal(
      "conflict",
      `RecordSet with name ${spelling} and type ${rival.type} already exists in zone ${zone}`,
    );
  if (type === "DS" && !siblings.some((set) => set.type === "NS"))
    throw refused(
      `DS record [${spelling}] is invalid because there is no NS record with that name in the zone [${zone}]`,
    );
  if (type === "PTR" && !before && !isReverse(zone)) throw refused("PTR is not valid in forward lookup zone");
  if (type === "PTR" && !before && !holdsAddress(zone, name))
    throw refused(`RecordSet ${spelling} does not specify a valid IP address in zone ${zone}`);
  const target =
    type === "CNAME" && after.rdata[0] ? targetOf(type, after.rdata[0])?.slice(0, -1) : undefined;
  if (target && parseAddress(target))
    throw new Refusal(
      "invalid",
      `Invalid CNAME: ${target}, valid CNAME record data cannot be an IP address.`,
    );
}

function holdsAddress(zone: Name, name: Name): boolean {
  const address = addressOf(name);
  if (!address) return false;
  const whole = reverseName(address);
  return whole === name || parentOf(name) !== zone || nameInClasslessZone(whole, zone) === name;
}

function checkDottedGrant(
  { name, type, spelling, known }: Proposal,
  { dottedHosts = [] }: ServerPolicy,
  directory: Directory,
): void {
  const zone = known.zone.name;
  const here = dottedHosts.filter(
    (grant) => grant.dots > 0 && matchesGlob(zone, grant.zone.toLowerCase().replace(/\.?$/, ".")),
  );
  if (here.length === 0)
    throw refused(
      `Record with name ${spelling} and type ${type} is a dotted host which is not allowed in zone ${zone}`,
    );
  const granted = here.filter(
    ({ users = [], groups = [], types }) =>
      types.map(parseType).includes(type) &&
      (users.includes(directory.caller.userName) || groups.some((group) => directory.isIn(group))),
  );
  if (granted.length === 0)
    throw refused(
      `Record type is not allowed or the user is not authorized to create a dotted host in the zone '${zone}'`,
    );
  const limit = Math.max(...granted.map(({ dots }) => dots));
  if (labelsOf(name).length - labelsOf(zone).length - 1 > limit)
    throw refused(
      `RecordSet with name ${spelling} has more dots than that is allowed in config for this zone which is, 'dots-limit = ${limit}'.`,
    );
  // A server answers from the more specific zone, so the set would never be seen.
  const child = directory.zones.find(
    (entry) =>
      entry.zone.backend === known.zone.backend &&
      entry.zone.name.length > zone.length &&
      isWithin(name, entry.zone.name),
  );
  if (child && type !== "NS" && type !== "DS")
    throw refused(
      `Record with fqdn '${name}' cannot be created here. Make the change in the zone ${child.zone.name}`,
    );
}

function refused(message: string): Refusal {
  return new Refusal("unprocessable", message);
}
