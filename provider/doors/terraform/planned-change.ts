import { isDeepStrictEqual } from "node:util";
import { UNKNOWN } from "../../resources/engine";
import { holdsUnknown, isContainer, pick, type Values } from "../../resources/values";
import { defined, inputsIn, markOf } from "./attributes";
import { computedOf } from "./computed";
import type { Kind } from "./kinds";

/** What a preview has found out. */
export interface Findings {
  readonly backend?: unknown;
  readonly displaced?: readonly string[];
}

/** The attributes of a create or an update. Terraform plans again as it applies, and none that is known may differ then. */
export function plannedChange(
  resource: Kind,
  inputs: Values,
  prior: Values | undefined,
  { backend = foreseeBackend(inputs, prior), displaced = [] }: Findings = {},
): Values {
  const placed: Values = { ...inputs, backend };
  const keepsId = prior && changedIdentity(resource, placed, prior).length === 0;
  const computed: Values = {
    ...placed,
    id: keepsId ? prior.id : holdsUnknown(inputs) ? UNKNOWN : resource.id(inputs),
    fqdn: resource.foresee?.(inputs).fqdn,
    ptrs: !prior || mayHavePtrs(inputs, prior) ? UNKNOWN : undefined,
    undeclared: [],
    displaced,
    mark: UNKNOWN,
  };
  return defined({ ...inputs, ...pick(computed, Object.keys(computedOf(resource.shape))) });
}

/** Others refer to a group or a zone by its identity, so only those are replaced. All else changes in place, with no gap. */
export function replacedBy(resource: Kind, planned: Values, prior: Values | undefined): string[] {
  return prior && resource.isPrerequisite ? changedIdentity(resource, planned, prior) : [];
}

export function isUnchanged(resource: Kind, inputs: Values, prior: Values): boolean {
  return isDeepStrictEqual(defined({ backend: prior.backend, ...inputs }), inputsIn(resource, prior));
}

function changedIdentity({ identity }: Kind, planned: Values, prior: Values): string[] {
  return identity.filter((key) => !isDeepStrictEqual(planned[key], prior[key]));
}

function foreseeBackend(inputs: Values, prior: Values | undefined): unknown {
  const placeOf = ({ zone, name, connection }: Values) => [zone ?? name, !!connection];
  const stays = prior && isDeepStrictEqual(placeOf(inputs), placeOf(prior));
  return inputs.backend ?? (stays ? prior.backend : UNKNOWN);
}

function mayHavePtrs(inputs: Values, prior: Values): boolean {
  const items = [inputs, inputs.records].flat();
  const asks = items.some((item) => item === UNKNOWN || (isContainer(item) && item.ptr));
  return asks || !!prior.ptrs || !!markOf(prior).zonePtr;
}
