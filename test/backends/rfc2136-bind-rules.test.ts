import { project } from "../cli/project";
import { startBind } from "../support/bind";

const POLICY = "update-policy { grant deploy name www.policy.test. A; }; allow-transfer { key deploy; };";
let bind;
beforeAll(async () => {
  bind = await startBind({ zones: { "signed.test": { signed: true }, "policy.test": { config: POLICY } } });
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

test("a refusal under update-policy names the set", async () => {
  const dns = project(manifest("policy.test", { www: { A: "192.0.2.1" } }));
  await dns.apply();
  dns.declare(manifest("policy.test", { www: { A: "192.0.2.1", TXT: "x" } }));
  expect((await dns.run("apply --yes")).stderr).toMatch(/\(www.policy.test. TXT\) under .*update-policy/);
});
