import { status, type StatusObject } from "@grpc/grpc-js";
import { CheckFailure } from "@pulumi/pulumi/proto/provider_pb";
import { describeProblem, messageOf, type Problem, UserError } from "../../base/problems";
import type { Properties } from "../properties";
import type { Redactor } from "./redactor";

/** The text travels in an HTTP/2 trailer, and one that is too large stalls the call. */
const MAX_DETAILS_LENGTH = 4000;

export function toStatus(error: unknown, redactor: Redactor): Partial<StatusObject> {
  const text =
    error instanceof UserError
      ? error.message
      : `dnsform has a bug: ${(error instanceof Error && error.stack) || messageOf(error)}`;
  const details = redactor.redact(text);
  return {
    code: status.UNKNOWN,
    details: details.length > MAX_DETAILS_LENGTH ? `${details.slice(0, MAX_DETAILS_LENGTH)}...` : details,
  };
}

/**
 * The engine prints the value of a failure's property, and finds only top-level ones.
 * So a secret property, and the path within any other, are named in the reason.
 */
export function toCheckFailure(problem: Problem, inputs: Properties, redactor: Redactor): CheckFailure {
  const path = problem.place && "property" in problem.place ? problem.place.property : "";
  const [top = ""] = path.split(/[.[]/);
  const property = top in inputs.values && !inputs.secrets.has(top) ? top : "";
  const reason = describeProblem(property === path ? { ...problem, place: undefined } : problem);
  return new CheckFailure().setProperty(property).setReason(redactor.redact(reason));
}
