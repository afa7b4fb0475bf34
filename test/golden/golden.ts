import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { connect, createServer, type Socket } from "node:net";
import { join } from "node:path";
import { startBind } from "../support/bind";
import { CLI_PATH, NOT_INHERITED, cliProcess } from "../support/cli";
import { poll } from "../support/poll";
import { LOOPBACK } from "../support/ports";
import { scratch } from "../support/scratch";
import { bindLines } from "../support/zone-files";

export const DATA = join(__dirname, "data");

export const readJson = (...path) => JSON.parse(readFileSync(join(DATA, ...path), "utf8"));

/** Tests work on copies: even reading a SQLite file writes beside it. */
export function copyProject(format, { folder = scratch(), sqlite = true } = {}) {
  cpSync(join(DATA, format, "project"), folder, { recursive: true });
  if (sqlite) cpSync(join(DATA, format, "sqlite"), join(folder, ".dnsform"), { recursive: true });
  return folder;
}

export function replaceIn(path, from, to) {
  const text = readFileSync(path, "utf8");
  expect(text).toMatch(from);
  writeFileSync(path, text.replace(from, to));
}

/** A change of a JSON plan or history in a few words, such as `create www.example.test. A`. */
export function brief({ action, kind, zone, name, type, before, after }) {
  return kind === "recordSet"
    ? `${action} ${name} ${type}`
    : `${action} ${kind} ${zone ?? (after ?? before).name}`;
}

/** What BIND loads from a project's zone file, but for the SOA. */
export const zoneFile = (folder, zone) =>
  bindLines(join(folder, "zones", `${zone}.zone`), zone).filter((line) => line.split(" ")[2] !== "SOA");

/** The built command in a project's folder. */
export function commandIn(folder, env = {}) {
  const options = { cwd: folder, env: { DNSFORM_ENCRYPTION_KEY: undefined, ...env } };
  const attempt = (...args) => cliProcess(args, options);
  return {
    attempt,
    /** Gives the JSON that it prints, and throws unless it succeeds. */
    async json(...args) {
      const { status, stdout, stderr } = await attempt(...args, "--format", "json");
      if (status !== 0)
        throw new Error(`dnsform ${args.join(" ")} ended with ${status}:\n${stderr}${stdout}`);
      return JSON.parse(stdout);
    },
    /** For a command that runs until it is stopped. */
    start(...args) {
      const child = spawn(process.execPath, [CLI_PATH, ...args], {
        cwd: folder,
        env: { ...process.env, ...NOT_INHERITED, ...options.env },
      });
      const closed = once(child, "close");
      let printed = "";
      for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (printed += text));
      return { printed: () => printed, stop: () => (child.kill(), closed) };
    },
  };
}

/**
 * BIND with the keys and records of a `bind.json`, at the address that the stored connections name. named listens only
 * on its interfaces' own addresses, so a relay stands there. If another test run has the address, this waits for it.
 */
export async function startPinnedBind({ host, port, keys, zones }) {
  const sockets = new Set<Socket>();
  const relay = createServer((client) => {
    const server = connect(bind.port, LOOPBACK);
    for (const socket of [client, server]) {
      sockets.add(socket.setNoDelay());
      socket.on("error", () => [client, server].forEach((end) => end.destroy()));
    }
    client.pipe(server).pipe(client);
  });
  // A zone obeys only its own key, and the one with which the tests look.
  const access = (key) => ["update", "transfer"].map((to) => `allow-${to} { key ${key}; key deploy; };`);
  const bind = await startBind({
    keys,
    zones: Object.fromEntries(zones.map(({ name, key }) => [name, { config: access(key).join(" ") }])),
  });
  for (const { name, records } of zones) await bind.nsupdate(name, ...records.map((line) => `add ${line}`));
  await poll(() => once(relay.listen(port, host), "listening"), 90_000);
  return {
    ...bind,
    async stop() {
      relay.close();
      for (const socket of sockets) socket.destroy();
      await bind.stop();
    },
  };
}
