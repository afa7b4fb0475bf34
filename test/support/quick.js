const { readFileSync } = require("node:fs");

const LOWER_LAYERS = /test[\\/](base|dns|model|planner|manifest)[\\/][^\\/]+$/;
const STARTS_SERVER = /\bstart[A-Z]\w*.* from "\.\.\/support\//;

/** Jest's filter for `npm run test:quick`. */
module.exports = (paths) => ({
  filtered: paths.filter(
    (path) => LOWER_LAYERS.test(path) && !STARTS_SERVER.test(readFileSync(path, "utf8")),
  ),
});
