import { EventEmitter, once } from "node:events";
import { type Problem, problemsOf, throwIfAny, UserError } from "../base/problems";
import type { Run } from "../core/service";
import { isWithin } from "../dns/name";
import { aliasesIn, targetsOf } from "../dns/rdata";
import { ALIAS_TYPES } from "../dns/types/alias";
import type { Declarations } from "../model/declarations";
import { objectionsTo, type Plan } from "../planner/plan";

/** How long a refused write waits with no other write under way, for the program to register more. */
const IDLE_MS = 2000;
const MISSING_ADDRESS = "NameServerWithoutAddress";
const MAY_PASS = [MISSING_ADDRESS, "UpdateRefused", "DsWithoutNs", "NotReadBack", "InvalidChangeBatch"];

/**
 * An engine writes resources in no particular order. But BIND refuses an MX or NS whose target in the zone has no
 * address, Route 53 refuses an alias without its target, and a DS must come after its NS and go before it. So a refused
 * write is tried again once another resource has done what it lacked.
 */
export class WriteOrder {
  readonly #done = new Set<string>();
  readonly #events = new EventEmitter().setMaxListeners(0);
  #underWay = 0;

  async run<Result>(run: Run, write: () => Promise<Result>): Promise<Result> {
    const { needs, does } = stepsOf(run);
    for (;;) {
      const awaited = needs.filter((step) => !this.#done.has(step));
      try {
        return await this.#attempt(does, write);
      } catch (error) {
        const refused = error instanceof UserError && error.problems.some(mayPass);
        if (!refused || awaited.length === 0 || !(await this.#anyDone(awaited))) throw error;
      }
    }
  }

  async #attempt<Result>(steps: readonly string[], write: () => Promise<Result>): Promise<Result> {
    this.#underWay++;
    try {
      const result = await write();
      for (const step of steps) this.#done.add(step);
      return result;
    } finally {
      this.#underWay--;
      this.#events.emit("ended");
    }
  }

  async #anyDone(steps: readonly string[]): Promise<boolean> {
    while (!steps.some((step) => this.#done.has(step))) {
      const signal = AbortSignal.timeout(IDLE_MS);
      const ended = await once(this.#events, "ended", { signal }).catch(() => false);
      if (!ended && this.#underWay === 0) return false;
    }
    return true;
  }
}

/** Whether another resource's write may do away with the problem. */
export function mayPass({ code }: Problem): boolean {
  return MAY_PASS.includes(code);
}

/** A preview writes nothing, so a name server's address may be missing only because another resource holds it. */
export function excuseMissingAddress(error: unknown): undefined {
  throwIfAny(problemsOf(error).filter(({ code }) => code !== MISSING_ADDRESS));
}

/** What would stop the previewed run. The NS of a new DS may likewise be another resource's. */
export function foreseenObjections(plan: Plan, run: Run) {
  const dropsNs = plan.zones.some(({ changes }) =>
    changes.some(({ type, after }) => type === "NS" && !after),
  );
  return objectionsTo(plan, run).filter(({ code }) => code !== "DsWithoutNs" || dropsNs);
}

/** The steps of other resources that a run may have to wait for, and those that it takes itself. */
function stepsOf({ declared, previous }: Run) {
  const [needs, does]: [string[], string[]] = [[], []];
  for (const { zone, sets } of declared.records) {
    for (const set of sets) {
      const { name, type } = set;
      if (type === "A" || type === "AAAA") does.push(`address ${name}`);
      if (type === "NS") does.push(`delegate ${name}`);
      if (type === "DS") needs.push(`delegate ${name}`);
      if (ALIAS_TYPES.includes(type)) does.push(`${type} ${name}`);
      for (const { target } of aliasesIn(set))
        if (isWithin(target, zone.name)) needs.push(`${type} ${target}`);
      const servers = type === "MX" || type === "NS" ? targetsOf(set) : [];
      for (const server of servers) if (isWithin(server, zone.name)) needs.push(`address ${server}`);
    }
  }
  for (const { name, type } of dropped(declared, previous)) {
    if (type === "DS") does.push(`unsign ${name}`);
    if (type === "NS") needs.push(`unsign ${name}`);
  }
  return { needs, does };
}

function dropped({ records }: Declarations, previous: Declarations | undefined) {
  const former = previous?.records.flatMap(({ sets }) => [...sets]) ?? [];
  return former.filter((set) => !records.some(({ sets }) => sets.has(set)));
}
