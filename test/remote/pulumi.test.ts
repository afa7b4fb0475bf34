import { resource, yamlStack } from "../pulumi/yaml-stack";
import { startBind } from "../support/bind";
import { SERVERS, startWorld } from "./world";

const REVERSE = "2.0.192.in-addr.arpa";
const ZONES = { "example.test": "legacy 60 A 192.0.2.99", [REVERSE]: "" };
const email = "ops@example.com";
const zone = "${zone.name}";
const program = {
  ops: resource("Group", { name: "ops", email, admins: ["ops"] }),
  zone: resource("Zone", { name: "example.test", email, adminGroup: "${ops.name}", ptr: true }),
  reverse: resource("Zone", { name: REVERSE, email, adminGroup: "${ops.name}" }),
  rule: resource("AclRule", { zone, user: "web-ci", accessLevel: "Write", recordMask: "web-.*" }),
  www: resource(
    "RecordSet",
    { zone, name: "www", type: "A", values: ["192.0.2.1"] },
    { dependsOn: ["${reverse}"] },
  ),
  list: resource("ZoneRecords", {
    zone,
    records: [
      { name: "@", type: "MX", values: ["10 www"] },
      { name: "api", type: "CNAME", values: ["www"] },
    ],
  }),
};

describe.each(SERVERS)("through %s", (kind) => {
  let world, local;
  beforeAll(async () => {
    [world, local] = await Promise.all([startWorld(kind, ZONES), startBind({ zones: ZONES })]);
  });
  afterAll(() => Promise.all([world?.stop(), local?.stop()]));

  test("a program gives the same DNS locally and through an endpoint, and is destroyed without its store", async () => {
    const before = await world.bind.axfr("example.test");
    const [remote, direct] = await Promise.all([yamlStack(undefined), yamlStack(local.backend)]);
    const { accessKey, secretKey } = world.ops;
    const properties = { endpoint: world.server.url, accessKey, secretKey };
    remote.declare({
      dns: { type: "pulumi:providers:dnsform", defaultProvider: true, properties },
      ...program,
    });
    await Promise.all([remote.up(), direct.deploy(program)]);
    expect(await world.bind.axfr("example.test")).toEqual(await local.axfr("example.test"));
    expect(await world.bind.dig("www.example.test", "A")).toEqual(["192.0.2.1"]);
    expect(await world.bind.dig(`1.${REVERSE}`, "PTR")).toEqual(["www.example.test."]);
    expect(await remote.pulumi("stack", "export")).not.toContain(secretKey);

    remote.loseStore();
    await remote.pulumi("preview", "--refresh", "--expect-no-changes");
    remote.loseStore();
    await remote.pulumi("destroy", "--yes", "--skip-preview");
    expect(await world.bind.axfr("example.test")).toEqual(before);
    expect(await world.bind.dig(`1.${REVERSE}`, "PTR")).toEqual([]);
    expect((await world.ops.call("GET", "/zones")).body.zones).toEqual([]);
    expect((await world.ops.call("GET", "/groups")).body.groups).toEqual([]);
  }, 120_000);
});
