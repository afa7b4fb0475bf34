const { join } = require("node:path");
const { cached, goBuild, read } = require("../go");
const { folderOf } = require("../run");

const PINS = [
  "pulumi/engine/go.mod",
  "pulumi/engine/go.sum",
  "pulumi/node-host/go.mod",
  "pulumi/node-host/go.sum",
];
const VERSION_SYMBOL = "github.com/pulumi/pulumi/sdk/v3/go/common/version.Version";

/** The folder of `pulumi` and its language hosts: the one on PATH, or else a build of the pinned modules. */
function engineFolder() {
  return (
    folderOf("pulumi") ??
    cached("pulumi", PINS, (folder) => {
      const [, version] = /pulumi\/pkg\/v3 (v\S+)/.exec(read("pulumi/engine/go.mod"));
      goBuild("pulumi/engine", folder, ["-ldflags", `-X ${VERSION_SYMBOL}=${version}`, "tool"]);
      goBuild("pulumi/node-host", folder, ["tool"]);
    })
  );
}

/** Always the pinned generator, so that sdk/ does not depend on whose `pulumi` wrote it. */
function sdkGenerator() {
  const build = (folder) => goBuild("pulumi/engine", folder, ["./gen-sdk"]);
  return join(cached("gen-sdk", [...PINS, "pulumi/engine/gen-sdk/main.go"], build), "gen-sdk");
}

module.exports = { engineFolder, sdkGenerator };
