import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer as createHttpServer } from "node:http";
import { connect, createServer, Socket } from "node:net";
import { join } from "node:path";
import { createServer as createTlsServer } from "node:tls";
import { stringify } from "yaml";
import { notify } from "../../provider/core/notify";
import { makeAuthority, pemOf, trust } from "../support/certificates";
import { cliProcess } from "../support/cli";
import { poll } from "../support/poll";
import { openRoute53 } from "../support/open-route53";
import { freePort, LOOPBACK } from "../support/ports";
import { startReceivers } from "../support/receivers";
import { startRoute53Double } from "../support/route53-double";
import { scratch } from "../support/scratch";
import { startServe } from "../support/serve";
import { startTinyproxy } from "../support/tinyproxy";
import { project, succeeded } from "./world";

const ZONE = "example.test.";
const authority = makeAuthority("authority");
const pem = pemOf(authority.issue("server", `IP:${LOOPBACK}`));
const servers = [];
let proxy, aws, receivers, serve, keys, environment;

async function listen(server, scheme) {
  await once(server.listen(0, LOOPBACK), "listening");
  servers.push(server.unref());
  return `${scheme}://${LOOPBACK}:${server.address().port}`;
}

/** A new https:// address for a server, so that the proxy's log tells each use apart. */
function overTls(url) {
  const server = createTlsServer(pem, (outer) => {
    const inner = connect(Number(new URL(url).port), LOOPBACK);
    outer
      .unref()
      .on("error", () => inner.destroy())
      .pipe(inner);
    inner
      .unref()
      .on("error", () => outer.destroy())
      .pipe(outer);
  });
  return listen(server, "https");
}

const tunnelled = (url) => proxy.log().includes(`CONNECT ${new URL(url).host} `);
const setEnv = (variables) => Object.assign(process.env, variables);

beforeAll(async () => {
  [proxy, aws, receivers, serve] = await Promise.all([
    startTinyproxy(),
    startRoute53Double(ZONE),
    startReceivers(),
    startServe({ backends: { files: { type: "zonefile", directory: "zones" } } }),
  ]);
  keys = await serve.user("ops");
  environment = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/_proxy$/i.test(name)));
  trust(authority.ca);
  // Should the SDK ever ignore the addresses that it is given, it still cannot reach AWS's own.
  const dial = Socket.prototype.connect;
  jest.spyOn(Socket.prototype, "connect").mockImplementation(function (...args) {
    const { host = LOOPBACK } = args.flat()[0];
    return host === LOOPBACK ? dial.apply(this, args) : this.destroy(new Error(`${host} is not loopback`));
  });
});
beforeEach(() => (process.env = { ...environment, HTTPS_PROXY: proxy.url }));
afterAll(async () => {
  jest.restoreAllMocks();
  for (const server of servers) server.close();
  await Promise.all([proxy.stop(), aws.stop(), receivers.stop(), serve.stop()]);
});

const readZone = (settings) => openRoute53({ type: "route53", ...settings }, ZONE).readZone();

/** Each uses its service at `url`, and fails with what a user would be told. */
const USES = {
  "Route 53": { home: () => aws.backend.endpoint, use: (endpoint) => readZone({ endpoint }) },
  "an endpoint": {
    home: () => serve.url,
    use: async (url) =>
      succeeded(
        await project(url, keys).apply({
          owner: "ops",
          groups: { ops: { admins: ["ops"], email: "ops@example.test" } },
        }),
      ),
  },
  "a webhook": {
    home: () => receivers.notify.webhook.url,
    async use(url) {
      const notice = { event: "batch", subject: url, text: "", details: {} };
      const [problem] = await notify(notice, { webhook: { url }, baseDirectory: "/" });
      if (problem) throw new Error(problem.message);
      expect(receivers.posts.at(-1).text).toBe(url);
    },
  },
};

async function failureOf(attempt) {
  const { message } = await attempt.then(
    () => new Error("it worked"),
    (error) => error,
  );
  expect(message).not.toMatch(/hunter|deploy/);
  return message;
}

describe.each(Object.entries(USES))("%s", (_, { home, use }) => {
  test("is tunnelled over TLS, unless NO_PROXY lists it", async () => {
    const [listed, other] = [await overTls(home()), await overTls(home())];
    setEnv({ NO_PROXY: `other.test,${new URL(listed).host}` });
    await use(listed);
    await use(other);
    await poll(() => tunnelled(other));
    expect(tunnelled(listed)).toBe(false);
  });

  test("is handed to http_proxy without TLS", async () => {
    setEnv({ http_proxy: proxy.url });
    await use(home());
    await poll(() => expect(proxy.log()).toMatch(new RegExp(`(GET|POST) ${new URL(home()).origin}/`)));
  });

  test("names a proxy that refuses the login or the host", async () => {
    for (const url of [home(), await overTls(home())]) {
      for (const [value, host, answer] of [
        [proxy.origin, LOOPBACK, /407 [^]* check the user and password in HTTPS?_PROXY/],
        [proxy.url.replace(proxy.password, "hunter3"), LOOPBACK, /40[17] [^]* check the user and password/],
        [proxy.url, "localhost", /403 when asked for localhost:[^]* NO_PROXY/],
      ]) {
        setEnv({ HTTP_PROXY: value, HTTPS_PROXY: value });
        const message = await failureOf(use(url.replace(LOOPBACK, host)));
        expect(message).toContain(`the proxy ${proxy.origin} answered`);
        expect(message).toMatch(answer);
      }
    }
  });
});

test("a proxy that is dead, or hangs up, is named, and not gone round", async () => {
  const dead = `http://${LOOPBACK}:${await freePort()}`;
  const rude = await listen(
    createServer((socket) => socket.once("data", () => socket.end())),
    "http",
  );
  for (const { home, use } of [USES["Route 53"], USES["a webhook"]]) {
    const secure = await overTls(home());
    for (const [origin, url] of [
      [dead, home()],
      [dead, secure],
      [rude, secure],
    ]) {
      setEnv({ HTTP_PROXY: origin, HTTPS_PROXY: origin.replace("//", "//deploy:hunter2@") });
      expect(await failureOf(use(url))).toContain(`the proxy ${origin} cannot be reached`);
    }
  }
});

test("a proxy may itself be behind TLS, and a server's certificate is still checked", async () => {
  const { home, use } = USES["a webhook"];
  const [front, url] = [await overTls(proxy.origin), await overTls(home())];
  setEnv({ HTTPS_PROXY: front.replace("//", `//deploy:${proxy.password}@`) });
  await use(url);
  await poll(() => tunnelled(url));
  const impostor = await listen(createTlsServer(pemOf(authority.issue("other.test"))), "https");
  expect(await failureOf(use(impostor))).toContain("ERR_TLS_CERT_ALTNAME_INVALID");
});

test("the built command applies to Route 53 and tells a webhook through the proxy", async () => {
  const [endpoint, url] = [await overTls(aws.backend.endpoint), await overTls(receivers.notify.webhook.url)];
  const manifest = {
    backends: { aws: { type: "route53", endpoint } },
    zones: { [ZONE]: { records: { www: { TXT: "é & more" } } } },
    notify: { webhook: { url } },
  };
  const cwd = scratch({ "dnsform.yaml": stringify(manifest) });
  const result = await cliProcess(["apply", "--yes"], { cwd, env: { NODE_EXTRA_CA_CERTS: authority.ca } });
  expect(result).toMatchObject({ status: 0, stderr: expect.not.stringMatching(/Warning|proxy/) });
  expect(aws.values("www", "TXT")).toHaveLength(1);
  expect(receivers.posts.at(-1).status).toBe("Complete");
  await poll(() => tunnelled(endpoint) && tunnelled(url));
});

describe("AWS credentials", () => {
  const Expiration = new Date(Date.now() + 3_600_000).toISOString();
  const temporary = { AccessKeyId: "temporary", SecretAccessKey: "secret", Token: "token", Expiration };
  const answering = (answer) =>
    listen(
      createHttpServer(({ url }, response) => response.setHeader("connection", "close").end(answer(url))),
      "http",
    );
  const withoutKeys = () =>
    ["AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY"].forEach((name) => delete process.env[name]);

  test("come from SSO and STS through the proxy", async () => {
    const roleCredentials = {
      accessKeyId: "sso",
      secretAccessKey: "s",
      sessionToken: "t",
      expiration: Date.parse(Expiration),
    };
    const fields = Object.entries({ ...temporary, SessionToken: "t" }).map(
      ([name, value]) => `<${name}>${value}</${name}>`,
    );
    const assumed = `<AssumeRoleResponse><AssumeRoleResult><Credentials>${fields.join("")}</Credentials></AssumeRoleResult></AssumeRoleResponse>`;
    const sso = await overTls(await answering(() => JSON.stringify({ roleCredentials })));
    const sts = await overTls(await answering(() => assumed));
    const start = "https://sso.example.test/start";
    const HOME = scratch({
      config: [
        "[profile person]",
        `sso_start_url=${start}\nsso_region=us-east-1\nsso_account_id=111122223333\nsso_role_name=dns`,
        "[profile role]\nsource_profile=person\nrole_arn=arn:aws:iam::111122223333:role/dns",
      ].join("\n"),
      [`.aws/sso/cache/${createHash("sha1").update(start).digest("hex")}.json`]: JSON.stringify({
        accessToken: "token",
        expiresAt: Expiration,
      }),
    });
    withoutKeys();
    setEnv({
      HOME,
      AWS_CONFIG_FILE: join(HOME, "config"),
      AWS_ENDPOINT_URL_SSO: sso,
      AWS_ENDPOINT_URL_STS: sts,
    });
    await readZone({ ...aws.backend, profile: "role" });
    await poll(() => tunnelled(sso) && tunnelled(sts));
  });

  test.each(["AWS_EC2_METADATA_SERVICE_ENDPOINT", "AWS_CONTAINER_CREDENTIALS_FULL_URI"])(
    "come from %s without it",
    async (variable) => {
      const source = await answering((path) =>
        /token$|credentials\/$/.test(path) ? "word" : JSON.stringify(temporary),
      );
      const endpoint = await overTls(aws.backend.endpoint);
      withoutKeys();
      // In both cases the metadata service is this test's own.
      setEnv({ AWS_EC2_METADATA_SERVICE_ENDPOINT: source, [variable]: source, HTTP_PROXY: proxy.url });
      delete process.env.AWS_EC2_METADATA_DISABLED;
      await readZone({ endpoint });
      await poll(() => tunnelled(endpoint));
      expect(proxy.log()).not.toContain(new URL(source).host);
    },
  );
});
