// The engine's own commands and options.
import { existsSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { freePort } from "../support/ports";
import { pulumiProject, run } from "../support/pulumi";
import { writeFiles } from "../support/scratch";
import { resource, urn, yamlStack } from "./yaml-stack";
import { item, stacksOnBind } from "./zones";

const newStack = stacksOnBind();
const IP = "192.0.2.1";

test("after its stack and its project are renamed, a resource is renamed and destroyed", async () => {
  const { stack, record, dig } = await newStack();
  await stack.deploy({ before: record("www", "A", IP) });
  await stack.pulumi("stack", "rename", "organization/renamed/prod");
  const file = join(stack.folder, "Pulumi.yaml");
  writeFiles(stack.folder, { "Pulumi.yaml": readFileSync(file, "utf8").replace('"project"', '"renamed"') });
  await stack.pulumi("stack", "select", "prod");
  await stack.deploy({ after: record("www", "A", "192.0.2.2") });
  expect(await dig("www")).toEqual(["192.0.2.2"]);
  await stack.destroy();
  expect(await dig("www")).toEqual([]);
});

test("state rename and state move keep a set its resource's, and state delete keeps it from a CNAME", async () => {
  const { stack, record, dig } = await newStack();
  await stack.deploy({ www: record("www", "A", IP), kept: record("kept", "A", IP) });
  await stack.pulumi("state", "rename", urn("RecordSet", "www"), "web", "--yes");
  await stack.pulumi("state", "delete", urn("RecordSet", "kept"), "--yes");
  const web = record("www", "A", "192.0.2.2");
  await expect(
    stack.deploy({ web, alias: record("kept", "CNAME", "www") }, "--continue-on-error"),
  ).rejects.toThrow("cannot stand beside");
  expect([await dig("www"), await dig("kept")]).toEqual([["192.0.2.2"], [IP]]);

  await stack.pulumi("stack", "init", "other");
  await stack.pulumi(
    "state",
    "move",
    "--source",
    "test",
    "--dest",
    "other",
    urn("RecordSet", "web"),
    "--yes",
  );
  await stack.destroy("--stack", "test");
  expect(await dig("www")).toEqual(["192.0.2.2"]);
  await stack.destroy("--stack", "other");
  expect(await dig("www")).toEqual([]);
});

test("the Automation API renames a resource with a secret on an empty store, in a stack that is not selected", async () => {
  const { stack, record, dig } = await newStack();
  const token = record("token", "TXT", { "fn::secret": "hush" });
  await stack.deploy({ before: token });
  await stack.pulumi("stack", "init", "selected");
  stack.declare({ after: token });
  stack.loseStore();
  const script = `require("@pulumi/pulumi/automation").LocalWorkspace.selectStack({ stackName: "test", workDir: "." })
    .then(async (stack) => (await stack.workspace.selectStack("selected"), stack.up()))
    .then(({ summary }) => console.log(JSON.stringify(summary.resourceChanges)))`;
  expect(JSON.parse(await run("node", ["-e", script], stack.folder, stack.env))).toMatchObject({
    create: 1,
    delete: 1,
  });
  expect(await dig("token", "TXT")).toEqual(['"hush"']);
});

test("fqdn and ttl are known while the values are not", async () => {
  const { stack, record } = await newStack();
  const program = (source) => ({
    [source]: record(source, "A", IP),
    www: record("www", "TXT", `\${${source}.id}`),
    named: record("_check.${www.fqdn}", "TXT", "ttl ${www.ttl}", { protect: true }),
  });
  await stack.deploy(program("first"));
  stack.declare(program("second"));
  const output = await stack.pulumi("preview");
  expect(output).toMatch(/www update/);
  expect(output).not.toContain("RecordSet named");
});

test("an outside edit of what is ignored blocks neither other items' updates nor the delete", async () => {
  const { bind, zone, stack, record, list, dig } = await newStack();
  const program = (address) => ({
    www: record("www", "A", IP, { ignoreChanges: ["values"] }),
    all: list([item("theirs"), item("ours", address)], {}, { ignoreChanges: ["records[0].values"] }),
  });
  const editOutside = (address) =>
    bind.nsupdate(
      zone,
      ...["www", "theirs"].flatMap((name) => [
        `delete ${name}.${zone} A`,
        `add ${name}.${zone} 3600 A ${address}`,
      ]),
    );
  await stack.deploy(program(IP));
  await editOutside("192.0.2.8");
  await stack.deploy(program("192.0.2.2"));
  expect([await dig("theirs"), await dig("ours")]).toEqual([["192.0.2.8"], ["192.0.2.2"]]);
  await stack.pulumi("preview", "--expect-no-changes");
  await editOutside("192.0.2.9");
  await stack.destroy();
  expect([await dig("www"), await dig("theirs")]).toEqual([[], []]);
});

test("plain config under a misspelt key is refused without its secret", async () => {
  const { bind, record } = await newStack();
  const stack = await yamlStack();
  await stack.pulumi(
    "config",
    "set",
    "--plaintext",
    "dnsform:backend",
    JSON.stringify({ bind: bind.backend }),
  );
  const { message } = await stack.deploy({ www: record("www", "A", IP) }).catch((error) => error);
  expect(message).toContain("backend: there is no such property");
  expect(message).not.toContain(bind.key.secret);
});

test("with main elsewhere, new files go beside Pulumi.yaml, and old ones are still found", async () => {
  const { folder, up } = await pulumiProject("yaml");
  const settings = JSON.parse(readFileSync(join(folder, "Pulumi.yaml"), "utf8"));
  const declare = (values) =>
    writeFiles(folder, {
      "Pulumi.yaml": JSON.stringify({ ...settings, main: "../app/" }),
      "../app/Main.yaml": JSON.stringify({
        resources: {
          zone: resource("Zone", { name: "a.test" }),
          www: resource("RecordSet", { zone: "${zone.name}", ...item("www", values) }),
        },
      }),
    });
  const made = (parent) => [".dnsform", "zones"].filter((name) => existsSync(join(folder, parent, name)));
  declare(IP);
  await up("--skip-preview");
  expect([made("."), made("../app")]).toEqual([[".dnsform", "zones"], []]);

  for (const name of made(".")) renameSync(join(folder, name), join(folder, "../app", name));
  declare("192.0.2.2");
  await up("--skip-preview");
  expect(made(".")).toEqual([]);
  expect(readFileSync(join(folder, "../app/zones/a.test.zone"), "utf8")).toContain("192.0.2.2");
});

test("a preview warns of a new record's server that is not up yet, and the update fails", async () => {
  const { bind, record } = await newStack();
  const stack = await yamlStack({ ...bind.backend, server: `127.0.0.1:${await freePort()}` });
  stack.declare({ www: record("www", "A", IP) });
  expect(await stack.pulumi("preview")).toMatch(/warning: .*127\.0\.0\.1/);
  await expect(stack.up("--skip-preview")).rejects.toThrow("127.0.0.1");
});
