import { UserError } from "../../base/problems";
import { refOfDescribed } from "../../resources/recall";
import { zoneRefOf } from "../../resources/kinds/resource";
import type { Values } from "../../resources/values";
import { defined, fromOutputs, inputsIn, markOf, toOutputs } from "./attributes";
import type { StateResponse } from "./calls";
import { computedOf } from "./computed";
import { withoutDefaults } from "./spelling";
import type { Kept, Step } from "./step";

type Found = Omit<StateResponse, "warnings">;

export async function refresh(step: Step, prior: Values): Promise<Found> {
  const { resource, handle } = step;
  const { session, engine, ledger, isTargeted } = step.run;
  // Terraform reads what it has just imported. That must mark nothing, since the import may only be planned.
  const state = session.importing.has(handle) ? prior : await ledger.lull.during(() => reread(step, prior));
  if (!state) return {};
  ledger.hear(resource, handle, toOutputs(resource, state));
  const twins = ledger.heldBy(handle, (zone, set) => ledger.hasTwin(handle, zone, set)).map(({ key }) => key);
  const sharers = await ledger.sharersOf(handle, () => ledger.lull.afterReads());
  const kept = twins.length + sharers.length > 0 ? ({ twins, sharers } satisfies Kept) : undefined;
  if (!Array.isArray(state.undeclared)) return { state, private: kept };

  const [zone, found] = [viewOf(state), isTargeted ? [] : (state.undeclared as string[])];
  const isStray = (text: string) => !ledger.isHeld(zone, refOfDescribed(text));
  await ledger.lull.wait(() => engine.cancelled.aborted || !found.some(isStray));
  return { state: { ...state, undeclared: found.filter(isStray) }, private: kept };
}

async function reread(step: Step, prior: Values): Promise<Values | undefined> {
  const { resource } = step;
  const { session, engine } = step.run;
  const mark = markOf(prior);
  const hasRecords = !!resource.foreseeSets;
  // The store keeps a zone at a new address apart, so there it has seen neither the zone nor its rules.
  if (mark.servers !== engine.servers && !hasRecords) mark.claimedAt++;
  // The apply may not hear of the zone's resource.
  if (hasRecords) mark.zonePtr = session.program.ptrDefaultOf(viewOf(prior)) ?? mark.zonePtr;
  const found = await step.lifecycle().read("", toOutputs(resource, prior, mark), inputsIn(resource, prior));
  const { id, displaced } = prior;
  return found && defined({ ...found.inputs, ...fromOutputs(found.outputs, engine.servers), id, displaced });
}

export async function importResource(step: Step, id: string): Promise<Found> {
  const { resource, run } = step;
  const found = await step.lifecycle().read(id, {}, {});
  if (!found)
    throw new UserError({ code: "NotFound", message: `there is no "${id}" to import`, fix: "check the ID" });
  const displaced = "displaced" in computedOf(resource.shape) ? [] : undefined;
  const computed = { ...fromOutputs(found.outputs, run.engine.servers), id: found.id, displaced };
  return { state: defined({ ...withoutDefaults(resource, found.inputs), ...computed }) };
}

function viewOf({ zone, backend }: Values) {
  return zoneRefOf({ zone: String(zone), backend: String(backend) });
}
