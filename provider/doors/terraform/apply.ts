import type { Values } from "../../resources/values";
import { asPlanned, inputsIn, toOutputs } from "./attributes";
import { mayDisplace, type Step } from "./step";
import { UNKNOWN } from "../../resources/engine";

const WRITE = { preview: false, timeout: 0 };

export async function applyDelete(step: Step, prior: Values): Promise<undefined> {
  const olds = toOutputs(step.resource, prior);
  step.run.ledger.hear(step.resource, step.handle, olds);
  for (const sharer of step.kept.sharers ?? []) step.run.ledger.hearOf(sharer);
  if (!step.resource.isPrerequisite && !step.run.ledger.hasNotesOf(step.kept.planId)) {
    // Its heir may take the name meanwhile.
    step.run.session.stack.settle(step.handle);
    await step.run.otherWrites.hearOut();
  }
  await step.patiently(() => step.lifecycle(step.terms()).delete(olds, WRITE.timeout));
}

export async function applyWrite(step: Step, planned: Values): Promise<Values> {
  const { resource, prior, run } = step;
  const inputs = inputsIn(resource, {
    ...planned,
    backend: planned.backend === UNKNOWN ? undefined : planned.backend,
  });
  // The notes are the better word: after `-refresh=false`, these come from an earlier run.
  if (!run.ledger.hasNotes) for (const sharer of step.kept.sharers ?? []) run.ledger.hearOf(sharer);
  const displaced = mayDisplace(inputs) ? (planned.displaced as string[]) : undefined;
  const lifecycle = step.lifecycle(step.terms(inputs, displaced));
  const outputs = await step.patiently(async () =>
    prior
      ? lifecycle.update(toOutputs(resource, prior), inputs, [], WRITE)
      : (await lifecycle.create(inputs, WRITE)).outputs,
  );
  return asPlanned(planned, outputs, run.engine.servers);
}
