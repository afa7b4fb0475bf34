import { getServers } from "node:dns";
import { lookup } from "node:dns/promises";
import { existsSync, readFileSync } from "node:fs";
import { isIP } from "node:net";
import { UserError } from "../../base/problems";
import { type Label, nameFromLabels, splitLabels } from "../../dns/name";
import { parseServerAddress } from "../../dns/server-address";
import { DIG_EXIT, DigError, type Globals, type Query } from "./settings";
import type { Server } from "./transport";

const RESOLV_CONF = "/etc/resolv.conf";

/** The names to try in turn: the one that was typed, and those that the search list makes of it. */
export function candidates({ name = ".", idnin }: Query, globals: Globals): Label[][] {
  const read = (text: string) => {
    const bytes = (chars: string) =>
      Array.from(Buffer.from(chars), (byte) => `\\${String(byte).padStart(3, "0")}`).join("");
    try {
      const labels =
        text === "." || text === ""
          ? []
          : splitLabels(text.replace(idnin ? /[\0- \x7f]/g : /[^!-~]+/g, bytes));
      const absolute = labels.length === 0 || labels.at(-1) === "";
      if (absolute) labels.pop();
      nameFromLabels(labels, text);
      return { labels, absolute };
    } catch (error) {
      throw error instanceof UserError
        ? new DigError(error.problems[0]?.message ?? "", DIG_EXIT.internal)
        : error;
    }
  };
  const { labels, absolute } = read(name);
  if (absolute || !globals.search) return [labels];
  const { domains, ndots } = searchSettings(globals);
  const searched = domains
    .map((domain) => [...labels, ...read(domain).labels])
    .filter((longer) => longer.join(".").length < 254);
  return labels.length - 1 >= ndots ? [labels, ...searched] : [...searched, labels];
}

function searchSettings({ domain, ndots }: Globals): { domains: string[]; ndots: number } {
  const text = existsSync(RESOLV_CONF) ? readFileSync(RESOLV_CONF, "utf8") : "";
  const listed = [...text.matchAll(/^(?:search|domain)[ \t]+([^#;\n]*)/gm)].at(-1)?.[1]?.match(/\S+/g) ?? [];
  return {
    domains: domain === undefined ? listed : [domain],
    ndots: ndots ?? Number(/^options.*\bndots:(\d+)/m.exec(text)?.[1] ?? 1),
  };
}

/** The addresses of the servers that were named, or else the system's resolvers. */
export async function serversFor(names: readonly string[], { family }: Globals): Promise<Server[]> {
  const wanted = names.length > 0 ? names : getServers().map((resolver) => parseServerAddress(resolver).host);
  const servers: Server[] = [];
  for (const name of wanted) {
    const found = isIP(name)
      ? [{ address: name }]
      : name
        ? await lookup(name, { all: true }).catch(() => [])
        : [];
    if (found.length === 0)
      throw new DigError(`couldn't get address for '${name}': not found`, DIG_EXIT.internal);
    servers.push(
      ...found
        .filter(({ address }) => isIP(address) === (family ?? isIP(address)))
        .map(({ address }) => ({ address, name })),
    );
  }
  if (servers.length === 0)
    throw new DigError(`no server has ${family ? `an IPv${family}` : "an"} address`, DIG_EXIT.noReply);
  return servers;
}
