import { unescape } from "node:querystring";
import type { ClientConfig } from "pg";
import { parseIntoClientConfig } from "pg-connection-string";
import { invalidUrl } from "./failures";
import { readTlsSettings, type TlsSettings } from "./tls";

export interface Host {
  /** A name, an address, or the folder of a Unix socket. */
  readonly host: string;
  readonly port: number;
}

export interface Address {
  /** The servers and database, without the user and the parameters, either of which may hold a password. */
  readonly label: string;
  /** To be tried in this order. */
  readonly hosts: readonly Host[];
  /** What a host must be, as `target_session_attrs` says it. */
  readonly target: Target;
  readonly timeoutMs: number;
  readonly tls: TlsSettings;
  /** The user, the database and all else that `pg` reads as psql does. */
  readonly login: ClientConfig;
}

const TARGETS = ["read-write", "primary", "any", "prefer-standby", "standby", "read-only"] as const;
export type Target = (typeof TARGETS)[number];

const CONNECT_SECONDS = "15";

const HOST = String.raw`(?:\[[\da-f:.]+\]|[^/?#@:=,]*)(?::\d+)?`;
// Strict, because a password with a bare "/", "?" or "#" would otherwise pass for a host or a database.
const SHAPE = new RegExp(
  String.raw`^\w+://([^/?#]*@)?(${HOST}(?:,${HOST})*)(/[^?#@=]*)?(?:\?([^#@]*))?$`,
  "i",
);
/** The parameters that `pg` would read otherwise than psql. */
const NOT_FOR_PG = /^(?:host|port|ssl(?!negotiation)\w*)(?:=|$)/;

/** Reads a URL, and the PG* variables for what it leaves out. */
export function parseAddress(url: string): Address {
  const [whole, user = "", places = "", path = "", query = ""] = SHAPE.exec(url) ?? [];
  if (!whole) {
    throw invalidUrl(
      "is malformed",
      "write postgres://USER:PASSWORD@HOST:PORT/DATABASE, and percent-encode any / ? # @ within a part",
    );
  }
  const given = Object.fromEntries(new URLSearchParams(query));
  const { env } = process;
  const listed = places.split(",").map((place) => /^\[?(.*?)\]?(?::(\d+))?$/s.exec(place) ?? []);
  const hosts = pairUp(
    given.host || listed.map(([, host = ""]) => unescape(host)).join() || env.PGHOST || "",
    given.port || listed.map(([, , port]) => port).join() || env.PGPORT || "",
  );
  const rest = query.split("&").filter((pair) => !NOT_FOR_PG.test(pair));
  return {
    label: `postgres://${places}${path}`,
    hosts,
    target: readTarget(given.target_session_attrs || env.PGTARGETSESSIONATTRS || "any", hosts),
    timeoutMs: readSeconds(given.connect_timeout || env.PGCONNECT_TIMEOUT || CONNECT_SECONDS) * 1000,
    tls: readTlsSettings(given),
    login: readLogin(`postgres://${user}host${path}?${rest.join("&")}`),
  };
}

function pairUp(hostList: string, portList: string): Host[] {
  const [hosts, ports] = [hostList.split(","), portList.split(",")];
  if (ports.length > 1 && ports.length !== hosts.length)
    throw invalidUrl("has a different number of ports than of hosts", "give one port, or one for each host");
  return hosts.map((host, index) => {
    const port = Number((ports[index] ?? ports[0]) || 5432);
    if (Number.isInteger(port) && port >= 1 && port <= 0xffff) return { host: host || "localhost", port };
    throw invalidUrl("has a port that is no number from 1 to 65535", "correct it, or PGPORT");
  });
}

/** Of several hosts only the writable one will do, since every run must take its locks on the same server. */
function readTarget(text: string, hosts: readonly Host[]): Target {
  const allowed = hosts.length > 1 ? TARGETS.slice(0, 3) : TARGETS;
  const target = allowed.find((name) => name === text);
  if (target) return target === "any" && hosts.length > 1 ? "read-write" : target;
  throw invalidUrl("has a target_session_attrs that finds no writable server", "use read-write or primary");
}

function readSeconds(text: string): number {
  if (/^\s*-?\d{1,6}\s*$/.test(text)) return Number(text) > 0 ? Number(text) : Number(CONNECT_SECONDS);
  throw invalidUrl("has a connect_timeout that is no number of seconds", "correct it, or PGCONNECT_TIMEOUT");
}

function readLogin(url: string): ClientConfig {
  try {
    return parseIntoClientConfig(url);
  } catch {
    throw invalidUrl("has a percent sign that starts no UTF-8 character", "write the sign itself as %25");
  }
}
