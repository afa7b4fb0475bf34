import { readFileSync, symlinkSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../tools/run";

/**
 * The text of a backend module that keeps its one zone in a JSON file. `zone` and `top` are code that overrides
 * members of the open zone and of the definition.
 */
export function fileModule({ zone = "", top = "", esm = false } = {}): string {
  const load = (name, from) =>
    esm ? `import * as ${name} from "${from}";` : `const ${name} = require("${from}");`;
  return `${load("kit", "pulumi-dnsform/backend")} ${load("fs", "node:fs")} ${load("path", "node:path")}
    const { z } = kit;
    const soa = { name: "a.test.", type: "SOA", ttl: 60, values: ["ns.test. ops.test. 1 60 60 60 60"] };
    const apex = [soa, { name: "a.test.", type: "NS", ttl: 60, values: ["ns.test."] }];
    const www = (...values) => kit.setFromText({ name: "www.a.test.", type: "A", ttl: 60, values });
    ${esm ? "export default" : "module.exports ="} kit.defineBackend({
      name: "Files",
      settings: z.strictObject({ token: kit.secretSchema.optional(), port: z.int().optional() }),
      abilities: { types: "any", atomicUnit: "all", conflictCheck: "none", createsZones: false, changesSignedZones: false },
      connect(settings, context) {
        const file = path.join(context.directory, "held.json");
        const held = () => (fs.existsSync(file) ? JSON.parse(fs.readFileSync(file, "utf8")) : apex);
        const sets = () => held().map(kit.setFromText);
        const write = (changes) => {
          const kept = held().filter((set) => !changes.some(({ name, type }) => name === set.name && type === set.type));
          fs.writeFileSync(file, JSON.stringify([...kept, ...changes.flatMap(({ after }) => (after ? kit.setToText(after) : []))]));
        };
        return {
          locate: () => ({ address: file }),
          open: () => ({ readZone: async () => sets(), apply: async (changes) => write(changes), ${zone} }),
        };
      },
      ${top}
    });`;
}

/** The sets that such a module has written in `folder`, less the apex. */
export function heldIn(folder: string): string[] {
  const sets = JSON.parse(readFileSync(join(folder, "held.json"), "utf8"));
  return sets.slice(2).map(({ name, type, values }) => `${name} ${type} ${values.join(" ")}`);
}

export function installKitIn(folder: string): void {
  mkdirSync(join(folder, "node_modules"), { recursive: true });
  symlinkSync(ROOT, join(folder, "node_modules/pulumi-dnsform"));
}
