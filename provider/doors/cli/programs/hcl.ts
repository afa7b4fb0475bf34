import { REQUIRED_PROVIDERS } from "../../../project/terraform-plugin";
import { isContainer, type Values } from "../../../resources/values";
import { arrangeRecords } from "../../terraform/protocol/record-map";
import { attributeNameOf, typeNameOf } from "../../terraform/schema-names";
import type { Language, Program, ProgramResource } from "./program";

const WIDEST_VALUE = 90;
const IDENTIFIER = /^(?!(?:for|if|null|true|false)$)[a-z_]\w*$/i;

/** Whose keys an object has: the schema's, the user's names for such objects, or the user's all the way down. */
type Keys = "schema" | "names" | "user";
const KEYS_BELOW = new Map<string, Keys>([
  ["backends", "names"],
  ["routing", "names"],
  ["settings", "user"],
]);

export const hcl: Language = {
  text: (program) =>
    joined([...head(program), ...program.zones.flatMap(({ resources }) => resources.map(blocks))]),
  files: (program) => [
    { path: "providers.tf", text: joined(head(program)) },
    ...program.zones.map(({ name, resources }) => ({
      path: `${name}.zone.tf`,
      text: joined(resources.map(blocks)),
    })),
  ],
  nextStep: "dnsform terraform install && terraform init && terraform plan",
};

const joined = (parts: readonly string[]) => `${parts.join("\n\n")}\n`;

function head({ settings }: Program): string[] {
  return [REQUIRED_PROVIDERS, `provider "dnsform" ${body(settings, "schema", "")}`];
}

function blocks({ kind, name, inputs, importId, comments }: ProgramResource): string {
  const type = typeNameOf(kind);
  return [
    ...comments.map((comment) => `# ${comment}`),
    `resource "${type}" "${name}" ${body(inputs, "schema", "")}`,
    ...(importId === undefined
      ? []
      : ["", "import {", `  to = ${type}.${name}`, `  id = ${quoted(importId)}`, "}"]),
  ].join("\n");
}

function pairsOf(object: Values, keys: Keys, indent: string): (readonly [string, string])[] {
  return Object.entries(object).flatMap(([key, value]) => {
    if (value === undefined) return [];
    const name = keys === "schema" ? attributeNameOf(key) : IDENTIFIER.test(key) ? key : quoted(key);
    const below =
      keys === "user" ? keys : ((keys === "schema" ? KEYS_BELOW.get(key) : undefined) ?? "schema");
    if (keys === "schema" && key === "records" && Array.isArray(value)) {
      const records = arrangeRecords(value, undefined, (record) => record);
      return [[name, expression(records, Array.isArray(records) ? below : "names", indent)] as const];
    }
    return [[name, expression(value, below, indent)] as const];
  });
}

/** A line for each key. As `terraform fmt` has it, neighbours that take one line each are aligned. */
function body(object: Values, keys: Keys, indent: string): string {
  const pairs = pairsOf(object, keys, `${indent}  `);
  const runs: (typeof pairs)[] = [[]];
  for (const pair of pairs) {
    if (pair[1].includes("\n")) runs.push([pair], []);
    else runs.at(-1)?.push(pair);
  }
  const lines = runs.flatMap((run) => {
    const width = run.reduce((widest, [key]) => Math.max(widest, key.length), 0);
    return run.map(([key, value]) => `${indent}  ${key.padEnd(width)} = ${value}`);
  });
  return lines.length === 0 ? "{}" : ["{", ...lines, `${indent}}`].join("\n");
}

function expression(value: unknown, keys: Keys, indent: string): string {
  if (typeof value === "string") return quoted(value);
  if (!isContainer(value)) return JSON.stringify(value);
  const fits = (text: string) => text.length <= WIDEST_VALUE && !text.includes("\n");
  if (Array.isArray(value)) {
    const items = value.map((item) => expression(item, keys, `${indent}  `));
    const inline = `[${items.join(", ")}]`;
    return fits(inline)
      ? inline
      : ["[", ...items.map((item) => `${indent}  ${item},`), `${indent}]`].join("\n");
  }
  const pairs = pairsOf(value, keys, indent).map((pair) => pair.join(" = "));
  const inline = `{ ${pairs.join(", ")} }`;
  return keys !== "names" && pairs.length > 0 && fits(inline) ? inline : body(value, keys, indent);
}

/** `$${` is a literal `${`, but a longer run of that sign has no such escape. */
function quoted(text: string): string {
  const escaped = text
    .replace(/["\\]/g, "\\$&")
    .replace(/(?! )[\p{C}\p{Z}]/gu, byCode)
    .replace(/[$%]+\{?/g, (run) => {
      if (!run.endsWith("{")) return run;
      return run.length === 2 ? run.charAt(0) + run : run.replace(/[$%]/g, byCode);
    });
  return `"${escaped}"`;
}

function byCode(char: string): string {
  const code = (char.codePointAt(0) ?? 0).toString(16);
  return code.length > 4 ? `\\U${code.padStart(8, "0")}` : `\\u${code.padStart(4, "0")}`;
}
