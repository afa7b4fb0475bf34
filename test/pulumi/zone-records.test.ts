import { startBind } from "../support/bind";
import { resource, yamlStack } from "./yaml-stack";

let bind;
beforeAll(
  async () =>
    (bind = await startBind({
      zones: { "list.test": "www 60 A 192.0.2.1\nalias CNAME www", "more.test": "" },
    })),
);
afterAll(() => bind.stop());

describe("ZoneRecords", () => {
  const records = [
    { name: "alias", type: "CNAME", values: "WWW" },
    { name: "ns1", type: "A", values: "192.0.2.53" },
    { name: "www", type: "A", ttl: "1m", values: ["192.0.2.1"] },
  ];
  const program = (settings) => ({
    all: resource("ZoneRecords", { zone: "list.test", records, ...settings }),
  });
  let stack;
  beforeAll(async () => (stack = await yamlStack(bind.backend)));

  test("shows no change after an import", async () => {
    stack.declare(program());
    await stack.importing("ZoneRecords", "all", "list.test");
    await stack.pulumi("preview", "--expect-no-changes");
  });

  test("shows outside edits, deletes and additions in a refresh, and up repairs them", async () => {
    await stack.deploy(program({ manage: "all" }));
    const before = await bind.axfr("list.test");
    await bind.nsupdate(
      "list.test",
      "delete alias.list.test",
      "add www.list.test 60 A 192.0.2.2",
      "add stray.list.test 60 TXT x",
    );
    const { message } = await stack
      .pulumi("preview", "--refresh", "--diff", "--expect-no-changes")
      .catch((error) => error);
    for (const line of ["- stray.list.test. TXT", "~ www.list.test. A", "+ alias.list.test. CNAME"])
      expect(message).toContain(line);
    await stack.up("--refresh", "--skip-preview");
    expect(await bind.axfr("list.test")).toEqual(before);
  });

  test("hands a set to a RecordSet, and takes it back, with no write", async () => {
    const serial = await bind.serial("list.test");
    const www = resource("RecordSet", { zone: "list.test", ...records[2] });
    await stack.deploy({ ...program({ manage: "all", records: records.slice(0, 2) }), www });
    await stack.deploy(program({ manage: "all" }));
    expect(await bind.serial("list.test")).toBe(serial);
  });

  test("will not be emptied unasked, and its delete spares what it did not list", async () => {
    await expect(stack.deploy(program({ manage: "all", records: [] }))).rejects.toThrow(
      "set allowMassDelete",
    );
    await bind.nsupdate(
      "list.test",
      "add stray.list.test 60 TXT x",
      "add ns.list.test 60 A 192.0.2.54",
      "add list.test 3600 NS ns.list.test",
      "delete list.test NS ns1.list.test",
    );
    await stack.deploy({}, "--refresh");
    expect((await bind.axfr("list.test")).map((line) => line.split(" ")[0])).toEqual([
      "list.test.",
      "ns.list.test.",
      "stray.list.test.",
    ]);
  });
});

test("groups, zones and rules are imported with no change, and the functions read them", async () => {
  const stack = await yamlStack(bind.backend);
  const program = {
    web: resource("Group", { name: "web", admins: ["ann"] }),
    zone: resource("Zone", { name: "more.test", adminGroup: "${web.name}" }),
    rule: resource("AclRule", {
      zone: "${zone.name}",
      group: "${web.name}",
      accessLevel: "Read",
      recordMask: "w.*",
    }),
  };
  await stack.deploy(program);
  await stack.deploy(
    Object.fromEntries(
      Object.entries(program).map(([name, entry]) => [name, { ...entry, options: { retainOnDelete: true } }]),
    ),
  );
  await stack.deploy({});
  for (const args of [
    ["Group", "web", "web"],
    ["Zone", "zone", "more.test"],
    ["AclRule", "rule", "more.test/group=web/w.*"],
  ])
    await stack.importing(...args);
  stack.declare(program);
  await stack.pulumi("preview", "--expect-no-changes");

  const invoke = (name, args) => ({ "fn::invoke": { function: `dnsform:index:${name}`, arguments: args } });
  const outputs = {
    group: invoke("getGroup", { name: "web" }),
    sets: invoke("getRecordSets", { zone: "more.test", type: "a" }),
    found: invoke("lookup", { name: "ns1.more.test", server: bind.server }),
  };
  stack.declare(program, { outputs });
  await stack.up("--skip-preview");
  expect(JSON.parse(await stack.pulumi("stack", "output", "--json"))).toMatchObject({
    group: { members: ["ann"] },
    sets: { recordSets: [{ name: "ns1", fqdn: "ns1.more.test.", values: ["192.0.2.53"] }] },
    found: { ttl: 3600, values: ["192.0.2.53"] },
  });
});
