import { z } from "zod";
import { UserError } from "../../base/problems";
import type { Handle } from "../../resources/engine";
import { Lifecycle } from "../../resources/lifecycle";
import type { Session } from "../../resources/session";
import type { Values } from "../../resources/values";
import { markOf } from "./attributes";
import type { TerraformEngine } from "./engine";
import type { Kind } from "./kinds";
import type { Ledger } from "./ledger";
import type { Holder } from "./notes";
import type { OtherWrites } from "./other-writes";
import { type Agreed, Terms } from "./terms";

/** The refusals that may only mean that Terraform has yet to name the set's resource. */
const MAY_BE_OURS = ["RecordAlreadyExists", "CnameIsNotUniqueError", "OwnedByAnother", "Conflict"];

/**
 * A refresh's private data reach the apply of an update, by way of the plan that Terraform makes again there. The first
 * plan's reach only a delete, and the create that Terraform plans at once if it replaces the resource.
 */
const keptSchema = z.object({
  handle: z.string().optional(),
  planId: z.string().optional(),
  handedOver: z.array(z.string()).optional(),
  sharers: z.array(z.custom<Holder>()).optional(),
  twins: z.array(z.string()).optional(),
});

export type Kept = z.output<typeof keptSchema>;

export interface Run {
  readonly session: Session;
  readonly engine: TerraformEngine;
  readonly ledger: Ledger;
  readonly otherWrites: OtherWrites;
  /** Then a set that seems to be nobody's may belong to a resource that is left out. */
  readonly isTargeted: boolean;
  /** Known from the first write on. Until then, the plans of an apply look like any other. */
  isApply: boolean;
}

/** One call of Terraform's about one resource. */
export class Step {
  readonly handle: Handle;
  readonly kept: Kept;

  constructor(
    readonly run: Run,
    readonly resource: Kind,
    readonly prior?: Values,
    kept?: unknown,
  ) {
    this.kept = keptSchema.safeParse(kept).data ?? {};
    this.handle = prior ? markOf(prior).owner : (this.kept.handle ?? run.engine.newHandle());
    run.engine.introduce(this.handle, resource.shape.name);
  }

  lifecycle(terms?: Terms): Lifecycle<Values> {
    return new Lifecycle(this.resource, this.handle, this.run.session, terms);
  }

  /** Without `inputs`, those of a delete. */
  terms(inputs?: Values, displaced?: Agreed["displaced"]): Terms {
    const { prior, kept, run } = this;
    const noted = run.ledger.notedOf(this.handle, inputs ? undefined : (kept.planId ?? ""));
    const sweepsAsBefore =
      prior?.manage === "all" && JSON.stringify(inputs?.ignore) === JSON.stringify(prior.ignore);
    const isInSameView =
      inputs?.zone === prior?.zone && (inputs?.backend ?? prior?.backend) === prior?.backend;
    // The refresh knew of resources that an apply never hears of.
    const strays = sweepsAsBefore && isInSameView ? (prior.undeclared as string[]) : undefined;
    return new Terms(run.ledger, {
      handedOver: [...(noted?.handedOver ?? []), ...(kept.handedOver ?? [])],
      twins: [...(noted?.twins ?? []), ...(kept.twins ?? [])],
      strays: run.isTargeted && inputs?.manage === "all" ? [] : strays,
      displaced,
    });
  }

  /** Tries again for as long as Terraform names more of the state. A refused attempt has written nothing. */
  async patiently<Result>(attempt: () => Promise<Result>): Promise<Result> {
    const { ledger, engine } = this.run;
    for (;;) {
      const before = ledger.news;
      try {
        return await attempt();
      } catch (error) {
        const isPlain = error instanceof UserError && error.constructor === UserError;
        if (!isPlain || !MAY_BE_OURS.some((code) => error.has(code))) throw error;
        await ledger.lull.wait(() => engine.cancelled.aborted);
        if (ledger.news === before || engine.cancelled.aborted) throw error;
        engine.takeWarnings(this.handle);
      }
    }
  }
}

/** Whether the inputs let the resource touch what no resource here holds. */
export function mayDisplace({ overwrite, manage, manageAcl }: Values): boolean {
  return overwrite === true || manage === "all" || manageAcl === "all";
}
