import { join } from "node:path";
import { writeFileSync } from "node:fs";
import { startPlugin } from "../pulumi/client";
import { startBind } from "../support/bind";
import { CLOUDFLARE_SERVERS, CLOUDFLARE_TOKEN } from "../support/cloudflare-double";
import { failure, projectsOnCloudflare } from "../support/cloudflare-zones";
import { scratch } from "../support/scratch";

const newZone = projectsOnCloudflare();
const SITE = "site.example.net.";
const MAIL = { MX: "10 mail.example.net.", TXT: "v=spf1 -all" };
const MAIL_LINES = ["@ 300 MX 10 mail.example.net.", '@ 300 TXT "v=spf1 -all"'];

test("a CNAME at the apex takes the place of its addresses, and of nothing else", async () => {
  const { dns, add, apply, run, held } = newZone();
  await add('@ 300 CAA 0 issue "ca.example.net"');
  const others = ['@ 300 CAA 0 issue "ca.example.net"', ...MAIL_LINES];
  await apply({ "@": { A: "192.0.2.1", MX: MAIL.MX } });
  await apply({ "@": { CNAME: SITE, ...MAIL } });
  expect(await held()).toEqual([`@ 300 CNAME ${SITE}`, ...others].sort());
  expect(await dns.changes()).toEqual([]);
  const pointedAt = { "@": { CNAME: SITE, ...MAIL }, sub: { MX: "10 @" } };
  expect(await run("validate", pointedAt)).toMatchObject({ status: 0, stderr: "" });
  await apply({ "@": { A: "192.0.2.1", ...MAIL } });
  expect(await held()).toEqual(["@ 300 A 192.0.2.1", ...others]);
});

test("it cannot stand beside an address, declared or live", async () => {
  const { add, run } = newZone();
  expect(await run("validate", { "@": { CNAME: SITE, A: "192.0.2.1" } })).toMatchObject(
    failure(/both a CNAME and A/),
  );
  await add("@ 300 AAAA 2001:db8::1");
  expect(await run("plan", { "@": { CNAME: SITE } })).toMatchObject(failure(/AAAA/));
});

test("a batch file adds one, and no address beside it", async () => {
  const { zone, dns, apply, held } = newZone();
  await apply({ "@": MAIL });
  const file = join(dns.folder, "batch.csv");
  const batch = (type, data) => {
    writeFileSync(
      file,
      `Change Type,Record Type,Input Name,TTL,Record Data\nAdd,${type},${zone}.,300,${data}\n`,
    );
    return dns.run(`batch ${file} --yes`);
  };
  expect(await batch("CNAME", SITE)).toMatchObject({ status: 0 });
  expect(await batch("A", "192.0.2.1")).toMatchObject(failure(/cannot stand beside the CNAME/));
  expect(await held()).toEqual([`@ 300 CNAME ${SITE}`, ...MAIL_LINES]);
});

test.each([
  ["its target", (host) => ({ CNAME: host })],
  ["the target of an MX beside it", (host) => ({ CNAME: SITE, MX: `10 ${host}` })],
])("%s comes before it and goes after it, in another zone", async (_, apex) => {
  const [site, hosts] = [newZone(), newZone()];
  const pointing = (label) => {
    const own = site.manifest({ "@": apex(`${label}.${hosts.zone}.`) });
    return { ...own, zones: { ...own.zones, ...hosts.manifest({ [label]: { A: "192.0.2.1" } }).zones } };
  };
  await site.dns.apply(pointing("old"));
  site.cloud.reset();
  await site.dns.apply(pointing("new"), "--allow-mass-delete");
  expect(site.batches().map(({ path }) => path.split("/")[4])).toEqual([hosts.id, site.id, hosts.id]);
});

test("verify and apply --wait expect the target's addresses there, and no serial", async () => {
  const { zone, apply, run } = newZone();
  // It plays Cloudflare's name servers.
  const bind = await startBind({ zones: { [zone]: `@ 300 A 192.0.2.7\n@ 300 MX ${MAIL.MX}` } });
  try {
    await apply({ "@": { A: "192.0.2.1" } });
    const records = { "@": { CNAME: SITE, MX: MAIL.MX } };
    const server = `--server ${bind.server}`;
    expect(await run(`apply --yes --wait 1s ${server}`, records)).toMatchObject({ status: 0 });
    const { stdout } = await run(`verify ${server} --format json`, records);
    expect(JSON.parse(stdout).zones).toMatchObject([{ verified: true }]);
    expect(JSON.parse(stdout).zones[0].serial).toBeUndefined();
    expect(await run(`verify ${server}`, { "@": { CNAME: SITE, ...MAIL } })).toMatchObject({ status: 2 });
  } finally {
    await bind.stop();
  }
});

test("the apex NS may be declared as it is", async () => {
  const { apply, batches } = newZone();
  await apply({ "@": { NS: { ttl: 86400, values: CLOUDFLARE_SERVERS.map((server) => `${server}.`) } } });
  expect(batches()).toEqual([]);
});

test("Pulumi resources share the apex, and the token is a secret", async () => {
  const { cloud, zone, held } = newZone();
  const config = { backends: { cf: cloud.backend } };
  const plugin = await startPlugin(scratch(), config);
  const create = (type, values) =>
    plugin.create("RecordSet", type, { zone, name: "@", type, ttl: 300, values });
  const made = [await create("MX", MAIL.MX), await create("CNAME", SITE), await create("TXT", MAIL.TXT)];
  await expect(create("A", "192.0.2.1")).rejects.toThrow("cannot stand beside the CNAME");
  expect(await held()).toEqual([`@ 300 CNAME ${SITE}`, ...MAIL_LINES]);
  expect(JSON.stringify(made)).not.toContain(CLOUDFLARE_TOKEN);
  expect((await plugin.checkConfig(config)).inputs.backends).toMatchObject({ value: config.backends });
});
