import { join } from "node:path";
import type { NewFile } from "../base/create-files";
import { packageFolder } from "../base/package-folder";
import { readTextFile } from "../base/text-file";
import { REQUIRED_PROVIDERS } from "./terraform-plugin";

/** The file of examples/pipelines for each CI service, and where that service looks for it. */
const PIPELINES = {
  github: { example: "github-actions.yml", path: ".github/workflows/dns.yml" },
  gitlab: { example: "gitlab-ci.yml", path: ".gitlab-ci.yml" },
};

export interface StarterChoices {
  readonly ci?: keyof typeof PIPELINES;
  readonly pulumi?: boolean;
  readonly terraform?: boolean;
}

export interface StarterFile extends NewFile {
  /** The project's own file of this name will do as well. */
  readonly optional?: boolean;
  /** Other names that the project may have given it. Of two such files, one would go unread. */
  readonly otherNames?: readonly string[];
}

export const gitignore = ({ terraform }: StarterChoices): StarterFile => ({
  path: ".gitignore",
  text: `node_modules/
# The store: this machine's history and record of owners
.dnsform/
# Secrets
*.key
*.keytab
${terraform ? TERRAFORM_IGNORES : ""}`,
  optional: true,
});

const TERRAFORM_IGNORES = `# Terraform's working files and state, and what dnsform terraform install writes
.terraform/
*.tfstate*
terraform.d/
`;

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

export const PULUMI_PROJECT = `name: dns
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

const TERRAFORM_MODULE = `${REQUIRED_PROVIDERS}

# With no backends, each zone is a file in zones/, and no server is touched.
provider "dnsform" {
  # backends = {
  #   main = { type = "rfc2136", server = "192.0.2.53", key = { file = "deploy.key" } }
  # }
}

resource "dnsform_record_set" "api" {
  zone   = "example.test"
  name   = "api"
  type   = "A"
  ttl    = 300
  values = ["192.0.2.3"]
}

output "address" {
  value = dnsform_record_set.api.fqdn
}
`;

/** The files of a new project, with paths from its folder. A pipeline or a program may join a project that has a manifest. */
export function starterFiles(choices: StarterChoices): StarterFile[] {
  const { ci, pulumi, terraform } = choices;
  const additions: StarterFile[] = [];
  if (ci) additions.push({ path: PIPELINES[ci].path, text: examplePipeline(PIPELINES[ci].example) });
  if (pulumi)
    additions.push(
      { path: "Pulumi.yaml", text: PULUMI_PROJECT, otherNames: ["Pulumi.yml", "Pulumi.json"] },
      { path: "index.ts", text: PULUMI_PROGRAM },
    );
  if (terraform) additions.push({ path: "main.tf", text: TERRAFORM_MODULE });
  const text = manifestWith(ci ? PIPELINE_BACKEND : NO_BACKEND);
  const manifest = {
    path: "dnsform.yaml",
    text,
    optional: additions.length > 0,
    otherNames: ["dnsform.yml"],
  };
  return [manifest, gitignore(choices), ...additions];
}

function examplePipeline(name: string): string {
  return readTextFile(join(packageFolder(), "examples/pipelines", name));
}
