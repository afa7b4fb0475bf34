import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { LOOPBACK } from "./ports";

/** One `dig` that transfers zone after zone, since starting a process from Jest costs more than most tests do. */
export function startTransferJudge({ server, keyFile }: { server: string; keyFile: string }) {
  const flags = ["-r", `@${LOOPBACK}`, "-p", server.split(":")[1], "-k", keyFile, "+nosplit", "+nocmd"];
  // dig counts its wait for the next line against that query's timeout.
  const dig = spawn("dig", [...flags, "+timeout=3600", "-f", "-"], { stdio: ["pipe", "pipe", "inherit"] });
  const closed = once(dig, "close");
  const output = createInterface(dig.stdout)[Symbol.asyncIterator]();
  let turn: Promise<unknown> = Promise.resolve();

  async function transfer(zone: string): Promise<string[]> {
    dig.stdin.write(`-q ${zone} -t AXFR\n`);
    const lines: string[] = [];
    for (;;) {
      const { value: line = "; dig failed" } = await output.next();
      if (line.startsWith(";; XFR size")) return lines.slice(0, -1);
      if (/^;.*(failed|no servers)/.test(line)) throw new Error(`dig could not transfer ${zone}: ${line}`);
      const fields = /^([^;\s]\S*)\s+(\d+)\s+IN\s+(\S+)\s*(.*)$/.exec(line);
      if (fields) lines.push(fields.slice(1).join(" "));
    }
  }

  return {
    /** Lines such as `www.example.test. 60 A 192.0.2.1`, the SOA first. */
    axfr(zone: string): Promise<string[]> {
      const lines = turn.then(() => transfer(zone));
      turn = lines.catch(() => undefined);
      return lines;
    },
    async stop() {
      dig.stdin.end();
      await closed;
    },
  };
}
