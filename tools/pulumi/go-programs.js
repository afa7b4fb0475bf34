const { readdirSync } = require("node:fs");
const { join } = require("node:path");
const { cached, goBuild } = require("../go");

/** Paths are from tools/. */
const EXAMPLE = "../examples/go";
const SDK = "../sdk/go";
const UNIONS = "../test/sdks/fixtures/unions.go";

/** The folder of the Go programs that the tests run, `dnsform-go` and `unions`, compiled once for each SDK. */
function goPrograms() {
  const sdk = readdirSync(join(__dirname, "..", SDK), { recursive: true }).filter((name) =>
    name.endsWith(".go"),
  );
  const sources = [
    ...["go.mod", "go.sum", "main.go"].map((name) => join(EXAMPLE, name)),
    ...["go.mod", ...sdk.sort()].map((name) => join(SDK, name)),
    UNIONS,
  ];
  return cached("go-programs", sources, (folder) => {
    for (const program of [".", join(__dirname, "..", UNIONS)])
      goBuild(EXAMPLE, folder, ["-ldflags=-s", program]);
  });
}

module.exports = { goPrograms };
