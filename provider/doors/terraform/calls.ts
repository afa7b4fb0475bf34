import type { Problem } from "../../base/problems";
import type { Values } from "../../resources/values";

export interface Surroundings {
  /** Terraform's working directory. */
  readonly directory: string;
  readonly cancelled: AbortSignal;
  /** Terraform names only some of its resources, as with `-target`. */
  readonly isTargeted?: boolean;
}

/** Without `prior` it is a create, and without `proposed` a destroy. */
export interface PlanRequest {
  readonly prior?: Values;
  readonly proposed?: Values;
  readonly config?: Values;
  readonly private?: unknown;
}

export interface PlanResponse {
  readonly planned?: Values;
  /** The top-level attributes whose change replaces the resource. */
  readonly replaces: readonly string[];
  readonly private?: unknown;
  readonly warnings: readonly Problem[];
}

export interface ApplyRequest {
  readonly prior?: Values;
  readonly planned?: Values;
  readonly config?: Values;
  readonly private?: unknown;
}

/** Without `state` the resource does not exist. */
export interface StateResponse {
  readonly state?: Values;
  readonly private?: unknown;
  readonly warnings: readonly Problem[];
}

export interface ApplyResponse extends StateResponse {
  readonly problems: readonly Problem[];
}

/** A configured provider. A `kind` is a shape's name. All but `apply` throw their problems as a `UserError`. */
export interface Provider {
  plan(kind: string, request: PlanRequest): Promise<PlanResponse>;
  apply(kind: string, request: ApplyRequest): Promise<ApplyResponse>;
  read(kind: string, state: Values, kept: unknown): Promise<StateResponse>;
  import(kind: string, id: string): Promise<StateResponse>;
  call(functionName: string, args: Values): Promise<Values>;
  close(): Promise<void>;
}
