import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { name as PACKAGE } from "../../package.json";
import { packageFolder } from "../base/package-folder";
import { systemCodeOf, UserError } from "../base/problems";

export const PLUGIN_SOURCE = "terraform.local/dnsform/dnsform";

export const REQUIRED_PROVIDERS = `terraform {
  required_providers {
    dnsform = { source = "${PLUGIN_SOURCE}" }
  }
}`;

/**
 * .terraform.lock.hcl pins this version, and a hash of the launcher's name and text. So these hold no path, platform or
 * version of the package, and must never change: every committed lock file would stop fitting.
 */
const LAUNCHER_VERSION = "0.1.0";
const LAUNCHER_NAME = `terraform-provider-dnsform_v${LAUNCHER_VERSION}`;
const LAUNCHER = `#!/bin/sh
# Written by dnsform terraform install. Terraform shows the first line of stdout as the error.
command -v node >/dev/null || { echo "dnsform needs node on PATH"; exit 1; }
start=terraform.d/dnsform.cjs
[ -f "$start" ] || start="$(CDPATH= cd -P "$(dirname "$0")/../../../../../.." && pwd)/dnsform.cjs"
[ -f "$start" ] || { echo "terraform.d/dnsform.cjs is missing: run dnsform terraform install"; exit 1; }
exec node "$start" "$@"
`;

/** Terraform may be built for another processor than Node, as under Rosetta, and terraform.d may be committed. */
const PLATFORMS = ["linux_amd64", "linux_arm64", "darwin_amd64", "darwin_arm64"];
const GO_NAMES: Partial<Record<string, string>> = {
  x64: "amd64",
  ia32: "386",
  ppc64: "ppc64le",
  sunos: "solaris",
};

/** What differs between machines lies outside the folder that Terraform hashes. */
const starter = (installer: string) => `// Written by dnsform terraform install.
// Starts the provider of the project's own package, or else of the one that wrote this.
const { existsSync } = require("node:fs");
const { join } = require("node:path");

const main = [...module.paths.map((folder) => join(folder, "${PACKAGE}")), ${JSON.stringify(installer)}]
  .map((folder) => join(folder, "dist/terraform.js"))
  .find(existsSync);
if (main) require(main);
else {
  console.log("${PACKAGE} is not installed here: run npm install, and then dnsform terraform install");
  process.exitCode = 1;
}
`;

export function requireTerraformPlatform(): void {
  if (process.platform !== "win32") return;
  throw new UserError({
    code: "UnsupportedPlatform",
    message: "on Windows, Terraform starts only providers that are .exe files, and dnsform's runs on Node",
    fix: "run dnsform and Terraform in WSL",
  });
}

/** Puts the provider where Terraform, run in `folder`, looks before it asks a registry. Gives that place. */
export function installTerraformPlugin(folder: string): string {
  requireTerraformPlatform();
  const top = join(folder, "terraform.d");
  const own = [process.platform, process.arch].map((name) => GO_NAMES[name] ?? name).join("_");
  replaceFile(top, "dnsform.cjs", starter(packageFolder()), 0o644);
  for (const platform of new Set([own, ...PLATFORMS]))
    replaceFile(
      top,
      join("plugins", PLUGIN_SOURCE, LAUNCHER_VERSION, platform, LAUNCHER_NAME),
      LAUNCHER,
      0o755,
    );
  return join(top, "plugins");
}

/** In one step, since Terraform may be running. A draft beside a launcher would change its hash. */
function replaceFile(top: string, path: string, text: string, mode: number): void {
  const [file, draft] = [join(top, path), join(top, `.draft-${process.pid}`)];
  try {
    mkdirSync(dirname(file), { recursive: true });
    try {
      writeFileSync(draft, text, { mode });
      renameSync(draft, file);
    } finally {
      rmSync(draft, { force: true });
    }
  } catch (error) {
    throw new UserError({
      code: "UnwritableFile",
      message: `the file cannot be written (${systemCodeOf(error)})`,
      fix: "check its folder, and the free space",
      place: { file },
    });
  }
}
