import { description, name, version } from "../../../package.json";
import { FUNCTIONS } from "../../resources/functions";
import { withExample } from "./schema-examples";
import { type ObjectSpec, SchemaTypes } from "./schema-types";
import {
  aclRuleShape,
  groupShape,
  providerShape,
  recordSetShape,
  type Shape,
  zoneRecordsShape,
  zoneShape,
} from "../../resources/shapes";

const RESOURCES: readonly Shape[] = [groupShape, zoneShape, aclRuleShape, recordSetShape, zoneRecordsShape];

/** The Pulumi package schema: what SDKs are generated from, and what YAML programs are checked against. */
export function packageSchema(): object {
  const types = new SchemaTypes();
  const inputsOf = (shape: Shape) => {
    const { properties, required } = withSecrets(shape, types.describe(shape.inputs, "input"));
    return { description: withExample(shape), inputProperties: properties, requiredInputs: required };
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
    functions: Object.fromEntries(
      FUNCTIONS.map((entry) => [
        entry.token,
        {
          description: withExample(entry),
          inputs: types.describe(entry.inputs, "input"),
          outputs: types.describe(entry.outputs, "output"),
        },
      ]),
    ),
    types: types.named,
    language: {
      nodejs: { packageName: name, respectSchemaVersion: true },
      python: { respectSchemaVersion: true },
      go: { importBasePath: "pulumi-dnsform/sdk/go/dnsform" },
    },
  };
}

function withSecrets({ credentials }: Shape, { properties, required }: ObjectSpec): ObjectSpec {
  const secret = credentials.map((key) => [key, { ...properties[key], secret: true }] as const);
  return { properties: { ...properties, ...Object.fromEntries(secret) }, required };
}
