import { description, name, version } from "../../../package.json";
import { FUNCTIONS } from "../../resources/functions";
import { RESOURCES } from "../../resources/kinds";
import { providerShape, type Shape } from "../../resources/shapes";
import { type Dialect, DIALECTS } from "./dialects";
import { withExample } from "./schema-examples";
import { type ObjectSpec, SchemaTypes } from "./schema-types";
import { tokenOf } from "./tokens";

/** The Pulumi package schema: what SDKs are generated from, and what YAML programs are checked against. */
export function packageSchema(dialect: Dialect = DIALECTS.published, npmName = name): object {
  const types = new SchemaTypes(dialect);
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
      RESOURCES.map(({ shape }) => [tokenOf(shape.name), { ...inputsOf(shape), ...outputsOf(shape) }]),
    ),
    functions: Object.fromEntries(
      FUNCTIONS.map(({ shape }) => [
        tokenOf(shape.name),
        {
          description: withExample(shape),
          inputs: types.describe(shape.inputs, "input"),
          outputs: types.describe(shape.outputs, "output"),
        },
      ]),
    ),
    types: types.named,
    language: {
      nodejs: { packageName: npmName, respectSchemaVersion: true },
      python: { respectSchemaVersion: true },
      go: { importBasePath: "pulumi-dnsform/sdk/go/dnsform", respectSchemaVersion: true },
    },
  };
}

function withSecrets({ credentials }: Shape, { properties, required }: ObjectSpec): ObjectSpec {
  const secret = credentials.map((key) => [key, { ...properties[key], secret: true }] as const);
  return { properties: { ...properties, ...Object.fromEntries(secret) }, required };
}
