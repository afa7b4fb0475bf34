// npm run fuzz -- TARGET [SECONDS]. jsfuzz is only needed here, so it is installed on first use.
const { spawn } = require("node:child_process");
const { existsSync, mkdirSync, writeFileSync } = require("node:fs");
const { join, relative } = require("node:path");
const { ROOT, ToolError, main, run } = require("./run");

const FOLDER = join(ROOT, ".cache/fuzz");
const JSFUZZ = join(FOLDER, "node_modules/.bin/jsfuzz");
/** The first input also waits while the modules are instrumented. */
const HANG_SECONDS = 90;

main(() => {
  const { TARGETS } = require("../test/fuzz/targets");
  const [name, seconds = "600"] = process.argv.slice(2);
  if (!Object.hasOwn(TARGETS, name)) throw new ToolError(`Name a target: ${Object.keys(TARGETS).join(", ")}`);
  const corpus = join(FOLDER, name);
  mkdirSync(corpus, { recursive: true });
  if (!existsSync(JSFUZZ))
    run("npm", ["install", "--prefix", FOLDER, "--no-audit", "--no-fund", "jsfuzz@1.0.15"]);
  TARGETS[name].seeds().forEach((seed, index) => writeFileSync(join(corpus, `seed-${index}`), seed));

  const target = relative(FOLDER, join(ROOT, "test/fuzz/targets.js"));
  // Its versifier builds ever larger inputs, until the fuzzer itself runs out of memory.
  const options = ["--versifier=false", `--timeout=${HANG_SECONDS}`, `--exact-artifact-path=${corpus}.find`];
  const env = { ...process.env, FUZZ_TARGET: name };
  const fuzzer = spawn(JSFUZZ, [target, corpus, ...options], {
    cwd: FOLDER,
    env,
    stdio: "inherit",
    detached: true,
  });
  // It has no time limit of its own, and ends well only if its worker gets the signal too.
  const stop = () => process.kill(-fuzzer.pid, "SIGINT");
  setTimeout(stop, seconds * 1000).unref();
  process.once("SIGINT", stop);
  fuzzer.once("exit", (status) => (process.exitCode = status ?? 1));
});
