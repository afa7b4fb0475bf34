import { PassThrough } from "node:stream";
import { exports as entries, bin } from "../../package.json";
import * as kit from "../../provider/backends/kit";
import { ROUTES } from "../../provider/doors/rest/routes";
import { defineProgram } from "../../provider/doors/cli/definition";
import { OPTIONS } from "../../provider/doors/dig/options";
import { EXIT } from "../../provider/doors/cli/options";
import { Terminal } from "../../provider/doors/cli/terminal";
import manifest from "../../sdk/manifest.schema.json";
import * as sdk from "../../dist/sdk/nodejs";
import schema from "../../sdk/schema.json";

// Users' programs depend on all of this. After adding to it, run jest with -u; take nothing away.
const listed = (names) => [...new Set(names)].sort().join(" ");
const each = (map, describe) =>
  Object.fromEntries(Object.entries(map).map(([name, value]) => [name, describe(value)]));
const keys = (map = {}) => listed(Object.keys(map));

test("the package", () => {
  expect({ entries: keys(entries), commands: keys(bin), sdk: keys(sdk) }).toMatchSnapshot();
});

test("the backend kit", () => {
  expect(keys(kit).split(" ")).toMatchSnapshot();
});

test("the Pulumi schema", () => {
  expect({
    config: keys(schema.config.variables),
    resources: each(schema.resources, ({ inputProperties, properties }) => ({
      in: keys(inputProperties),
      out: keys(properties),
    })),
    functions: each(schema.functions, ({ inputs, outputs }) => ({
      in: keys(inputs.properties),
      out: keys(outputs.properties),
    })),
    types: each(schema.types, (type) =>
      type.enum ? listed(type.enum.map(({ value }) => value)) : keys(type.properties),
    ),
  }).toMatchSnapshot();
});

test("the commands", () => {
  const stream = new PassThrough();
  const lines = (command) => [
    `${command.name()}: ${listed(command.options.flatMap(({ short, long }) => (short ? [short, long] : long)))}`.trim(),
    ...command.commands.flatMap(lines).map((line) => `${command.name()} ${line}`),
  ];
  const program = defineProgram(
    new Terminal({ stdin: stream, stdout: stream, stderr: stream, env: {} }),
    () => undefined,
  );
  expect({
    commands: lines(program),
    dig: listed(OPTIONS.flatMap(({ names }) => names)),
    statuses: EXIT,
  }).toMatchSnapshot();
});

test("the manifest's keys", () => {
  const keysIn = (node) =>
    node && typeof node === "object"
      ? [...Object.keys(node.properties ?? {}), ...Object.values(node).flatMap(keysIn)]
      : [];
  expect(listed(keysIn(manifest)).split(" ")).toMatchSnapshot();
});

test("the routes", () => {
  expect(ROUTES.map(({ method, path }) => `${path} ${method}`).sort()).toMatchSnapshot();
});
