import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import type { NewFile } from "../base/create-files";
import { readTextFile } from "../base/text-file";

/** The file of examples/pipelines for each CI service, and where that service looks for it. */
const PIPELINES = {
  github: { example: "github-actions.yml", path: ".github/workflows/dns.yml" },
  gitlab: { example: "gitlab-ci.yml", path: ".gitlab-ci.yml" },
};

export interface StarterChoices {
  readonly ci?: keyof typeof PIPELINES;
  readonly pulumi?: boolean;
}

export interface StarterFile extends NewFile {
  /** The project's own file of this name will do as well. */
  readonly optional?: boolean;
  /** Other names that the project may have given it. Of two such files, one would go unread. */
  readonly otherNames?: readonly string[];
}

export const GITIGNORE: StarterFile = {
  path: ".gitignore",
  text: `node_modules/
# The store: this machine's history and record of owners
.dnsform/
# Secrets
*.key
*.keytab
`,
  optional: true,
};

const NO_BACKEND = `# With no backends, each zone is a file in zones/, and no server is touched. For a server of your own:
# backends:
#   main: { type: rfc2136, server: 192.0.2.53, key: { file: deploy.key } }`;

const PIPELINE_BACKEND = `backends:
  main:
    type: rfc2136
    server: 192.0.2.53 # your primary
    # Only the job that applies has the first secret. Plans and drift checks need only the second.
    key: { name: deploy, secret: { env: DNS_KEY } }
    transfer: { key: { name: reader, secret: { env: DNS_READ_KEY } } }`;

const manifestWith = (backends: string) =>
  `# yaml-language-server: $schema=node_modules/pulumi-dnsform/sdk/manifest.schema.json

${backends}

zones:
  example.test:
    # Only record sets that this manifest made are ever deleted.
    manage: declared
    ttl: 1h
    records:
      www:
        A: 192.0.2.1
`;

const PULUMI_PROJECT = `name: dns
runtime: nodejs
main: index.ts
plugins:
  providers:
    - name: dnsform
      path: ./node_modules/pulumi-dnsform/plugin
`;

const PULUMI_PROGRAM = `// Until the stack's config has dnsform:backends, each zone is a file in zones/, and no server is touched.
import * as dnsform from "pulumi-dnsform";

const app = new dnsform.RecordSet("app", {
  zone: "example.test",
  name: "app",
  type: "A",
  ttl: "5m",
  values: ["192.0.2.2"],
});

export const address = app.fqdn;
`;

/** The files of a new project, with paths from its folder. A pipeline or a program may join a project that has a manifest. */
export function starterFiles({ ci, pulumi }: StarterChoices): StarterFile[] {
  const additions: StarterFile[] = [];
  if (ci) additions.push({ path: PIPELINES[ci].path, text: examplePipeline(PIPELINES[ci].example) });
  if (pulumi)
    additions.push(
      { path: "Pulumi.yaml", text: PULUMI_PROJECT, otherNames: ["Pulumi.yml", "Pulumi.json"] },
      { path: "index.ts", text: PULUMI_PROGRAM },
    );
  const text = manifestWith(ci ? PIPELINE_BACKEND : NO_BACKEND);
  const manifest = {
    path: "dnsform.yaml",
    text,
    optional: additions.length > 0,
    otherNames: ["dnsform.yml"],
  };
  return [manifest, GITIGNORE, ...additions];
}

/** The bundle and this source file lie at different depths of the package. */
function examplePipeline(name: string, folder = __dirname): string {
  const path = join(folder, "examples/pipelines", name);
  return existsSync(path) || dirname(folder) === folder
    ? readTextFile(path)
    : examplePipeline(name, dirname(folder));
}
