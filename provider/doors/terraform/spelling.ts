import { unlessInvalid } from "../../base/problems";
import { DEFAULT_TTL } from "../../model/spelling";
import { UNKNOWN } from "../../resources/engine";
import { parseInputs } from "../../resources/inputs";
import { changedKeys, holdsUnknown, pick, type Values } from "../../resources/values";
import { defined, inputsIn } from "./attributes";
import type { Kind } from "./kinds";

/**
 * The inputs to plan: the configuration's, but the state's wherever those mean the same. Each is judged alone, so that
 * the choice stands when Terraform plans again with more values known.
 */
export function plannedInputs(resource: Kind, config: Values, prior: Values | undefined): Values {
  const wanted = withDefaultTtl(resource, inputsIn(resource, config));
  if (!prior) return wanted;
  const olds = inputsIn(resource, prior);
  const differing = changedKeys(olds, wanted).filter((key) => key !== "backend");
  // Terraform takes the state's value only in place of another value.
  const respelled = differing.filter(
    (key) =>
      key in olds &&
      key in wanted &&
      !holdsUnknown(wanted[key]) &&
      meanTheSame(resource, olds, { ...olds, [key]: wanted[key] }),
  );
  const kept = { ...wanted, ...pick(olds, respelled) };
  // What means the same beside the old inputs may not beside the new, as a name does not in another zone.
  const mayMislead = respelled.length > 0 && differing.length > 1 && !holdsUnknown(wanted);
  return mayMislead && !meanTheSame(resource, kept, wanted) ? wanted : kept;
}

/** Leaves out of an import what says no more than its absence, as a configuration would. */
export function withoutDefaults(resource: Kind, found: Values): Values {
  return Object.keys(found)
    .filter((key) => !(key in resource.shape.computed))
    .reduce((kept, key) => {
      const fewer = defined({ ...kept, [key]: undefined });
      return meanTheSame(resource, kept, fewer) ? fewer : kept;
    }, defined(found));
}

/** A routed or proxied set has no TTL of its own to show. */
function withDefaultTtl({ shape }: Kind, inputs: Values): Values {
  if (!("ttl" in shape.computed) || "ttl" in inputs) return inputs;
  const options = [inputs.routing, inputs.proxied, inputs.autoTtl];
  if (options.includes(UNKNOWN)) return { ...inputs, ttl: UNKNOWN };
  return options.some(Boolean) ? inputs : { ...inputs, ttl: DEFAULT_TTL };
}

function meanTheSame(resource: Kind, olds: Values, news: Values): boolean {
  const parse = (values: Values) => parseInputs(resource.shape.inputs, values);
  return unlessInvalid(() => resource.changes(parse(olds), parse(news)).length === 0) ?? false;
}
