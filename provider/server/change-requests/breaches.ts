import { describeProblem } from "../../base/problems";
import { relativeName } from "../../dns/name";
import { targetsOf } from "../../dns/rdata";
import type { PlacedEdit } from "../../model/edit";
import type { SetChange } from "../../model/change";
import { type Policy, policyJudge } from "../../model/policy";
import type { ChangeError } from "./change-request";
import { changeError } from "./errors";

/** Judges one change by the policies. `merged` is what the whole batch does to its set. */
export function breachFinder(
  policies: readonly Policy[],
): (change: PlacedEdit, merged: SetChange) => ChangeError[] {
  const judges = policies.map(policyJudge);
  const flat = policies.some(({ dottedNames }) => dottedNames === false);
  return (change, merged) => {
    const { input, record, zone } = change;
    const after =
      merged.after && record && input.changeType === "Add" ? { ...merged.after, rdata: record.rdata } : null;
    const breach = judges.map((judge) => judge({ ...merged, after }, zone.name)).find(Boolean);
    // Most often a dotted name belongs to a zone that nobody has connected yet.
    if (
      breach ? breach.code === "DottedNameError" : flat && after && !merged.before && servesDottedHost(change)
    )
      return [changeError("ZoneDiscoveryError", input.inputName)];
    if (after && breach?.code === "NotApprovedNSError")
      return targetsOf(after).map((server) => changeError("NotApprovedNSError", server));
    return breach ? [{ errorType: breach.code, message: describeProblem(breach) }] : [];
  };
}

/** The policy lets these types be dotted. In a batch, which names no zone, only labels such as `_sip._tcp` are free. */
function servesDottedHost({ name, type, zone }: PlacedEdit): boolean {
  const context = relativeName(name, zone.name).replace(/^(?:_[^.]*\.)+/, "");
  return (type === "SRV" || type === "NAPTR") && context.includes(".");
}
