import { nameSome } from "../base/name-some";
import type { Problem } from "../base/problems";
import { describeRdata } from "../dns/rdata";
import type { RecordSet } from "../dns/record-set";
import type { SetChange } from "../model/change";
import { sameData } from "../model/equivalence";
import { describeSet } from "../model/validation";

const VALUES_SHOWN = 3;

/** For a change that the server took, where `live` is what was read back in place of its result. */
export function notReadBack(change: SetChange, live: RecordSet | undefined): Problem {
  const { after } = change;
  const accepted = `the server accepted the change to ${describeSet(change)}`;
  if (after && live && live.ttl < after.ttl && sameData(live, after)) {
    return {
      code: "NotReadBack",
      message: `${accepted} but holds it with a TTL of ${live.ttl}, not ${after.ttl}`,
      fix: `declare ttl: ${live.ttl}, or raise the server's limit (max-zone-ttl in BIND, which a dnssec-policy sets too)`,
    };
  }
  return {
    code: "NotReadBack",
    message: `${accepted} but does not hold it: ${live ? `it has ${describeData(live)}` : "it has no such set"}`,
    fix: "look in the server's log for why it ignored the change, and plan again in case someone else changed the name",
  };
}

/** For readers who may have no right to the set. The records end the message, whatever has been put before it. */
export function withoutLiveData(problem: Problem): Problem {
  if (problem.code !== "NotReadBack") return problem;
  return {
    ...problem,
    message: problem.message.replace(/: it has (?!no such set$).*/s, ": it has other records"),
  };
}

function describeData({ type, ttl, rdata }: RecordSet): string {
  return `${nameSome(rdata, VALUES_SHOWN, (value) => describeRdata(type, value))} with a TTL of ${ttl}`;
}
