import { appendFileSync, existsSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "yaml";
import { pulumiProject } from "../support/pulumi";
import { writeFiles } from "../support/scratch";
import { vaultDouble } from "../support/vault-double";

export const resource = (type, properties, options) => ({
  type: `dnsform:index:${type}`,
  properties,
  options,
});

export const urn = (type, name) => `urn:pulumi:test::project::dnsform:index:${type}::${name}`;

/** A YAML program, which starts faster than a Node one, on the default provider. */
export async function yamlStack(backend) {
  const project = await pulumiProject("yaml", {}, await vaultDouble());
  /** What `pulumi config set` would write, without a start of the engine. */
  const configure = (stack, bind) =>
    appendFileSync(
      join(project.folder, `Pulumi.${stack}.yaml`),
      stringify({ config: { "dnsform:backends": JSON.stringify({ bind }) } }),
    );
  if (backend) configure("test", backend);
  const declare = (resources, rest = {}) =>
    writeFiles(project.folder, { "Main.yaml": JSON.stringify({ resources, ...rest }) });
  const store = join(project.folder, ".dnsform");
  let machine = "first";
  return {
    ...project,
    declare,
    deploy(resources, ...flags) {
      declare(resources);
      return project.up("--skip-preview", ...flags);
    },
    loseStore: () => rmSync(store, { recursive: true, force: true }),
    /** Carries on with the same state and another machine's store. */
    moveTo(next) {
      if (existsSync(store)) renameSync(store, `${store}-${machine}`);
      machine = next;
      if (existsSync(`${store}-${machine}`)) renameSync(`${store}-${machine}`, store);
    },
    /** Selects a new stack of the same project, and so with the same store. */
    async startAnother(name, bind) {
      await project.pulumi("stack", "init", name);
      configure(name, bind);
    },
    destroy: (...flags) => project.pulumi("destroy", "--yes", "--skip-preview", ...flags),
    importing: (type, name, id) =>
      project.pulumi(
        "import",
        `dnsform:index:${type}`,
        name,
        id,
        "--yes",
        "--skip-preview",
        "--protect=false",
        "--generate-code=false",
      ),
  };
}
