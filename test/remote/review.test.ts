import { poll } from "../support/poll";
import { project, SERVERS, startWorld, succeeded } from "./world";

const B = "/zones/batchrecordchanges";
let world, staff, remote;
const manifest = (records) => ({
  owner: "ops",
  groups: { netops: { email: "ops@example.test", admins: ["ops"] } },
  zones: { "example.test": { email: "ops@example.test", adminGroup: "netops", records } },
});
const waiting = async () =>
  (await world.ops.call("GET", `${B}?approvalStatus=PendingReview`)).body.batchChanges;

describe.each(SERVERS)("through %s", (kind) => {
  beforeAll(async () => {
    world = await startWorld(kind, ["example.test"], { reviewNames: ["pay\\..*"] });
    staff = await world.server.user("staff", "--support");
    remote = project(world.server.url, world.ops);
    succeeded(await remote.apply(manifest({})));
  });
  afterAll(() => world.stop());

  test.each([
    // VinylDNS looks for such names only in batches.
    kind === "serve"
      ? ["a lone change", { pay: { A: "192.0.2.1" } }, 1]
      : ["a change beside another", { pay: { A: "192.0.2.1" }, api: { A: "192.0.2.3" } }, 2],
    [
      "a change of type, with the rest of its run",
      { pay: { CNAME: "www" }, www: { A: "192.0.2.2" } },
      kind === "serve" ? 3 : 4,
    ],
  ])("%s waits for a reviewer as one batch, however often it is sent", async (_, records, totalChanges) => {
    const before = await world.bind.axfr("example.test");
    const answers = [await remote.apply(manifest(records)), await remote.apply(manifest(records))];
    const batches = await waiting();
    expect(batches).toMatchObject([{ totalChanges }]);
    const [{ id }] = batches;
    for (const answer of answers)
      expect(answer).toMatchObject({ status: 1, stderr: expect.stringContaining(id) });
    expect(await world.bind.axfr("example.test")).toEqual(before);

    await staff.call("POST", `${B}/${id}/approve`);
    await poll(async () => (await world.ops.call("GET", `${B}/${id}`)).body.status === "Complete");
    expect(succeeded(await remote.apply(manifest(records)))).toContain("No changes");
    expect(await world.bind.dig("pay.example.test", Object.keys(records.pay)[0])).toHaveLength(1);
  });

  test("a type that no batch takes is named", async () => {
    const { stderr } = await remote.apply(
      manifest({ pay: { A: "192.0.2.1", AAAA: "2001:db8::1", SSHFP: `1 1 ${"ab".repeat(20)}` } }),
    );
    expect(stderr).toContain("no batch can hold pay.example.test. SSHFP");
    expect(await waiting()).toEqual([]);
  });
});
