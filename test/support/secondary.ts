import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import type { Bind } from "./bind";
import { poll } from "./poll";
import { freePort, LOOPBACK } from "./ports";
import { scratch } from "./scratch";

/** A BIND secondary that has the zone as it is now, and hears of no change until `catchUp`. */
export async function startSecondary(primary: Bind, zone: string) {
  const port = await freePort();
  const folder = scratch({
    "named.conf": `include "${primary.keyFile}";
      options { directory "."; pid-file none; session-keyfile none; listen-on port ${port} { ${LOOPBACK}; }; listen-on-v6 { none; };
        recursion no; notify no; dnssec-validation no; min-refresh-time 3600; allow-notify { ${LOOPBACK}; }; };
      controls { };
      zone "${zone}" { type secondary; primaries { ${LOOPBACK} port ${primary.port} key "${primary.key.name}"; }; };`,
  });
  const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` };
  const child = spawn("named", ["-g", "-4", "-n", "1", "-c", "named.conf"], {
    cwd: folder,
    env,
    stdio: ["ignore", "ignore", "pipe"],
  });
  const kill = () => void child.kill("SIGKILL");
  process.once("exit", kill);
  let log = "";
  child.stderr.on("data", (text) => (log += text));
  await poll(() => log.includes("Transfer completed"));
  return {
    port,
    catchUp: () =>
      execFileSync("dig", [
        "-r",
        `@${LOOPBACK}`,
        "-p",
        String(port),
        "+opcode=notify",
        "+norecurse",
        zone,
        "SOA",
      ]),
    async stop() {
      process.off("exit", kill);
      kill();
      await once(child, "close");
    },
  };
}
