import { once } from "node:events";
import { createServer, request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { stringify } from "yaml";
import { startBind } from "../support/bind";
import { cli } from "../support/cli";
import { scratch, writeFiles } from "../support/scratch";
import { startServe } from "../support/serve";
import { startVinylDns } from "../support/vinyldns/server";

/** `dnsform serve`, and the double of VinylDNS's own server. */
export const SERVERS = ["serve", "VinylDNS"];

/** One of `SERVERS` in front of a BIND, with the users `ops` and `web-ci`. */
export async function startWorld(kind, zones, policy = {}) {
  const bind = await startBind({ zones });
  const server = await (kind === "serve"
    ? startServe({ backends: { bind: bind.backend }, policy })
    : startVinylDns(bind, policy));
  const [ops, web] = [await server.user("ops"), await server.user("web-ci")];
  return { bind, server, ops, web, stop: () => server.stop().then(bind.stop) };
}

/** A project with a store of its own. Without `endpoint` it runs locally. */
export function project(endpoint?, keys?) {
  const folder = scratch();
  const env = {
    DNSFORM_ENDPOINT: endpoint,
    DNSFORM_ACCESS_KEY: keys?.accessKey,
    DNSFORM_SECRET_KEY: keys?.secretKey,
  };
  const run = (...args) => cli([...args, "-f", join(folder, "dnsform.yaml")], { env });
  const write = (content, name = "dnsform.yaml") => {
    writeFiles(folder, { [name]: stringify(content) });
    return join(folder, name);
  };
  return {
    folder,
    env,
    run,
    write,
    apply: (manifest, ...flags) => (write(manifest), run("apply", "--yes", ...flags)),
  };
}

export function succeeded({ status, stdout, stderr }) {
  if (status !== 0) throw new Error(`exit status ${status}\n${stdout}${stderr}`);
  return stdout;
}

/** Passes requests on to `target`. `meddle` may give another answer, or "drop" to lose it. */
export async function startRelay(target, meddle = (_call, forward) => forward()) {
  const calls: string[] = [];
  const server = createServer(async (incoming, response) => {
    const { method, url, headers } = incoming;
    const body = await text(incoming);
    calls.push(`${method} ${url}`);
    const forward = async () => {
      const [answer] = await once(request(target + url, { method, headers }).end(body), "response");
      return { status: answer.statusCode, body: await text(answer) };
    };
    const answer = await meddle(`${method} ${url}`, forward);
    if (answer === "drop") response.destroy();
    else response.writeHead(answer.status, answer.headers).end(answer.body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    calls,
    writes: () => calls.filter((call) => !call.startsWith("GET")),
    stop: () => server.close().closeAllConnections(),
  };
}
