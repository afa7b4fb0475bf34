import { type Moto, startMoto } from "../support/moto";
import { projectOn } from "./targets";

let moto: Moto;
beforeAll(async () => (moto = await startMoto({ zones: [] })));
afterAll(() => moto.stop());

test("a Route 53 alias to a wildcard, which the API escapes, is no change", async () => {
  const HostedZoneId = await moto.createZone("alias.test");
  const AliasTarget = { DNSName: "\\052.app.alias.test.", HostedZoneId, EvaluateTargetHealth: false };
  await moto.upsert("alias.test", { Name: "www.alias.test.", Type: "A", AliasTarget });
  const changesFor = async (target: string) => {
    const dns = projectOn(moto, "alias.test", { records: { www: { A: `alias ${target} ${HostedZoneId}` } } });
    return (await dns.changes()).filter(({ kind }) => kind === "recordSet");
  };
  expect(await changesFor("*.app.alias.test.")).toEqual([]);
  expect(await changesFor("4.app.alias.test.")).toHaveLength(1);
});
