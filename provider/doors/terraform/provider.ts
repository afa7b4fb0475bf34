import type { Problem } from "../../base/problems";
import { FUNCTIONS } from "../../resources/functions";
import { configProblems, parseInputs, shapeProblems } from "../../resources/inputs";
import { validateDeclarations } from "../../planner/validate";
import { readInputs } from "../../resources/kinds/resource";
import { providerShape } from "../../resources/shapes";
import { holdsUnknown, type Values } from "../../resources/values";
import type { Provider, Surroundings } from "./calls";
import { resourceNamed } from "./kinds";
import { unconfiguredProvider } from "./unconfigured-provider";

export type { Provider };

/** `kind` names the shape of the provider, a resource or a function. */
export function validate(kind: string, config: Values): Problem[] {
  if (kind === providerShape.name) return configProblems(config);
  const called = FUNCTIONS.find(({ shape }) => shape.name === kind);
  if (called) return shapeProblems(called.shape.inputs, config);
  const { declared, problems } = readInputs(resourceNamed(kind), config, process.cwd());
  return [...problems, ...validateDeclarations(declared)];
}

export async function configure(config: Values, surroundings: Surroundings): Promise<Provider> {
  if (holdsUnknown(config)) return unconfiguredProvider;
  // The process that only validates never loads the service.
  const { ConfiguredProvider } = await import("./configured-provider");
  return ConfiguredProvider.open(parseInputs(providerShape.inputs, config), surroundings);
}
