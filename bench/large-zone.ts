// Times whole dnsform processes on one large zone in BIND. After `npm run build`:
// npx ts-node -T bench/large-zone.ts [SETS]
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { startBind } from "../test/support/bind";
import { scratch } from "../test/support/scratch";

const count = Number(process.argv[2] ?? 100_000);
const cli = join(__dirname, "../dist/provider/cli/main.js");

function record(n: number): string {
  if (n % 10 === 7) return `AAAA: "2001:db8::${(n >> 16).toString(16)}:${(n & 0xffff).toString(16)}"`;
  if (n % 10 === 8) return `CNAME: host-${n - 8}`;
  if (n % 10 === 9) return `TXT: text number ${n}`;
  return `A: 10.${(n >> 16) & 255}.${(n >> 8) & 255}.${n & 255}`;
}

async function measure(folder: string, label: string, args: string[]) {
  const timed = ["-f", "%e s, %M KB at peak", "-o", "time.txt", process.execPath, cli, ...args];
  const [status] = await once(
    spawn("time", timed, { cwd: folder, stdio: ["ignore", "ignore", "inherit"] }),
    "close",
  );
  if (status !== 0) throw new Error(`${label} exited with ${status}`);
  console.log(`${label}: ${readFileSync(join(folder, "time.txt"), "utf8").trim()}`);
}

async function main() {
  const bind = await startBind({ zones: ["example.test"] });
  try {
    const records = Array.from({ length: count }, (_, n) => `      host-${n}:\n        ${record(n)}\n`).join(
      "",
    );
    const backends = `backends: ${JSON.stringify({ bind: bind.backend })}`;
    const folder = scratch({
      "dnsform.yaml": `${backends}\nzones:\n  example.test:\n    records:\n${records}`,
    });
    await measure(folder, "first apply", ["apply", "--yes"]);
    await measure(folder, "next plan", ["plan", "--detailed-exitcode"]);
    const served = (await bind.axfr("example.test")).filter((line) => line.startsWith("host-")).length;
    if (served !== count) throw new Error(`dig sees ${served} of ${count} sets`);
  } finally {
    await bind.stop();
  }
}

void main();
