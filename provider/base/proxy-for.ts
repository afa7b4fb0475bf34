import { BlockList, isIP } from "node:net";
import { type Problem, UserError } from "./problems";
import { Secret } from "./secret";

/** The clouds' metadata services hand credentials to whoever asks, so a proxy would get, or give, the wrong ones. */
const NEVER_PROXIED = ["169.254.0.0/16", "fe80::/10", "fd00:ec2::/32", "metadata.google.internal"];

export interface HttpProxy {
  /** The scheme, host and port, which messages may show. */
  readonly origin: string;
  /** The environment variable that names it. */
  readonly variable: string;
  /** The value of Proxy-Authorization. */
  readonly login?: Secret;
}

/** A request got no further than the proxy, so the server has not acted on it. */
export class ProxyError extends UserError {
  constructor(
    readonly problem: Required<Omit<Problem, "place">>,
    /** Whether it is worth another try. */
    readonly mayPass = false,
  ) {
    super(problem);
  }
}

/** The proxy that the environment names for `url`, if any. */
export function proxyFor(url: URL, env = process.env): HttpProxy | undefined {
  const name = `${url.protocol.slice(0, -1)}_proxy`;
  const variable = [name, name.toUpperCase()].find((spelling) => env[spelling]?.trim());
  if (!variable) return undefined;
  const exceptions = (env.no_proxy || env.NO_PROXY || "").toLowerCase().match(/[^\s,]+/g) ?? [];
  if ([...NEVER_PROXIED, ...exceptions].some((entry) => covers(entry, url))) return undefined;
  return parseProxy(variable, env[variable]?.trim() ?? "");
}

/** An entry is `*`, a domain, an address or a network, with or without a port. */
function covers(entry: string, url: URL): boolean {
  if (entry === "*") return true;
  const [, place = entry, port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
  if (port && port !== (url.port || (url.protocol === "https:" ? "443" : "80"))) return false;
  const [host, pattern] = [bare(url.hostname), bare(place)];
  if (isIP(host)) return isWithin(host, pattern);
  return `.${host}`.endsWith(`.${pattern.replace(/^\*?\./, "")}`);
}

function bare(host: string): string {
  return host.replace(/[[\]]|\.$/g, "");
}

function isWithin(address: string, network: string): boolean {
  const [family, bits] = isIP(address) === 4 ? (["ipv4", 32] as const) : (["ipv6", 128] as const);
  const [, start = "", length = bits] = /^([^/]+)(?:\/(\d+))?$/.exec(network) ?? [];
  if (isIP(start) !== isIP(address) || Number(length) > bits) return false;
  const list = new BlockList();
  list.addSubnet(start, Number(length), family);
  return list.check(address, family);
}

function parseProxy(variable: string, value: string): HttpProxy {
  const text = value.includes("://") ? value : `http://${value}`;
  // Strict, because the start of a password with a bare "/", "?" or "#" would otherwise pass for a port.
  if (!/^https?:\/\/[^/\\?#]+\/?$/i.test(text) || !URL.canParse(text)) {
    throw new ProxyError({
      code: "InvalidProxy",
      message: `${variable} is not the URL of an HTTP or HTTPS proxy`,
      fix: "write http://HOST:PORT or http://USER:PASSWORD@HOST:PORT, and percent-encode any / \\ ? # within a part",
    });
  }
  const { origin, username, password } = new URL(text);
  if (!username && !password) return { origin, variable };
  // The URL parser has left only ASCII, so each escape is one byte.
  const bytes = `${username}:${password}`.replace(/%([\da-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
  return { origin, variable, login: new Secret(`Basic ${btoa(bytes)}`) };
}
