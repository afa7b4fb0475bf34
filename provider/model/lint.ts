import type { Problem } from "../base/problems";
import { targetsOf } from "../dns/rdata";
import type { RecordSet } from "../dns/record-set";
import { txtStrings } from "../dns/types/txt";
import { breaksCheckNames } from "./check-names";
import type { Declarations, DeclaredRecords } from "./declarations";
import { isTextType } from "./spelling";
import { describeSet, isSignatureData, judgeSets } from "./validation";

const ADDRESS_OR_URL = /^(?:\d+\.){4}$|:/;

/** What is allowed but probably not meant. These are warnings, since old zones hold such records. */
export function lintDeclarations({ records }: Declarations): Problem[] {
  const oddityIn = (set: RecordSet) => garbledSpf(set) ?? strangeTarget(set) ?? notAHostName(set);
  return records.flatMap((zone) => [...judgeSets(zone, oddityIn), ...signatureWarnings(zone)]);
}

function garbledSpf({ name, type, rdata }: RecordSet): Problem | undefined {
  const policies = isTextType(type) ? rdata.filter((value) => value.startsWith("v=spf1", 1)) : [];
  if (!policies.flatMap(txtStrings).some((text) => text.some((byte) => byte > 0x7e))) return undefined;
  return {
    code: "NonAsciiSpf",
    message: `the SPF policy of ${name} holds a character outside ASCII, which mail servers reject`,
    fix: "retype its dashes, quotes and spaces",
  };
}

function strangeTarget(set: RecordSet): Problem | undefined {
  const loops = (target: string) => set.type === "CNAME" && target === set.name;
  const target = targetsOf(set).find((name) => loops(name) || ADDRESS_OR_URL.test(name));
  if (!target) return undefined;
  return {
    code: "StrangeTarget",
    message: `${describeSet(set)} points at ${loops(target) ? "itself" : `${target}, which looks like an address or a URL`}`,
    fix: "point it at a host's name",
  };
}

function notAHostName(set: RecordSet): Problem | undefined {
  if (!breaksCheckNames(set)) return undefined;
  return {
    code: "NotAHostName",
    message: `${describeSet(set)} uses a name that is no host name, so BIND refuses it, or a zone file that holds it`,
    fix: "use only letters, digits and inner hyphens, or relax check-names on the server",
  };
}

function signatureWarnings({ zone, sets, placeOf }: DeclaredRecords): Problem[] {
  for (const set of sets) {
    if (!isSignatureData(set.type)) continue;
    const message = `the signatures declared for ${zone.name}, such as ${describeSet(set)}, are left to its signer`;
    return [{ code: "SignaturesSkipped", message, fix: "declare the unsigned zone", place: placeOf(set) }];
  }
  return [];
}
