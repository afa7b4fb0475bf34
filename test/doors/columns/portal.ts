import { parseName } from "../../../provider/dns/name";
import { recordSetId } from "../../../provider/server/records/ids";
import { poll } from "../../support/poll";
import { portalSession } from "../../support/portal-session";
import { absolute, ttlOf, valuesOf, writes } from "../sets";
import { codeOf } from "../wording";
import { applied, type Door, NO_PTRS, NO_SHARES, refused, WHOLE_SETS } from "./door";
import { zonePath } from "./rest-set";

const sessions = new Map();

/** One for each user of each world. */
function sessionOf({ url, operate }, user) {
  const key = `${url} ${user}`;
  const signIn = async () =>
    portalSession(
      JSON.parse(await operate({}, "user", "login", user, "--url", url, "--format", "json")).link,
    );
  if (!sessions.has(key)) sessions.set(key, signIn());
  return sessions.get(key);
}

/** The records tab: a plan, and then the change with that plan's digest. */
export const portal: Door = {
  name: "portal",
  profile: "restSet",
  limits: {
    ...NO_PTRS,
    ...NO_SHARES,
    ...WHOLE_SETS,
    "a form holds one set": ({ edits }) => edits.length > 1,
  },
  async send(cell) {
    const { world, user, zone, edits } = cell;
    const [edit] = edits;
    const { action: kind, name, type } = edit;
    const zoneId = (await zonePath(cell)).split("/").at(-1);
    const setId = recordSetId(zoneId, { name: parseName(absolute(name, zone)), type });
    const data = writes(edit) && {
      ttl: ttlOf(edit),
      records: valuesOf(edit).map((value) => [value]),
      ownerGroupId: world.groupId(edit.ownerGroup),
    };
    const intent = { kind, name, type, setId, ...data };

    const session = await sessionOf(world, user);
    let shown = "";
    const call = async (procedure, input) => {
      const answer = await session(procedure, { zoneId, ...input });
      shown += JSON.stringify(answer);
      return answer;
    };
    const refusal = (reasons) =>
      refused(
        reasons.map(({ code }) => code),
        shown,
      );
    const { result: plan, reasons = plan.refusals } = await call("planSetChange", { intent });
    if (reasons.length > 0) return refusal(reasons);

    await cell.meanwhile();
    const sent = await call("sendSetChange", { intent, digest: plan.digest });
    if (sent.reasons) return refusal(sent.reasons);
    const { status, message } = await poll(async () => {
      const { result } = await call("setChangeStatus", sent.result);
      return result.status !== "Pending" && result;
    });
    return status === "Complete" ? applied(shown) : refused(message.split("\n").map(codeOf), shown);
  },
};
