import { spawn, type SpawnOptions } from "node:child_process";
import { once } from "node:events";

/** Runs a shell script that ends its server when its input closes, and keeps what it logs. */
export function supervise(script: string, args: string[], options: SpawnOptions) {
  const child = spawn("sh", ["-c", script, "sh", ...args], { ...options, stdio: ["pipe", "ignore", "pipe"] });
  const closed = once(child, "close");
  let log = "";
  child.stderr.on("data", (text) => (log += text));
  return { child, log: () => log, kill: () => (child.stdin.destroy(), closed) };
}
