const { join } = require("node:path");
const { cached, goBuild } = require("../go");

/** The path of the pinned checker of GitHub workflows. */
function actionlint() {
  const build = (folder) => goBuild("actionlint", folder, ["tool"]);
  return join(cached("actionlint", ["actionlint/go.mod", "actionlint/go.sum"], build), "actionlint");
}

module.exports = { actionlint };
