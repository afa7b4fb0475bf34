import { join } from "node:path";
import { cli } from "../support/cli";
import { run } from "../support/pulumi";
import { scratch, writeFiles } from "../support/scratch";

/** What is typed before a Tab, and the line after it. */
const CASES = [
  ["rollb", "rollback"],
  ["help rollb", "help rollback"],
  ["user rot", "user rotate"],
  ["apply --yes --keep", "apply --yes --keep-going"],
  ["user create ann --supe", "user create ann --super"],
  ["plan --format m", "plan --format markdown"],
  ["plan --format=m", "plan --format=markdown"],
  ["validate --format m", "validate --format m"],
  ["init --ci gith", "init --ci github"],
  ["completion z", "completion zsh"],
  ["plan -f uni", "plan -f unique.yaml"],
  ["batch uni", "batch unique.yaml"],
  ["plan --zone uni", "plan --zone uni"],
  ["plan uni", "plan uni"],
  ["history --user user --lim", "history --user user --limit"],
];

const folder = scratch({ "unique.yaml": "" });
const home = scratch({ typed: CASES.map(([typed]) => `dnsform ${typed}\t\n`).join("") });
const shell = (name, ...args) =>
  run(name, args, folder, { PATH: process.env.PATH, HOME: home, TERM: "vt100" });
const linesRun = (output) => [...output.matchAll(/ran<([^$>]*)>/g)].map(([, line]) => line);
const STAND_IN = 'dnsform() { echo "ran<$*>"; }';
const COMPLETED = CASES.map(([, line]) => line);

beforeAll(async () => {
  for (const name of ["bash", "zsh", "fish"])
    writeFiles(home, { [`${name}/_dnsform`]: (await cli(["completion", name])).stdout });
});

test("Tab completes in bash", async () => {
  writeFiles(home, { bashrc: `eval "$(< ~/bash/_dnsform)"; ${STAND_IN}` });
  expect(linesRun(await shell("bash", "-c", "bash --rcfile ~/bashrc -i < ~/typed"))).toEqual(COMPLETED);
});

test.each([
  ["by eval", 'compinit -u; eval "$(< ~/zsh/_dnsform)"'],
  ["on fpath", "fpath+=(~/zsh); compinit -u"],
])("Tab completes in zsh, %s", async (_, load) => {
  writeFiles(home, { ".zshrc": `PS1='ready>'; autoload compinit; ${load}; ${STAND_IN}` });
  // Its line editor needs a terminal.
  const typist = `zmodload zsh/zpty; zpty user zsh -d -i
    for line in "\${(@f)$(<~/typed)}"; do
      zpty -r user seen '*ready>*'; zpty -w user $line; zpty -r user seen '*ran<*>'; print -r -- $seen
    done`;
  expect(linesRun(await shell("zsh", "-fc", typist))).toEqual(COMPLETED);
});

test("fish offers the same", async () => {
  const asked = CASES.map(([typed]) => `echo (complete -C 'dnsform ${typed}' | string split -f1 \\t)`);
  const script = ["function dnsform; end", `source ${join(home, "fish/_dnsform")}`, ...asked].join("\n");
  expect((await shell("fish", "--no-config", "-c", script)).split("\n").slice(0, -1)).toEqual(
    CASES.map(([typed, line]) => (typed === line ? "" : line.split(" ").at(-1))),
  );
});

test("names the shells that it knows", async () => {
  expect(await cli(["completion", "csh"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("bash, zsh, fish"),
  });
});
