import { project } from "../cli/project";
import { freshKey } from "../support/bind";
import { startKnot } from "../support/knot";
import { startPowerDns } from "../support/powerdns";
import { failureOf, zoneFixture } from "../support/rfc2136";

const { set, change, open } = zoneFixture("example.test");
const zones = { "example.test": "*.wild A 192.0.2.9" };
const manifest = (backend, records) => ({ backends: { backend }, zones: { "example.test": { records } } });

describe.each([
  ["Knot", startKnot, /no key of that name.*no acl of the zone/s],
  ["PowerDNS", startPowerDns, /name, algorithm and secret of the key/],
])("%s", (_name, start, unknownKey) => {
  let server;
  beforeAll(async () => (server = await start({ zones })));
  afterAll(() => server.stop());
  const plan = (key) => project(manifest({ ...server.backend, key }, {})).run("plan");

  test("a key that may only update is not called unknown", async () => {
    expect(await plan(server.writer)).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(
        /knows the key writer\., but its ACL does not let it transfer.*with queries/,
      ),
    });
  });

  test("a key that is unknown is not made up for with queries", async () => {
    const { status, stderr } = await plan(freshKey("stranger"));
    expect([status, stderr]).toEqual([1, expect.stringMatching(unknownKey)]);
    expect(stderr).not.toMatch(/knows the key/);
  });
});

test("Knot's refusal of a type names the ACL and the set", async () => {
  const knot = await startKnot({ zones, writerAcl: { "update-type": "TXT" } });
  try {
    const zone = open({ ...knot.backend, key: knot.writer });
    expect(await failureOf(zone.apply([change(null, set("www", "A", "192.0.2.1"))]))).toMatchObject({
      code: "UpdateRefused",
      outcome: "notApplied",
      message: expect.stringMatching(/its ACL refuses this update .*\(www.example.test. A\)/),
    });
    await zone.apply([change(null, set("www", "TXT", "x"))]);
  } finally {
    await knot.stop();
  }
});

test("a key that Knot lets only transfer reads names under a wildcard", async () => {
  const knot = await startKnot({ zones, writerAcl: { action: "transfer" } });
  try {
    const refs = ["a", "b", "c"].map((label) => set(`${label}.wild`, "A", "192.0.2.9"));
    const live = await open({ ...knot.backend, key: knot.writer }).readSets(refs);
    expect(refs.filter((ref) => live.has(ref))).toEqual([]);
  } finally {
    await knot.stop();
  }
});
