import type { Name } from "../../dns/name";
import { targetsOf } from "../../dns/rdata";
import type { RecordSet } from "../../dns/record-set";
import type { ServerPolicy } from "../server-policy";
import { nameMatcher } from "../policy";

/**
 * Whether a global ACL gives one user Delete on a set, whatever its zone says. A PTR is judged by the names that it points
 * at, so pass the records that are being added, or else all that it holds.
 */
export function globalGrant(
  { globalAcls = [] }: ServerPolicy,
  isIn: (group: string) => boolean,
): (set: RecordSet) => boolean {
  const matchers = globalAcls
    .filter(({ groups }) => groups.some(isIn))
    .flatMap(({ names }) => names.map(nameMatcher));
  const covered = (name: Name) => matchers.some((matches) => matches(name));
  return (set) =>
    set.type === "PTR" ? set.rdata.length > 0 && targetsOf(set).every(covered) : covered(set.name);
}
