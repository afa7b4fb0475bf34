import { createECDH } from "node:crypto";
import { join } from "node:path";
import { project } from "../cli/project";
import { startPlugin } from "../pulumi/client";
import { freshKey, startBind } from "../support/bind";
import { run } from "../support/name-server";
import { poll } from "../support/poll";
import { scratch } from "../support/scratch";
import { APPLY, manifestOf } from "./targets";

const KEY = `256 3 13 ${createECDH("prime256v1").generateKeys().subarray(1).toString("base64")}`;
const FOREIGN = { DNSKEY: KEY, CDNSKEY: KEY, CDS: `12345 13 2 ${"AB".repeat(32)}` };
const writer = freshKey("writer");
const config = "allow-update { key deploy; key writer; }; allow-transfer { key deploy; };";
const ZONES = ["manifest.test", "saved.test", "stack.test", "blind.test"];
let bind;

beforeAll(async () => {
  bind = await startBind({
    keys: [writer],
    zones: Object.fromEntries(ZONES.map((zone) => [zone, { signed: true, config }])),
  });
  for (const zone of ZONES) await poll(async () => (await bind.dig(zone, "TYPE65534"))[0].endsWith("01"));
});
afterAll(() => bind.stop());

/** Declares the signer's key and a foreign one, and then nothing. */
async function shareKeys(zone, backend = bind.backend) {
  const own = await bind.dig(zone, "DNSKEY");
  const dns = project(
    manifestOf({ backend }, zone, { records: { "@": { DNSKEY: { ttl: 3600, values: [...own, KEY] } } } }),
  );
  expect(await dns.run(APPLY)).toMatchObject({ status: 0 });
  expect(await bind.dig(zone, "DNSKEY")).toHaveLength(2);
  dns.declare(manifestOf({ backend }, zone, {}));
  return { dns, own };
}

async function expectSignedBy(zone, keys) {
  expect(await bind.dig(zone, "DNSKEY")).toEqual(keys);
  const text = await bind.digRaw("+noall", "+answer", "+onesoa", "-q", zone, "-t", "AXFR");
  await run("dnssec-verify", ["-z", "-o", zone, join(scratch({ text }), "text")]);
}

test.each(["manifest.test", "saved.test"])("in %s, only the foreign key goes", async (zone) => {
  const { dns, own } = await shareKeys(zone);
  const plan = join(dns.folder, "plan.json");
  expect((await dns.run(`plan --out ${plan}`)).stderr).toMatch(/signer's records in .* DNSKEY stay/);
  expect(await dns.run(zone === "saved.test" ? `${APPLY} --plan ${plan}` : APPLY)).toMatchObject({
    status: 0,
  });
  await expectSignedBy(zone, own);
  expect((await dns.run("plan")).stderr).toBe("");
  expect(await dns.changes()).toEqual([]);
});

test("a RecordSet that is deleted leaves the signer's key", async () => {
  const folder = scratch();
  const start = () => startPlugin(folder, { backends: { main: bind.backend } });
  const own = await bind.dig("stack.test", "DNSKEY");
  const inputs = { zone: "stack.test", name: "@", type: "DNSKEY", values: [...own, KEY], overwrite: true };
  const made = await (await start()).create("RecordSet", "keys", inputs);
  await (await start()).delete(made);
  await expectSignedBy("stack.test", own);
});

test("without a transfer the keys cannot be told apart, and none is deleted", async () => {
  const { dns } = await shareKeys("blind.test", { ...bind.backend, key: writer });
  expect(await dns.run(APPLY)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/may hold the signer's keys/),
  });
  expect(await bind.dig("blind.test", "DNSKEY")).toHaveLength(2);
});

test.each(["CDNSKEY", "CDS"])("only the foreign %s goes", async (type) => {
  const zone = "manifest.test";
  const [key] = await bind.dig(zone, "DNSKEY");
  const keyFile = join(scratch({ keys: `${zone}. 3600 IN DNSKEY ${key}\n` }), "keys");
  const own =
    type === "CDS"
      ? (await run("dnssec-dsfromkey", ["-2", "-f", keyFile, zone])).trim().split(" DS ")[1]
      : key;
  const dns = project(manifestOf(bind, zone, { records: { "@": { [type]: [own, FOREIGN[type]] } } }));
  expect(await dns.run(APPLY)).toMatchObject({ status: 0 });
  await dns.apply(manifestOf(bind, zone, {}));
  expect(await bind.dig(zone, type)).toEqual([own]);
});
