import { existsSync } from "node:fs";
import { isIP } from "node:net";
import { homedir } from "node:os";
import { join } from "node:path";
import { checkServerIdentity, type ConnectionOptions, type PeerCertificate } from "node:tls";
import { readFileBytes } from "../../base/text-file";
import { invalidUrl } from "./failures";

/** For each `sslmode`, whether its first try, and any second, is encrypted. `no-verify` is the `pg` package's own. */
const TRIES = {
  disable: [false],
  allow: [false, true],
  prefer: [true, false],
  require: [true],
  "verify-ca": [true],
  "verify-full": [true],
  "no-verify": [true],
} as const;

type Mode = keyof typeof TRIES;

/** What the `pg` package's `ssl` parameter means. */
const SSL_MODES: Readonly<Record<string, Mode>> = {
  0: "disable",
  false: "disable",
  "no-verify": "no-verify",
};

export interface TlsSettings {
  readonly tries: readonly boolean[];
  /** Reads the files anew, since certificates are renewed under a running server. */
  options(): ConnectionOptions;
}

/** libpq's rules, given the URL's parameters. */
export function readTlsSettings(given: Readonly<Record<string, string | undefined>>): TlsSettings {
  const setting = (name: string) => given[name] || process.env[`PG${name.toUpperCase()}`] || undefined;
  const root = setting("sslrootcert");
  const implied = given.ssl ? (SSL_MODES[given.ssl] ?? "verify-full") : undefined;
  const isStrict = root === "system" || setting("sslnegotiation") === "direct";
  const mode = given.sslmode || implied || setting("sslmode") || (isStrict ? "verify-full" : "prefer");
  if (!isMode(mode)) {
    throw invalidUrl(
      "has an unknown sslmode",
      "set it, or PGSSLMODE, to disable, allow, prefer, require, verify-ca or verify-full",
    );
  }
  if (root === "system" && mode !== "verify-full")
    throw invalidUrl(`has sslrootcert=system with the weaker sslmode ${mode}`, "use verify-full");

  const pathOf = (name: string, file: string) => setting(name) ?? join(defaultFolder(), file);
  const ifThere = (path: string) => (existsSync(path) ? readFileBytes(path) : undefined);

  function serverChecks(): ConnectionOptions {
    if (root === "system") return { checkServerIdentity: checkName };
    if (mode === "no-verify") return { rejectUnauthorized: false };
    const verifies = mode.startsWith("verify-");
    const ca = verifies && root ? readFileBytes(root) : ifThere(pathOf("sslrootcert", "root.crt"));
    // Anyone can get a certificate from Node's public authorities, so with those the name is always checked.
    if (!ca) return { rejectUnauthorized: verifies, checkServerIdentity: checkName };
    const crl =
      ifThere(pathOf("sslcrl", "root.crl"))
        ?.toString()
        .match(/-----BEGIN[^]+?-----END.*/g) ?? undefined;
    return { ca, crl, checkServerIdentity: mode === "verify-full" ? checkName : () => undefined };
  }

  return {
    tries: TRIES[mode],
    options() {
      const cert = ifThere(pathOf("sslcert", "postgresql.crt"));
      const key = cert && readFileBytes(pathOf("sslkey", "postgresql.key"));
      return { ...serverChecks(), cert, key, passphrase: given.sslpassword };
    },
  };
}

function isMode(text: string): text is Mode {
  return Object.hasOwn(TRIES, text);
}

function defaultFolder(): string {
  const { APPDATA, HOME } = process.env;
  return process.platform === "win32"
    ? join(APPDATA ?? "", "postgresql")
    : join(HOME || homedir(), ".postgresql");
}

/** Unlike Node, libpq also finds an address among the DNS names, or in the common name if no address is listed. */
function checkName(host: string, certificate: PeerCertificate): Error | undefined {
  const names = certificate.subjectaltname?.split(", ") ?? [];
  const listsAddresses = names.some((name) => name.startsWith("IP Address:"));
  const isNamed = names.includes(`DNS:${host}`) || (!listsAddresses && certificate.subject?.CN === host);
  return isIP(host) && isNamed ? undefined : checkServerIdentity(host, certificate);
}
