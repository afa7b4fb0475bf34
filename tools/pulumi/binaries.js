const { copyFileSync } = require("node:fs");
const { join } = require("node:path");
const { cached, goBuild, read } = require("../go");
const { folderOf, run } = require("../run");

const PINS = [
  "pulumi/engine/go.mod",
  "pulumi/engine/go.sum",
  "pulumi/node-host/go.mod",
  "pulumi/node-host/go.sum",
];
const SDK_MODULE = "github.com/pulumi/pulumi/sdk/v3";
const VERSION_SYMBOL = `${SDK_MODULE}/go/common/version.Version`;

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

/** The folder of the Python and Go language hosts, which only a released `pulumi` has beside it. */
function hostsFolder() {
  return (
    folderOf("pulumi-language-python") ??
    cached("pulumi-hosts", [...PINS, "pulumi/go-host/go.mod", "pulumi/go-host/go.sum"], (folder) => {
      goBuild("pulumi/go-host", folder, ["tool"]);
      goBuild("pulumi/node-host", folder, [`${SDK_MODULE}/python/cmd/pulumi-language-python`]);
      // The host starts programs through this script, which must be as new as Python's `pulumi` package.
      const script = "pulumi-language-python-exec";
      const options = { cwd: join(__dirname, "engine"), stdio: ["ignore", "pipe", "inherit"] };
      const { Dir } = JSON.parse(run("go", ["mod", "download", "-json", SDK_MODULE], options));
      copyFileSync(join(Dir, "python/cmd", script), join(folder, script));
    })
  );
}

/** Always the pinned generator, so that sdk/ does not depend on whose `pulumi` wrote it. */
function sdkGenerator() {
  const build = (folder) => goBuild("pulumi/engine", folder, ["./gen-sdk"]);
  return join(cached("gen-sdk", [...PINS, "pulumi/engine/gen-sdk/main.go"], build), "gen-sdk");
}

module.exports = { SDK_MODULE, engineFolder, hostsFolder, sdkGenerator };
