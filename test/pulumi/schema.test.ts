import { DIALECTS } from "../../provider/doors/pulumi/dialects";
import { packageSchema } from "../../provider/doors/pulumi/schema";

const { resources, provider, types } = packageSchema();

test("a record set takes loose inputs and gives exact outputs", () => {
  expect(resources["dnsform:index:RecordSet"]).toMatchObject({
    requiredInputs: ["zone", "name", "type"],
    inputProperties: { ttl: { oneOf: [{ type: "integer" }, { type: "string" }] } },
    required: ["zone", "name", "type", "ttl", "values", "backend", "fqdn"],
    properties: { ttl: { type: "integer" }, values: { type: "array", items: { type: "string" } } },
  });
});

test.each([
  ["published", { $ref: "pulumi.json#/Any" }],
  ["pythonAndGo", { type: "array", items: { type: "string" } }],
  ["typescript", { oneOf: [{ type: "array", items: { type: "string" } }, { type: "string" }] }],
])("values has one type throughout the %s dialect", (dialect, type) => {
  const schema = packageSchema(DIALECTS[dialect]);
  const { values } = schema.resources["dnsform:index:RecordSet"].inputProperties;
  const nested = ["ListedRecordSet", "Route"].map(
    (name) => schema.types[`dnsform:index:${name}`].properties.values,
  );
  for (const each of [values, ...nested]) expect(each).toEqual({ ...type, description: expect.any(String) });
});

test("whatever can hold a key is secret", () => {
  const { connection, transferConnection } = resources["dnsform:index:Zone"].inputProperties;
  expect(
    [provider.inputProperties.backends, connection, transferConnection].map(({ secret }) => secret),
  ).toEqual([true, true, true]);
});

test("the kinds of backend make one type, with an enum", () => {
  expect(types["dnsform:index:Backend"].required).toEqual(["type"]);
  expect(types["dnsform:index:BackendType"].enum).toEqual(
    expect.arrayContaining([{ value: "rfc2136" }, { value: "zonefile" }]),
  );
});

test("every input and output is described", () => {
  const properties = [provider, ...Object.values(resources)].flatMap(({ inputProperties, properties }) =>
    Object.entries({ ...inputProperties, ...properties }),
  );
  expect(properties.filter(([, { description }]) => !description)).toEqual([]);
});
