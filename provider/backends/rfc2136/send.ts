import { type Problem, problemsOf, type UserError } from "../../base/problems";
import { NoReply, Unreachable } from "../../dns/connection";
import { SignatureRejected } from "../../dns/tsig";
import { updateRequest } from "../../dns/update";
import { WriteError } from "../kit";
import { ACL_REFUSAL, isAclRefusal } from "./acl-refusal";
import type { UpdateSections } from "./compose";
import type { RemoteZone } from "./remote-zone";

export interface Delivery {
  readonly rcode: string;
  /** Why a first copy got no reply, if one did not. It may have been applied, whatever the second was told. */
  readonly lost?: NoReply;
  /** Why the reply cannot be verified, if it cannot. Its code is then only a hint. */
  readonly flaw?: UserError;
}

/** Sends an update, and once more if no reply comes. Its prerequisites keep it from being applied twice. */
export async function send(
  zone: RemoteZone,
  { prerequisites, updates, encoded }: UpdateSections,
): Promise<Delivery> {
  const request = { ...updateRequest(zone.name, prerequisites, updates), encoded };
  const client = zone.primary();
  let lost: NoReply | undefined;
  for (;;) {
    try {
      const { rcode, flaw } = await client.write(request);
      return { rcode, lost, flaw };
    } catch (error) {
      if (await isAclRefusal(error, client, zone.name)) return { rcode: ACL_REFUSAL, lost };
      if (lost) throw unknownOutcome(zone, problemsOf(error));
      if (error instanceof Unreachable || error instanceof SignatureRejected) {
        throw new WriteError("notApplied", error.problems);
      }
      if (!(error instanceof NoReply)) throw unknownOutcome(zone, problemsOf(error));
      lost = error;
    }
  }
}

export function unknownOutcome(zone: RemoteZone, problems: readonly Problem[]): WriteError {
  const doubt = `an update of ${zone.name} may or may not have been applied`;
  return new WriteError(
    "unknown",
    problems.map((problem) => ({ ...problem, message: `${doubt}: ${problem.message}` })),
  );
}
