import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { TestKey, TestZones } from "./bind";
import { type NameServer, run, startNameServer } from "./name-server";
import { LOOPBACK } from "./ports";
import { writeFiles } from "./scratch";

export const SCHEMA = "/usr/share/pdns-backend-sqlite3/schema/schema.sqlite3.sql";

interface PowerDnsOptions {
  zones: TestZones;
  /** More lines for pdns.conf. */
  options?: string;
}

/** The empty `security-poll-suffix` keeps it from asking the internet about its version. */
export function startPowerDns({ zones, options = "" }: PowerDnsOptions): Promise<NameServer> {
  return startNameServer(zones, async ({ folder, port, key, writer, zones }) => {
    const database = join(folder, "pdns.db");
    const settings = [
      `launch=gsqlite3\ngsqlite3-database=${database}\ngsqlite3-dnssec=yes\ngsqlite3-pragma-synchronous=0`,
      `local-address=${LOOPBACK}\nlocal-port=${port}\nsocket-dir=${folder}\nsecurity-poll-suffix=`,
      "dnsupdate=yes\nallow-axfr-ips=\ndisable-syslog=yes\ndistributor-threads=1",
      `${options}\n`,
    ];
    writeFiles(folder, { "pdns.conf": settings.join("\n") });
    const sql = (script: string) => run("sqlite3", ["-bail", database], `PRAGMA synchronous=0;\n${script}`);
    const pdnsutil = (...args: string[]) => run("pdnsutil", [`--config-dir=${folder}`, ...args]);

    await sql(readFileSync(SCHEMA, "utf8"));
    await pdnsutil("load-zone", ...zones.flatMap(({ name, file }) => [name, file]));
    for (const { name, signed } of zones) if (signed) await pdnsutil("secure-zone", name);
    await pdnsutil("rectify-all-zones");
    const allow = (action: string, { name }: TestKey) =>
      `INSERT INTO domainmetadata (domain_id, kind, content) SELECT id, 'TSIG-ALLOW-${action}', '${name}' FROM domains;`;
    const keys = [key, writer].map(
      ({ name, algorithm, secret }) =>
        `INSERT INTO tsigkeys (name, algorithm, secret) VALUES ('${name}', '${algorithm}', '${secret}');`,
    );
    await sql([...keys, allow("AXFR", key), allow("DNSUPDATE", key), allow("DNSUPDATE", writer)].join("\n"));
    return ["pdns_server", `--config-dir=${folder}`];
  });
}
