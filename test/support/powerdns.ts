import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { TestZones } from "./bind";
import { type NameServer, run, startNameServer } from "./name-server";
import { LOOPBACK } from "./ports";
import { writeFiles } from "./scratch";

export const SCHEMA = "/usr/share/pdns-backend-sqlite3/schema/schema.sqlite3.sql";

/** The empty `security-poll-suffix` keeps it from asking the internet about its version. */
export function startPowerDns({ zones }: { zones: TestZones }): Promise<NameServer> {
  return startNameServer(zones, async ({ folder, port, key, zones }) => {
    const database = join(folder, "pdns.db");
    const settings = [
      `launch=gsqlite3\ngsqlite3-database=${database}\ngsqlite3-dnssec=yes\ngsqlite3-pragma-synchronous=0`,
      `local-address=${LOOPBACK}\nlocal-port=${port}\nsocket-dir=${folder}\nsecurity-poll-suffix=`,
      "dnsupdate=yes\nallow-axfr-ips=\ndisable-syslog=yes\ndistributor-threads=1\n",
    ];
    writeFiles(folder, { "pdns.conf": settings.join("\n") });
    const sql = (script: string) => run("sqlite3", ["-bail", database], `PRAGMA synchronous=0;\n${script}`);
    const pdnsutil = (...args: string[]) => run("pdnsutil", [`--config-dir=${folder}`, ...args]);

    await sql(readFileSync(SCHEMA, "utf8"));
    await pdnsutil("load-zone", ...zones.flatMap(({ name, file }) => [name, file]));
    for (const { name, signed } of zones) if (signed) await pdnsutil("secure-zone", name);
    await pdnsutil("rectify-all-zones");
    await pdnsutil("import-tsig-key", key.name, key.algorithm, key.secret);
    await sql(
      ["TSIG-ALLOW-AXFR", "TSIG-ALLOW-DNSUPDATE"]
        .map(
          (kind) =>
            `INSERT INTO domainmetadata (domain_id, kind, content) SELECT id, '${kind}', '${key.name}' FROM domains;`,
        )
        .join("\n"),
    );
    return ["pdns_server", `--config-dir=${folder}`];
  });
}
