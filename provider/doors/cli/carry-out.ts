import { type Problem, throwIfAny, UserError } from "../../base/problems";
import type { BatchReport, Planned, Service } from "../../core/service";
import { lackingConsent, objectionsTo, type Plan } from "../../planner/plan";
import type { Manifest } from "../../project/load";
import { appliedLine, failureLines } from "./formats/outcome";
import { textPlan } from "./formats/text";
import { isEmpty, zonesIn } from "./formats/view";
import { EXIT, type ExitStatus, type RunOptions } from "./options";
import { showPlan } from "./show";
import type { Terminal } from "./terminal";
import type { AskOptions } from "./verification";

export interface ApplyOptions extends RunOptions, AskOptions {
  readonly yes?: boolean;
  readonly keepGoing?: boolean;
}

/** Shows a plan, asks, applies it, and says how that went. */
export async function carryOut(
  service: Service,
  { plan, run }: Planned,
  manifest: Manifest,
  options: ApplyOptions,
  terminal: Terminal,
): Promise<ExitStatus> {
  await approve({ plan, run }, options, terminal);
  // An empty plan is applied too: the store may still have to learn who owns what.
  if (!(await tellOutcome(service, plan, await service.apply(plan, run), manifest, options, terminal)))
    return EXIT.error;
  if (options.wait === undefined) return EXIT.fine;
  return (await import("./verification")).awaitChanges(plan, service, manifest, options, terminal);
}

/** Shows a plan, and throws unless it may be applied and the user agrees. `passedOver` are errors that stop nothing. */
export async function approve(
  { plan, run }: Planned,
  options: ApplyOptions,
  terminal: Terminal,
  passedOver: readonly Problem[] = [],
): Promise<void> {
  // What `plan` only warns of stops an apply, before anybody is asked.
  const refusedCodes = new Set(lackingConsent(plan.cautions, run).map(({ code }) => code));
  const warnings = plan.warnings.filter(({ code }) => !refusedCodes.has(code));
  await showPlan(
    { ...plan, warnings, refusals: [...plan.refusals, ...passedOver] },
    "plan",
    options.format,
    terminal,
  );
  throwIfAny(objectionsTo(plan, run));
  if (!options.yes && !isEmpty(plan)) await getApproval(plan, options, terminal);
}

/** Prints and announces how a batch went, and says whether it is complete. */
export async function tellOutcome(
  service: Service,
  plan: Plan,
  report: BatchReport,
  { notify }: Manifest,
  { format, keepGoing }: ApplyOptions,
  terminal: Terminal,
): Promise<boolean> {
  if (notify && report.id) await (await import("./notices")).announceBatch(plan, report, notify, terminal);
  const scope = keepGoing ? scopeOf(plan) : undefined;
  if (report.status !== "Complete") {
    await terminal.err.print(failureLines(report, terminal.err.colors, scope));
    return false;
  }
  const output = format === "text" ? terminal.out : terminal.err;
  const done = report.id !== undefined || plan.governance.length === 0;
  if (!isEmpty(plan))
    await output.print([
      done ? appliedLine(plan, report, output.colors, scope) : "All of it was already in place.",
    ]);
  await output.print(await assignedServerLines(plan, service));
  return true;
}

function scopeOf(plan: Plan): string {
  const [only, another] = plan.zones;
  return only && !another && !plan.governance.some(({ kind }) => kind === "group")
    ? only.zone.name
    : zonesIn(plan);
}

/** A new zone answers nobody until its parent names these. */
async function assignedServerLines({ zones }: Plan, service: Service): Promise<string[]> {
  const lines: string[] = [];
  for (const { zone } of zones.filter(({ missing }) => missing)) {
    const { assignedServers, isPrivate } = (await service.hostedZone(zone)) ?? {};
    if (assignedServers && !isPrivate)
      lines.push(`${zone.name} was assigned the name servers ${assignedServers.join(" ")}`);
  }
  return lines;
}

async function getApproval(plan: Plan, { format }: ApplyOptions, terminal: Terminal): Promise<void> {
  const { out, err } = terminal;
  if (!terminal.interactive) {
    const message = "there is no terminal to ask for approval on, so nothing was changed";
    throw new UserError({ code: "ApprovalNeeded", message, fix: "pass --yes to apply without asking" });
  }
  const unseen = format !== "text" || !out.stream.isTTY;
  if (unseen) await err.print(textPlan(plan, { purpose: "plan", colors: err.colors }));
  if (await terminal.confirm("Apply these changes?")) return;
  throw new UserError({ code: "NotApproved", message: "the plan was not approved, so nothing was changed" });
}
