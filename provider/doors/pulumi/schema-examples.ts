import { inspect } from "node:util";
import { tokenOf } from "./tokens";

const zone = "example.test";
const www = { name: "www", type: "A", ttl: 300, values: ["192.0.2.1"] };

/** The arguments of one example for each resource and function. */
const EXAMPLES: Record<string, object> = {
  Group: { name: "web", admins: ["web-ci"] },
  Zone: { name: zone, adminGroup: "netops" },
  AclRule: { zone, group: "web", accessLevel: "Write", recordMask: "www.*" },
  RecordSet: { zone, ...www },
  ZoneRecords: { zone, records: [www, { name: "@", type: "MX", values: ["10 www"] }] },
  getGroup: { name: "web" },
  getZone: { name: zone },
  getRecordSets: { zone, type: "A" },
  lookup: { name: "www.example.test", type: "AAAA" },
};

/** The description with its example, in the markup from which each SDK takes its own language. */
export function withExample({ name, description }: { name: string; description: string }): string {
  const token = tokenOf(name);
  if (!(name in EXAMPLES)) return description;
  const args = inspect(EXAMPLES[name], { depth: null, breakLength: 90 });
  const flow = JSON.stringify(EXAMPLES[name]);
  const [typescript, yaml] = /^[A-Z]/.test(name)
    ? [
        `new dnsform.${name}("example", ${args});`,
        `resources:\n  example:\n    type: ${token}\n    properties: ${flow}`,
      ]
    : [
        `const found = dnsform.${name}Output(${args});`,
        `variables:\n  found:\n    fn::invoke:\n      function: ${token}\n      arguments: ${flow}`,
      ];
  return [
    `${description}\n`,
    "{{% examples %}}\n## Example Usage\n{{% example %}}",
    `\`\`\`typescript\nimport * as dnsform from "pulumi-dnsform";\n\n${typescript}\n\`\`\``,
    `\`\`\`yaml\n${yaml}\n\`\`\``,
    "{{% /example %}}\n{{% /examples %}}",
  ].join("\n");
}
