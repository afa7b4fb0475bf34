import { delimiter } from "node:path";
import { commandFolders } from "../../tools/debian";
import { poll } from "./poll";
import { freePort, LOOPBACK } from "./ports";
import { scratch } from "./scratch";
import { supervise } from "./supervisor";

const SUPERVISOR = `
  exec 3<&0
  tinyproxy -d -c tinyproxy.conf >&2 & server=$!
  (read -r _ <&3; kill -KILL $server) >/dev/null 2>&1 & watcher=$!
  wait $server
  kill $watcher 2>/dev/null`;

/** An HTTP proxy that wants a password, and refuses every host but 127.0.0.1. */
export async function startTinyproxy() {
  const [port, password] = [await freePort(), "hunter2"];
  const settings = [
    `Listen ${LOOPBACK}`,
    `Port ${port}`,
    `BasicAuth deploy ${password}`,
    'Filter "allowed"',
    "FilterDefaultDeny Yes",
    "LogLevel Info",
  ];
  const cwd = scratch({ "tinyproxy.conf": `${settings.join("\n")}\n`, allowed: "^127\\.0\\.0\\.1$\n" });
  const env = { PATH: commandFolders().join(delimiter) };
  const { child, log, kill } = supervise(SUPERVISOR, [], { cwd, env });
  await poll(() => log().includes("Accepting connections") || child.exitCode !== null);
  if (child.exitCode !== null)
    throw new Error(`tinyproxy did not start (it is in the Debian package tinyproxy-bin):\n${log()}`);
  return {
    origin: `http://${LOOPBACK}:${port}`,
    url: `http://deploy:${password}@${LOOPBACK}:${port}`,
    password,
    log,
    stop: kill,
  };
}
