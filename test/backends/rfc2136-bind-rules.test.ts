import { breaksCheckNames } from "../../provider/dns/check-names";
import { project } from "../cli/project";
import { startBind } from "../support/bind";
import { zoneFixture } from "../support/rfc2136";

const POLICY = "update-policy { grant deploy name www.policy.test. A; }; allow-transfer { key deploy; };";
let bind;
beforeAll(async () => {
  bind = await startBind({
    zones: {
      "signed.test": { signed: true },
      "policy.test": { config: POLICY },
      "names.test": "",
      "2.0.192.in-addr.arpa": "",
    },
  });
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

test.each([
  ...["gc._msdcs", "x.gc._msdcs", "dc._msdcs", "gc._msdcs._x", "gc._msdcs.*", "*", "a.*", "_x"].map(
    (name) => [name, "A", "192.0.2.1"],
  ),
  ...["1._spf", "_spf", "_x._spf_verify", "_spf_rate", "_spf_x", "a\\._spf"].map((name) => [
    name,
    "A",
    "192.0.2.1",
  ]),
  ...["gc._msdcs", "1._spf"].map((name) => [name, "AAAA", "2001:db8::1"]),
  ["gc._msdcs", "MX", "0 mx.example.net."],
  ["_a._tcp", "SRV", "0 0 1 *.example.net."],
  ["_b._tcp", "SRV", "0 0 0 ."],
  ...["lb._dns-sd._udp", "x._dns-sd._udp", "1"].map((name) => [name, "PTR", "_x.example.net."]),
])("check-names is foretold for %s %s %s", async (name, type, value) => {
  const { set, change, open } = zoneFixture(type === "PTR" ? "2.0.192.in-addr.arpa" : "names.test");
  const wanted = set(name, type, value);
  const error = await open(bind.backend)
    .apply([change(null, wanted)])
    .catch((reason) => reason);
  expect(error?.problems[0].code).toBe(breaksCheckNames(wanted) ? "UpdateRefused" : undefined);
});
