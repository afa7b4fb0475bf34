import { stringify } from "yaml";
import type { TestZones } from "./bind";
import { type NameServer, startNameServer } from "./name-server";
import { LOOPBACK } from "./ports";
import { writeFiles } from "./scratch";

interface KnotOptions {
  zones: TestZones;
  /** Replaces settings of the acl of the key `writer`. */
  writerAcl?: object;
}

/** With no remotes, Knot sends no NOTIFY and asks no parent for a DS. */
export function startKnot({ zones, writerAcl }: KnotOptions): Promise<NameServer> {
  return startNameServer(zones, async ({ folder, port, key, writer, zones }) => {
    const config = {
      server: {
        rundir: folder,
        listen: `${LOOPBACK}@${port}`,
        "udp-workers": 1,
        "tcp-workers": 1,
        "background-workers": 2,
      },
      log: [{ target: "stderr", any: "info" }],
      database: { storage: folder, "journal-db-mode": "asynchronous" },
      key: [key, writer].map(({ name, algorithm, secret }) => ({ id: name, algorithm, secret })),
      acl: [
        { id: "update", key: key.name, action: "update" },
        { id: "transfer", key: key.name, action: "transfer" },
        { id: "writer", key: writer.name, action: "update", ...writerAcl },
      ],
      template: [{ id: "default", storage: folder, "zonefile-sync": -1, acl: "[update, transfer, writer]" }],
      zone: zones.map(({ name, file, signed }) => ({ domain: name, file, "dnssec-signing": signed })),
    };
    // Knot's format is nearly YAML, but takes a list of values only in brackets.
    writeFiles(folder, { "knot.conf": stringify(config).replace(/"(\[.*\])"/, "$1") });
    return ["knotd", "-c", "knot.conf"];
  });
}
