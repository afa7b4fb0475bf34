import { Metadata, status, type StatusObject } from "@grpc/grpc-js";
import { CheckFailure, type ErrorResourceInitFailed } from "@pulumi/pulumi/proto/provider_pb";
import { Status } from "@pulumi/pulumi/proto/status_pb";
import { Any } from "google-protobuf/google/protobuf/any_pb";
import { describeProblem, messageOf, type Problem, UserError } from "../../../base/problems";
import type { Redactor } from "../../../resources/redactor";
import type { Properties } from "./marshal";

/** The text travels in an HTTP/2 trailer, and one that is too large stalls the call. */
const MAX_DETAILS_LENGTH = 4000;
const MAX_TRAILER_BYTES = 40_000;

export class InitFailure extends UserError {
  constructor(
    problems: readonly Problem[],
    readonly failure: ErrorResourceInitFailed,
  ) {
    super(problems);
  }
}

export function toStatus(error: unknown, redactor: Redactor): Partial<StatusObject> {
  const text =
    error instanceof UserError
      ? error.message
      : `dnsform has a bug: ${(error instanceof Error && error.stack) || messageOf(error)}`;
  const whole = redactor.redact(text);
  const details = whole.length > MAX_DETAILS_LENGTH ? `${whole.slice(0, MAX_DETAILS_LENGTH)}...` : whole;
  return {
    code: status.UNKNOWN,
    details,
    metadata: error instanceof InitFailure ? keepingState(error, details) : undefined,
  };
}

/** Has the engine keep the resource, and update it in the next run. Where it is too large, the store's marks do that. */
function keepingState({ failure }: InitFailure, reason: string): Metadata | undefined {
  const detail = new Any();
  detail.pack(failure.setReasonsList([reason]).serializeBinary(), "pulumirpc.ErrorResourceInitFailed");
  const bytes = new Status()
    .setCode(status.UNKNOWN)
    .setMessage(reason)
    .setDetailsList([detail])
    .serializeBinary();
  if (bytes.length > MAX_TRAILER_BYTES) return undefined;
  const metadata = new Metadata();
  metadata.set("grpc-status-details-bin", Buffer.from(bytes));
  return metadata;
}

/**
 * The engine prints the value of a failure's property, and finds only top-level ones.
 * So a secret property, a list of records, and the path within any other, are named in the reason.
 */
export function toCheckFailure(problem: Problem, inputs: Properties, redactor: Redactor): CheckFailure {
  const path = problem.place && "property" in problem.place ? problem.place.property : "";
  const [top = ""] = path.split(/[.[]/);
  const printable = top in inputs.values && !inputs.secrets.has(top) && top !== "records";
  const property = printable ? top : "";
  const reason = describeProblem(property === path ? { ...problem, place: undefined } : problem);
  return new CheckFailure().setProperty(property).setReason(redactor.redact(reason));
}
