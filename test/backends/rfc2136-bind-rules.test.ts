import { project } from "../cli/project";
import { startBind } from "../support/bind";

let bind;
beforeAll(async () => {
  bind = await startBind({ zones: { "signed.test": { signed: true } } });
});
afterAll(() => bind.stop());

const manifest = (zone, records) => ({ backends: { bind: bind.backend }, zones: { [zone]: { records } } });

test("a TTL that dnssec-policy cuts short is named, and the change is undone", async () => {
  const dns = project(manifest("signed.test", { www: { A: { ttl: "2d", values: "192.0.2.1" } } }));
  expect(await dns.run("apply --yes")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(
      /www.signed.test. A but holds it with a TTL of 86400, not 172800.*ttl: 86400/s,
    ),
  });
  expect(await bind.dig("www.signed.test", "A")).toEqual([]);
});
