import type { z } from "zod";
import { type Problem, UserError } from "../base/problems";
import { checkPolicy } from "../model/policy";
import { UNKNOWN } from "./engine";
import { providerShape } from "./shapes";
import { holdsUnknown, isContainer, type Values } from "./values";

type Issue = z.core.$ZodIssue;
type Path = readonly PropertyKey[];

/** What is wrong with the shape of the inputs. Values that are not known yet pass. */
export function shapeProblems(schema: z.ZodType, values: Values): Problem[] {
  return (schema.safeParse(values).error?.issues ?? []).flatMap((issue) => explain(issue, [], values));
}

export function parseInputs<Inputs>(schema: z.ZodType<Inputs>, values: Values): Inputs {
  const { success, data } = schema.safeParse(values);
  if (success) return data;
  throw new UserError(shapeProblems(schema, values));
}

export function configProblems(values: Values): Problem[] {
  const problems = shapeProblems(providerShape.inputs, values);
  if (problems.length > 0 || holdsUnknown(values)) return problems;
  return checkPolicy(parseInputs(providerShape.inputs, values).policy ?? {}, "policy.");
}

/** Never quotes a value, which may be a secret. */
function explain(issue: Issue, parent: Path, values: Values): Problem[] {
  const path = [...parent, ...issue.path];
  const value = valueAt(values, path);
  if (value === UNKNOWN) return [];
  if (value === undefined) return [invalid(path, "it is missing", "set it")];
  if (issue.code === "unrecognized_keys") {
    return issue.keys.map((key) =>
      invalid([...path, key], "there is no such property", "check its spelling"),
    );
  }
  if (issue.code === "invalid_union" && issue.errors.length > 0) {
    const [nearest] = issue.errors
      .filter((branch) => !branch.some(isWrongType))
      .map((branch) => branch.flatMap((inner) => explain(inner, path, values)))
      .sort((a, b) => a.length - b.length);
    const expected = new Set(
      issue.errors.flat().flatMap((inner) => (isWrongType(inner) ? inner.expected : [])),
    );
    return nearest ?? [invalid(path, `expected ${[...expected].join(" or ")}`)];
  }
  return [
    invalid(
      path,
      issue.message
        .replace(/^Invalid (?:input:|discriminator value\.) /, "")
        .replace(/^./, (c) => c.toLowerCase()),
    ),
  ];
}

function isWrongType(issue: Issue): issue is z.core.$ZodIssueInvalidType {
  return issue.code === "invalid_type" && issue.path.length === 0;
}

/** The value at `path`, or the unknown that hides it. */
function valueAt(values: Values, path: Path): unknown {
  return path.reduce<unknown>((value, key) => (isContainer(value) ? value[String(key)] : value), values);
}

function invalid(path: Path, message: string, fix?: string): Problem {
  const steps = path.map((key) => (typeof key === "number" ? `[${key}]` : `.${String(key)}`));
  return { code: "InvalidProperty", message, fix, place: { property: steps.join("").slice(1) } };
}
