import { join } from "node:path";
import { project } from "../cli/project";
import { startBind } from "../support/bind";
import { startKnot } from "../support/knot";
import { type NameServer, run } from "../support/name-server";
import { poll } from "../support/poll";
import { startPowerDns } from "../support/powerdns";
import { scratch } from "../support/scratch";
import { APPLY, backendOf, manifestOf, projectOn } from "./targets";

const ZONE = "signed.test";
const RECORDS = "www A 192.0.2.1\nstray TXT old";

describe.each([
  ["BIND", startBind],
  ["Knot", startKnot],
  ["PowerDNS", startPowerDns],
])("a zone that %s signs", (_name, start) => {
  let server: NameServer;
  let backend: object;
  let keys: string[];

  const served = async (type: string) =>
    (await server.axfr(ZONE)).filter((line) => line.split(" ")[2] === type);

  /** dnssec-verify checks each signature and the NSEC chain. `-z` allows one key for both jobs. */
  const verify = () =>
    poll(async () => {
      const zone = await server.digRaw("+noall", "+answer", "+onesoa", "-q", ZONE, "-t", "AXFR");
      await run("dnssec-verify", ["-z", "-o", ZONE, join(scratch({ zone }), "zone")]);
    }, 10_000);

  beforeAll(async () => {
    server = await start({ zones: { [ZONE]: { records: RECORDS, signed: true } } });
    backend = backendOf(server);
    await verify();
    keys = await served("DNSKEY");
  });
  afterAll(() => server.stop());

  async function expectSigned() {
    await verify();
    expect(await served("DNSKEY")).toEqual(keys);
  }

  test("imports without the signer's records, and plans empty under manage: all", async () => {
    const { stdout } = await projectOn({ backend }, ZONE).run(`import ${ZONE}`);
    expect(stdout).toContain("manage: all");
    expect(stdout).not.toMatch(/RRSIG|NSEC|DNSKEY|CDS|TYPE65534/);
    const dns = project(stdout);
    expect((await dns.changes()).filter(({ kind }) => kind === "recordSet")).toEqual([]);
    await dns.apply();
    expect(await dns.changes()).toEqual([]);
    await expectSigned();
  });

  test("stays signed through a sweep, a new TTL, and an A that becomes a CNAME and an A again", async () => {
    const dns = projectOn({ backend }, ZONE);
    for (const [type, ttl, value] of [
      ["A", 3600, "192.0.2.2"],
      ["A", 60, "192.0.2.2"],
      ["CNAME", 60, "web.example.net."],
      ["A", 60, "192.0.2.3"],
    ]) {
      const records = { www: { [type]: { ttl, values: value } } };
      dns.declare(manifestOf({ backend }, ZONE, { manage: "all", records }));
      const { status, stderr } = await dns.run(APPLY);
      expect(status === 0 || stderr).toBe(true);
      const data = (await server.axfr(ZONE)).filter((line) =>
        /^(www|stray)\S+ \d+ (?!RRSIG|NSEC)/.test(line),
      );
      expect(data).toEqual([`www.${ZONE}. ${ttl} ${type} ${value}`]);
      expect(await dns.changes()).toEqual([]);
      await expectSigned();
    }
  });
});
