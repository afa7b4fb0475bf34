const { join } = require("node:path");
const { cached, goBuild } = require("../go");
const { folderOf } = require("../run");

/**
 * The path of the `terraform` or `tofu` on PATH, or else of a build of the pinned OpenTofu.
 * DNSFORM_TEST_OPENTOFU=1 passes `terraform` over.
 */
function terraformBinary() {
  for (const command of process.env.DNSFORM_TEST_OPENTOFU ? ["tofu"] : ["terraform", "tofu"]) {
    const folder = folderOf(command);
    if (folder) return join(folder, command);
  }
  // Without optimization, inlining and debugging data, the build takes about half as long.
  const flags = ["-gcflags=all=-N -l -dwarf=false", "-ldflags=-s -w"];
  const build = (folder) => goBuild("terraform", folder, [...flags, "tool"]);
  return join(cached("opentofu", ["terraform/go.mod", "terraform/go.sum"], build), "tofu");
}

module.exports = { terraformBinary };
