import { buildConnector, type Dispatcher, fetch, Pool, ProxyAgent, type RequestInit } from "undici";
import { messageOf, systemCodeOf } from "./problems";
import { type HttpProxy, ProxyError } from "./proxy-for";

/** Less than any caller's own limit, so that a silent proxy gets the blame. */
const PROXY_MS = 8000;

const agents = new Map<string, ProxyAgent>();

/** HTTPS goes through a tunnel. Plain HTTP is handed to the proxy, since many allow tunnels to port 443 alone. */
export async function fetchThrough(proxy: HttpProxy, url: URL, init: RequestInit): Promise<Response> {
  const handsOver = url.protocol === "http:" && proxy.origin.startsWith("http:");
  const key = [proxy.variable, proxy.origin, proxy.login?.reveal()].join(" ");
  const dispatcher = agents.get(key) ?? agentFor(proxy, handsOver);
  agents.set(key, dispatcher);
  const response = await fetch(url, { ...init, dispatcher }).catch((error: unknown) => {
    // undici tells of this status by a message alone.
    throw messageOf((error as Error).cause).includes("(407)") ? refusal(proxy, url.host, 407) : error;
  });
  // Without a tunnel, only its being a web page tells the proxy's refusal from an API's.
  const isPage = response.headers.get("content-type")?.startsWith("text/html");
  if (handsOver && isPage && [401, 403].includes(response.status)) {
    await response.body?.cancel();
    throw refusal(proxy, url.host, response.status);
  }
  // eslint-disable-next-line @typescript-eslint/no-unnecessary-type-assertion -- the portal's DOM types have a newer Response
  return response as unknown as Response;
}

function agentFor(proxy: HttpProxy, handsOver: boolean): ProxyAgent {
  const dial = buildConnector({ timeout: PROXY_MS });
  // The agent would name even an IP address to a TLS proxy, which Node warns of.
  const connect: buildConnector.connector = (options, done) =>
    dial({ ...options, servername: undefined }, (error, socket) =>
      error ? done(unreachable(proxy, error), null) : done(null, socket),
    );
  return new ProxyAgent({
    uri: proxy.origin,
    token: proxy.login?.reveal(),
    proxyTunnel: !handsOver,
    ...(handsOver && { factory: (origin) => new Pool(origin, { connect }) }),
    clientFactory(origin) {
      const pool = new Pool(origin, { connect, headersTimeout: PROXY_MS });
      const open = pool.connect.bind(pool);
      return Object.assign(pool, {
        async connect(options: Dispatcher.ConnectOptions) {
          const tunnel = await open(options).catch((error: unknown) => {
            throw error instanceof ProxyError ? error : unreachable(proxy, error);
          });
          if (tunnel.statusCode === 200) return tunnel;
          tunnel.socket.on("error", () => undefined).destroy();
          throw refusal(proxy, options.path, tunnel.statusCode);
        },
      });
    },
  });
}

function unreachable({ origin, variable }: HttpProxy, error: unknown): ProxyError {
  const code = systemCodeOf(error);
  const cause = !code || code.startsWith("UND_") ? messageOf(error) : code;
  return new ProxyError(
    {
      code: "ProxyUnreachable",
      message: `the proxy ${origin} cannot be reached (${cause})`,
      fix: `check ${variable}, or list the host in NO_PROXY`,
    },
    true,
  );
}

function refusal({ origin, variable }: HttpProxy, target: string, status: number): ProxyError {
  return new ProxyError(
    {
      code: "ProxyRefused",
      message: `the proxy ${origin} answered ${status} when asked for ${target}`,
      fix: [401, 407].includes(status)
        ? `check the user and password in ${variable}`
        : "check that the proxy allows and reaches that host, or list it in NO_PROXY",
    },
    status >= 500,
  );
}
