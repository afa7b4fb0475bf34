import { z } from "zod";
import type { Shape } from "../../resources/shapes";

const id = z.string().describe("What `terraform import` takes to find the resource.");
const mark = z.string().describe("dnsform's own note of who wrote the resource, and when.");
const displaced = z
  .array(z.string())
  .describe("What the resource's latest change deletes or takes over, though no resource here made it.");

/** The inputs that let a resource touch what is not its own. */
const DISPLACING = ["overwrite", "manageAcl"];

/** A resource's computed attributes: those of its shape, and those that only Terraform needs. */
export function computedOf({ inputs, computed }: Shape): z.ZodRawShape {
  return { ...computed, id, mark, ...(DISPLACING.some((key) => key in inputs.shape) && { displaced }) };
}
