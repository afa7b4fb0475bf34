const { posix } = require("node:path");
const { read } = require("../go");
const { ToolError, run } = require("../run");
const { SDK_MODULE, sdkGenerator } = require("./binaries");

/** Pairs of file name and text, as each function here gives them. */
function generateSdk(language, schema) {
  const options = { input: JSON.stringify(schema), stdio: ["pipe", "pipe", "inherit"] };
  const files = Object.entries(JSON.parse(run(sdkGenerator(), [language], options)));
  return files.filter(([name]) => !name.startsWith(".git"));
}

function nodeSdk(schema, outputsSchema) {
  const isOutputs = ([name]) => name === "types/output.ts";
  return [
    ...generateSdk("nodejs", schema).filter((file) => file[0].endsWith(".ts") && !isOutputs(file)),
    ...generateSdk("nodejs", outputsSchema).filter(isOutputs),
  ];
}

function pythonSdk(schema) {
  const files = new Map(generateSdk("python", schema));
  const outputs = "pulumi_dnsform/outputs.py";
  files.set(outputs, withCallableValues(files.get(outputs)));
  return [...files, ["pulumi_dnsform/_values.py", read("pulumi/values.py")]];
}

/** Output types are dicts, and their `values` property would hide the method that Pulumi's runtime calls. */
function withCallableValues(source) {
  const [getter, imports] = ['return pulumi.get(self, "values")', "from . import _utilities\n"];
  if (!source.includes(getter) || !source.includes(imports))
    throw new ToolError("Pulumi's generator has changed outputs.py. Adapt tools/pulumi/sdks.js to it.");
  return source
    .replace(imports, `${imports}from ._values import Values as _Values\n`)
    .replaceAll(getter, "return _Values(self)");
}

function goSdk(schema) {
  const pins = read("pulumi/engine/go.mod");
  const [language] = /^go \S+/m.exec(pins);
  const [runtime] = new RegExp(`${SDK_MODULE} v\\S+`).exec(pins);
  const name = posix.dirname(schema.language.go.importBasePath);
  return [...generateSdk("go", schema), ["go.mod", `module ${name}\n\n${language}\n\nrequire ${runtime}\n`]];
}

module.exports = { generateSdk, goSdk, nodeSdk, pythonSdk };
