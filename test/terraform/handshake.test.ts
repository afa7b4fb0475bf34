import { spawn, spawnSync } from "node:child_process";
import { X509Certificate } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { credentials, makeGenericClientConstructor } from "@grpc/grpc-js";
import { encode } from "@msgpack/msgpack";
import { makeCertificate } from "../../provider/doors/terraform/protocol/certificate";
import { CONTROLLER_SERVICE, PROVIDER_SERVICE } from "../../provider/doors/terraform/protocol/messages";
import { scratch } from "../support/scratch";
import { PROVIDER_PATH } from "../support/terraform";

const COOKIE = { TF_PLUGIN_MAGIC_COOKIE: "d602bf8f470bc67ca7faa0386276bbdd4330efaf76d1a219cb4d6991ca9872b2" };
const Client = makeGenericClientConstructor({ ...PROVIDER_SERVICE, ...CONTROLLER_SERVICE }, "Provider");
const pem = (value) => Buffer.from(value.toString());

test.each([
  [{}, "run dnsform terraform install"],
  [{ ...COOKIE, PLUGIN_PROTOCOL_VERSIONS: "4,5" }, "speaks plugin protocol 6"],
])("started with %j, it says what it needs", (env, text) => {
  expect(spawnSync(process.execPath, [PROVIDER_PATH], { env, encoding: "utf8" })).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining(text),
  });
});

test("under a long TMPDIR, it serves only its Terraform, takes large messages, and leaves nothing behind", async () => {
  const TMPDIR = join(scratch(), "long".repeat(40));
  mkdirSync(TMPDIR);
  const [ours, other] = [makeCertificate(), makeCertificate()];
  const env = {
    ...COOKIE,
    PLUGIN_PROTOCOL_VERSIONS: "5,6",
    PLUGIN_CLIENT_CERT: ours.certificate.toString(),
    TMPDIR,
  };
  const child = spawn(process.execPath, [PROVIDER_PATH], { env, stdio: ["ignore", "pipe", "inherit"] });
  const clients = [];
  try {
    let printed = "";
    await once(
      child.stdout.on("data", (text) => (printed += text)),
      "data",
    );
    const [line, socket, identity] = /^1\|6\|unix\|(.+)\|grpc\|([^=]+)\n$/.exec(printed);
    const trusted = pem(new X509Certificate(Buffer.from(identity, "base64")));
    const connect = ({ key, certificate }) => {
      const client = new Client(`unix:${socket}`, credentials.createSsl(trusted, pem(key), pem(certificate)));
      clients.push(client);
      return (name, request = {}) => promisify(client[name].bind(client))(request);
    };
    await expect(connect(other)("getProviderSchema")).rejects.toThrow("UNAVAILABLE");

    const call = connect(ours);
    child.kill("SIGINT");
    const config = { msgpack: encode({ name: "x".repeat(5_000_000) }) };
    const { diagnostics } = await call("readDataSource", { typeName: "dnsform_group", config });
    expect(diagnostics).toMatchObject([{ summary: "the provider is not configured" }]);

    const ended = once(child, "close");
    await call("shutdown");
    expect(await ended).toEqual([0, null]);
    expect([printed, existsSync(dirname(socket))]).toEqual([line, false]);
  } finally {
    for (const client of clients) client.close();
    child.kill("SIGKILL");
  }
});
