// `npm start`: from a fresh clone to an applied zone.
const { bin } = require("../package.json");
const { installAndBuild } = require("./build");
const { main, run } = require("./run");

const EXAMPLE = "examples/quick-start";

main(() => {
  installAndBuild();
  for (const command of [["plan"], ["apply", "--yes"], ["drift"]]) {
    const args = [...command, "-f", `${EXAMPLE}/dnsform.yaml`];
    console.log(`\n$ npx dnsform ${args.join(" ")}`);
    // The example must stay out of a real store that the shell may name.
    run(process.execPath, [bin.dnsform, ...args], { env: { ...process.env, DNSFORM_STORE: undefined } });
  }
  console.log(`\nThe zone is in ${EXAMPLE}/zones. Edit ${EXAMPLE}/dnsform.yaml, and run npm start again.`);
});
