import { existsSync } from "node:fs";
import { join } from "node:path";
import { type Bind, freshKey, startBind } from "../support/bind";
import { type FaultProxy, type Faults, startFaultProxy } from "../support/fault-proxy";
import { freePort, LOOPBACK } from "../support/ports";
import { project } from "./project";

let bind: Bind;
let proxy: FaultProxy;

beforeAll(async () => {
  const manyMessages = Array.from({ length: 3000 }, (_, n) => `h${n} A 192.0.2.1`).join("\n");
  const config = 'allow-update { key "deploy"; }; allow-transfer { none; };';
  bind = await startBind({ zones: { "example.test": manyMessages, "closed.test": { config } } });
  proxy = await startFaultProxy(bind);
});
beforeEach(() => proxy.reset());
afterAll(() => Promise.all([proxy.stop(), bind.stop()]));

async function expectFailure(cause: RegExp, { zone = "example.test", backend = {} } = {}) {
  const config = { ...bind.backend, server: proxy.server, ...backend };
  const dns = project({
    backends: { bind: config },
    zones: { [zone]: { manage: "all", records: { ns1: { A: "192.0.2.53" }, www: { A: "192.0.2.1" } } } },
  });
  const serial = await bind.serial(zone);
  for (const command of ["plan", "drift", "apply --yes"]) {
    const { status, stdout, stderr } = await dns.run(command);
    expect({ status, stdout, stderr }).toEqual({
      status: 1,
      stdout: "",
      stderr: expect.stringMatching(cause),
    });
    expect(stderr).not.toMatch(/^\s+at /m);
    expect(stderr).not.toContain(config.key.secret);
  }
  expect(proxy.counts.update).toBe(0);
  expect(await bind.serial(zone)).toBe(serial);
  expect(existsSync(join(dns.folder, ".dnsform"))).toBe(false);
}

const onTransfer = (fault: Faults["reply"]): Faults => ({
  reply: (message) => (message.kind === "transfer" ? fault(message) : undefined),
});

describe("exits 1 with the cause, and writes nothing, on", () => {
  test("a wrong secret", () => expectFailure(/BADSIG/, { backend: { key: freshKey("deploy") } }));

  test("an unknown key", () => expectFailure(/BADKEY/, { backend: { key: freshKey("stranger") } }));

  test("a refused transfer", () => expectFailure(/REFUSED/, { zone: "closed.test" }));

  test("a transfer that is cut off", () => {
    proxy.faults = onTransfer(({ index }) => (index === 1 ? "cut" : undefined));
    return expectFailure(/closed|cut|ended/);
  });

  test("a forged reply", () => {
    proxy.faults = onTransfer(({ bytes }) => {
      const forged = Buffer.from(bytes);
      forged[forged.indexOf(Buffer.from([192, 0, 2, 1])) + 3] = 66;
      return forged;
    });
    return expectFailure(/signature/);
  });

  test("a dead server", async () => {
    await expectFailure(/refused/i, { backend: { server: `${LOOPBACK}:${await freePort()}` } });
  });
});
