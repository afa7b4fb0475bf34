import { description, name, version } from "../../package.json";
import { type ObjectSpec, SchemaTypes } from "./schema-types";
import { aclRuleShape, groupShape, providerShape, recordSetShape, type Shape, zoneShape } from "./shapes";

const RESOURCES: readonly Shape[] = [groupShape, zoneShape, aclRuleShape, recordSetShape];

/** The Pulumi package schema: what SDKs are generated from, and what YAML programs are checked against. */
export function packageSchema(): object {
  const types = new SchemaTypes();
  const inputsOf = (shape: Shape) => {
    const { properties, required } = withSecrets(shape, types.describe(shape.inputs, "input"));
    return { description: shape.description, inputProperties: properties, requiredInputs: required };
  };
  const outputsOf = (shape: Shape) =>
    withSecrets(shape, types.describe(shape.inputs.extend(shape.computed), "output"));

  const provider = inputsOf(providerShape);
  return {
    name: "dnsform",
    displayName: "dnsform",
    version,
    description,
    keywords: ["dns", "category/network", "kind/native"],
    config: { variables: provider.inputProperties },
    provider,
    resources: Object.fromEntries(
      RESOURCES.map((shape) => [shape.token, { ...inputsOf(shape), ...outputsOf(shape) }]),
    ),
    types: types.named,
    language: { nodejs: { packageName: name, respectSchemaVersion: true } },
  };
}

function withSecrets({ credentials }: Shape, { properties, required }: ObjectSpec): ObjectSpec {
  const secret = credentials.map((key) => [key, { ...properties[key], secret: true }] as const);
  return { properties: { ...properties, ...Object.fromEntries(secret) }, required };
}
