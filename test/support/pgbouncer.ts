import { chmodSync } from "node:fs";
import { delimiter } from "node:path";
import { commandFolders } from "../../tools/debian";
import { poll } from "./poll";
import { freePort, LOOPBACK } from "./ports";
import { query, unprivilegedAccount } from "./postgres";
import { scratch } from "./scratch";
import { supervise } from "./supervisor";

const SUPERVISOR = `
  exec 3<&0
  pgbouncer pgbouncer.ini & server=$!
  (read -r _ <&3; kill -KILL $server) >/dev/null 2>&1 & watcher=$!
  wait $server
  kill $watcher 2>/dev/null`;

/** PgBouncer in front of the database at `url`. `pools` has the settings of each, by its name. */
export async function startPgbouncer(url: string, pools: Record<string, string>) {
  const [server, port] = [new URL(url), await freePort()];
  const target = `host=${LOOPBACK} port=${server.port} dbname=${server.pathname.slice(1)}`;
  const lines = [
    "[databases]",
    ...Object.entries(pools).map(([name, settings]) => `${name} = ${target} ${settings}`),
    "[pgbouncer]",
    `listen_addr = ${LOOPBACK}`,
    `listen_port = ${port}`,
    "unix_socket_dir =",
    "auth_type = plain",
    "auth_file = users",
    `admin_users = ${server.username}`,
  ];
  const cwd = scratch({
    "pgbouncer.ini": `${lines.join("\n")}\n`,
    users: `"${server.username}" "${server.password}"\n`,
  });
  chmodSync(cwd, 0o755);
  const env = { PATH: commandFolders().join(delimiter) };
  const { child, log, kill } = supervise(SUPERVISOR, [], { cwd, env, ...unprivilegedAccount() });
  await poll(() => log().includes("process up") || child.exitCode !== null);
  if (child.exitCode !== null)
    throw new Error(`PgBouncer did not start (it is in the Debian package pgbouncer):\n${log()}`);
  const urlOf = (pool: string) =>
    `postgres://${server.username}:${server.password}@${LOOPBACK}:${port}/${pool}`;
  return { urlOf, set: (setting: string) => query(urlOf("pgbouncer"), `set ${setting}`), stop: kill };
}
