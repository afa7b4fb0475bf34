import { problemsOf, throwIfAny } from "../../base/problems";
import { parseZoneName } from "../../model/spelling";
import { describeSet } from "../../model/validation";
import { parseInputs } from "../../resources/inputs";
import { holdsUnknown, type Values } from "../../resources/values";
import { mayPass } from "../../resources/write-order";
import { Writer } from "../../resources/writer";
import { toOutputs } from "./attributes";
import type { PlanResponse } from "./calls";
import { setKey } from "./ledger";
import { type Findings, isUnchanged, plannedChange, replacedBy } from "./planned-change";
import { reviewPreview } from "./review";
import { plannedInputs } from "./spelling";
import { foreseeRecords, standIn } from "./stand-in";
import { type Kept, mayDisplace, type Step } from "./step";

const PREVIEW = { preview: true, timeout: 0 };

const NOT_SWEPT = {
  code: "NotSwept",
  message: 'this run leaves resources out, so manage = "all" deletes no undeclared set',
  fix: "run again without -target or -exclude",
};

type Planned = Omit<PlanResponse, "warnings">;

export async function planDelete(step: Step, prior: Values): Promise<Planned> {
  const { ledger } = step.run;
  const { handle } = step;
  const olds = hearPrior(step, prior);
  const sharers = await ledger.sharersOf(handle, () =>
    ledger.lull.wait(() => step.run.engine.cancelled.aborted),
  );
  await step.patiently(() => step.lifecycle(step.terms()).previewDelete(olds)).catch(excuse(step));
  // A saved plan carries these to a machine that lacks the notes.
  return {
    replaces: [],
    private: { planId: ledger.planId, sharers, ...ledger.bequestsOf(handle) } satisfies Kept,
  };
}

export async function planWrite(step: Step, config: Values): Promise<Planned> {
  const { resource, prior, handle, kept } = step;
  const { session, ledger } = step.run;
  const inputs = plannedInputs(resource, config, prior);
  const olds = prior && hearPrior(step, prior);
  if (!prior && kept.handle) ledger.replace(handle);
  session.program.include(handle);
  if (inputs.manage === "all" && !holdsUnknown(inputs.zone))
    ledger.declareSweeper(handle, parseZoneName(String(inputs.zone)));
  if (inputs.manage === "all" && step.run.isTargeted) await step.run.engine.warn(handle, NOT_SWEPT);

  const findings = await (holdsUnknown(inputs) ? foresee(step, inputs, olds) : examine(step, inputs, olds));
  if (prior && !findings) return { planned: prior, replaces: [], private: { handle } satisfies Kept };
  const planned = plannedChange(resource, inputs, prior, findings);
  return {
    planned,
    replaces: findings?.replaces ?? replacedBy(resource, planned, prior),
    private: {
      handle,
      planId: ledger.planId,
      twins: prior && kept.twins,
      sharers: prior && kept.sharers,
    } satisfies Kept,
  };
}

type Outcome = Findings & { readonly replaces?: readonly string[] };

/** Nothing if there is nothing to do. */
async function examine(step: Step, inputs: Values, olds: Values | undefined): Promise<Outcome | undefined> {
  const { resource, prior, handle } = step;
  const { session, ledger, isApply } = step.run;
  const place = () => resource.place(parseInputs(resource.shape.inputs, inputs), session, prior);
  if (resource.isPrerequisite)
    ledger.declarePrerequisite(handle, resource.declare(await place(), session.engine.projectDirectory));
  // The write that follows at once checks all that a preview would.
  else if (isApply && !prior && !mayDisplace(inputs)) return { backend: (await place()).backend };
  if (!olds || !prior) return preview(step, inputs, olds);

  const { changed, replaces } = await step.lifecycle().diff(olds, inputs, []);
  if (resource.isPrerequisite && replaces.length > 0) return { replaces, backend: inputs.backend };
  // An apply hears only of what changes, and the twin's delete must not be the last word.
  const hasTwins = ledger.heldBy(handle, (zone, set) => ledger.hasTwin(handle, zone, set)).length > 0;
  if (changed.length === 0 && !hasTwins && isUnchanged(resource, inputs, prior)) return undefined;
  return { ...(await preview(step, inputs, olds)), replaces: [] };
}

async function preview(step: Step, inputs: Values, olds: Values | undefined): Promise<Findings> {
  const terms = step.terms(inputs);
  const lifecycle = step.lifecycle(terms);
  const attempt = () =>
    step
      .patiently(async () =>
        olds
          ? lifecycle.update(olds, inputs, [], PREVIEW)
          : (await lifecycle.create(inputs, PREVIEW)).outputs,
      )
      .catch(excuse(step));
  let outputs = await attempt();
  // Another alias of the provider is another process, and tells of its sets only by marking them in the store.
  if (inputs.manage === "all" && terms.overwritten().length > 0) {
    const { ledger, engine } = step.run;
    await ledger.lull.wait(() => engine.cancelled.aborted || terms.overwritten().length === 0);
    engine.takeWarnings(step.handle);
    outputs = await attempt();
  }
  return { backend: outputs?.backend, displaced: await reviewPreview(step, terms, mayDisplace(inputs)) };
}

/** For inputs that are not all known. */
async function foresee(step: Step, inputs: Values, olds: Values | undefined): Promise<Outcome> {
  const { resource, handle, prior } = step;
  const { session } = step.run;
  if (resource.isPrerequisite) session.preview.incomplete = true;
  const records = resource.foreseeSets && (await foreseeRecords(inputs, prior, session));
  if (!records) return {};
  const whole = records.items.filter(({ item }) => (item.exclusive ?? true) === true).map(({ ref }) => ref);
  const owner = new Writer(handle, session).ownerOf({ owner: handle, claimedAt: Date.now() });
  session.program.foresee(handle, records.zone, whole, owner);
  if (records.isComplete) session.stack.settle(handle);
  if (!inputs.records && !mayDisplace(inputs)) return {};
  // The server or the zone may be yet to be made.
  const known = await standIn(inputs, records, session).catch((error: unknown) => void problemsOf(error));
  return known ? { displaced: (await preview(step, known, olds)).displaced } : {};
}

/** Terraform may name a resource only after another has been planned to delete its set. */
function hearPrior({ resource, handle, run: { ledger } }: Step, prior: Values): Values {
  const olds = toOutputs(resource, prior);
  ledger.hear(resource, handle, olds);
  const swept =
    ledger.displaced.size > 0
      ? ledger.heldBy(handle, (...held) => ledger.displaced.has(setKey(...held)))
      : [];
  throwIfAny(
    swept.map(({ set }) => ({
      code: "TakenForNobodys",
      message: `${describeSet(set)} is this resource's, but one that was planned earlier took it for nobody's`,
      fix: "run terraform plan again; where each run has a new store and folder, list the set in the other's ignore",
    })),
  );
  return olds;
}

/** What another resource's write may do away with is only a warning yet. */
function excuse({ handle, run }: Step) {
  return async (error: unknown): Promise<undefined> => {
    const problems = problemsOf(error);
    if (!problems.every(mayPass)) throw error;
    for (const problem of problems) await run.engine.warn(handle, problem);
  };
}
