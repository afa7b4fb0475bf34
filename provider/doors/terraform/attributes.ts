import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import { UserError } from "../../base/problems";
import { UNKNOWN } from "../../resources/engine";
import { parseInputs } from "../../resources/inputs";
import { MARK } from "../../resources/state";
import { mapValues, pick, type Values } from "../../resources/values";
import type { Kind } from "./kinds";

// Terraform's attributes hold the inputs as the user spelt them. The life cycle's outputs are made from those and from
// `mark`. That is an attribute, since Terraform withholds a tainted resource's private data from its delete.

export const UNKNOWN_STATE_FIX =
  "upgrade dnsform, or remove the resource with terraform state rm and import it";

const markSchema = z.looseObject({
  owner: z.string(),
  claimedAt: z.number(),
  /** A digest of the addresses that the provider had. */
  servers: z.string(),
  /** The PTRs, where the plan had promised that the attribute would list others. */
  ptrs: z.array(z.unknown()).optional(),
});

export type Mark = z.output<typeof markSchema>;

export function markOf({ mark }: Values): Mark {
  try {
    return markSchema.parse(JSON.parse(Buffer.from(String(mark), "base64url").toString()));
  } catch {
    const message = "the mark in the resource's state is not one that this version of dnsform reads";
    throw new UserError({ code: "UnknownStateFormat", message, fix: UNKNOWN_STATE_FIX });
  }
}

export function inputsIn({ shape }: Kind, attributes: Values): Values {
  return defined(pick(attributes, Object.keys(shape.inputs.shape)));
}

export function toOutputs(resource: Kind, attributes: Values, mark = markOf(attributes)): Values {
  const inputs = inputsIn(resource, attributes);
  const computed = resource.computed?.(parseInputs(resource.shape.inputs, inputs));
  const { ptrs = attributes.ptrs } = mark;
  return { ...inputs, ...computed, ptrs, undeclared: attributes.undeclared, [MARK]: mark };
}

/** The computed attributes that come from outputs. */
export function fromOutputs(outputs: Values, servers: string, ptrs?: unknown): Values {
  const mark = JSON.stringify({ ...(outputs[MARK] as object), servers, ptrs });
  const shown = pick(outputs, ["backend", "fqdn", "ptrs", "undeclared"]);
  return { ...shown, mark: Buffer.from(mark).toString("base64url") };
}

/** Terraform lets an apply fill in only what the plan left unknown. */
export function asPlanned(planned: Values, outputs: Values, servers: string): Values {
  const isShown = planned.ptrs === UNKNOWN || isDeepStrictEqual(planned.ptrs, outputs.ptrs);
  const found = fromOutputs(outputs, servers, isShown ? undefined : (outputs.ptrs ?? []));
  const unknown = Object.keys(planned).filter((key) => planned[key] === UNKNOWN);
  return defined({ ...planned, ...pick(found, unknown) });
}

export function defined(values: Values): Values {
  return mapValues(values, (value) => value);
}
