import { checkConfig, readConfig } from "../../provider/doors/pulumi/config";
import { secret, startPlugin } from "../pulumi/client";
import { scratch } from "../support/scratch";

test("a provider's settings may have Python's keys, and the user's own names stay", () => {
  const settings = { api_token: "t" };
  const backends = {
    my_aws: { type: "route53", zone_id: "Z1" },
    own: { type: "module", module: "./a.js", settings },
  };
  expect(readConfig({ backends: JSON.stringify(backends), policy: '{"min_ttl": 60}' })).toMatchObject({
    backends: { my_aws: { zoneId: "Z1" }, own: { settings } },
    policy: { minTtl: 60 },
  });
});

test("a key that is given in both spellings is refused", () => {
  expect(JSON.stringify(checkConfig({ policy: { minTtl: 60, min_ttl: 5 } }))).toContain("min_ttl");
});

test("a transferConnection may have them too", async () => {
  const plugin = await startPlugin(scratch(), {});
  const zone = { name: "a.test", connection: { server: "127.0.0.1" } };
  expect(
    await plugin.check("Zone", { ...zone, transferConnection: { tls: { server_name: "ns" } } }),
  ).toMatchObject({
    inputs: { transferConnection: secret({ tls: { serverName: "ns" } }) },
    failures: [],
  });
});
