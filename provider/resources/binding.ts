import type { Plan } from "../planner/plan";
import type { ResourceRun } from "./writer";

/** Holds one resource's step to a plan that the user has approved, for an engine that keeps such plans. */
export interface Binding {
  /** The run, as far as the plan allows it. */
  limit(run: ResourceRun): ResourceRun;
  /** Sees what a preview has found. It refuses by throwing. */
  show(plan: Plan): void;
  /** Likewise what is about to be written, under the zones' locks. */
  approve(plan: Plan): void;
}
