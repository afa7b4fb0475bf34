import { name as PACKAGE } from "../../../../package.json";
import { PULUMI_PROJECT } from "../../../project/starter";
import { isContainer } from "../../../resources/values";
import type { Language, Program, ProgramResource } from "./program";

const WIDEST_VALUE = 100;

export const typescript: Language = {
  text,
  files: (program) => [
    { path: "Pulumi.yaml", text: PULUMI_PROJECT, optional: true },
    { path: "index.ts", text: text(program) },
  ],
  nextStep: `install ${PACKAGE} with npm, and run pulumi preview`,
};

function text({ settings, zones }: Program): string {
  const statements = [
    `import * as dnsform from "${PACKAGE}";`,
    `const provider = new dnsform.Provider("dns", ${expression(settings, "")});`,
    ...zones.flatMap(({ resources }) => resources.map(statement)),
  ];
  return `${statements.join("\n\n")}\n`;
}

function statement({ kind, name, inputs, importId, comments }: ProgramResource): string {
  return [
    ...comments.map((comment) => `// ${comment}`),
    `new dnsform.${kind}(`,
    `  ${quoted(name)},`,
    `  ${expression(inputs, "  ")},`,
    `  { provider${importId === undefined ? "" : `, import: ${quoted(importId)}`} },`,
    ");",
  ].join("\n");
}

function expression(value: unknown, indent: string): string {
  if (typeof value === "string") return quoted(value);
  if (!isContainer(value)) return JSON.stringify(value);
  const isList = Array.isArray(value);
  const items = Object.entries(value).flatMap(([key, item]) =>
    item === undefined ? [] : (isList ? "" : `${property(key)}: `) + expression(item, `${indent}  `),
  );
  const [open, close, gap] = isList ? ["[", "]", ""] : ["{", "}", items.length > 0 ? " " : ""];
  const inline = open + gap + items.join(", ") + gap + close;
  if (inline.length <= WIDEST_VALUE && !inline.includes("\n")) return inline;
  return [open, ...items.map((item) => `${indent}  ${item},`), indent + close].join("\n");
}

/** Unless it is computed, `__proto__` sets the prototype. */
function property(key: string): string {
  if (key === "__proto__") return `[${quoted(key)}]`;
  return /^[a-z_]\w*$/i.test(key) ? key : quoted(key);
}

function quoted(text: string): string {
  const byCode = (char: string) => `\\u{${(char.codePointAt(0) ?? 0).toString(16)}}`;
  return JSON.stringify(text).replace(/(?! )[\p{C}\p{Z}]/gu, byCode);
}
