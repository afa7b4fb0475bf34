import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { freshKey, type TestKey, type TestZone, type TestZones } from "./bind";
import { poll } from "./poll";
import { freePort, LOOPBACK } from "./ports";
import { writeFiles } from "./scratch";
import { supervise } from "./supervisor";

/** The part of `Bind` that every server has. */
export type NameServer = Awaited<ReturnType<typeof startNameServer>>;

export interface Setup {
  folder: string;
  port: number;
  key: TestKey;
  /** A second key, which may update but not transfer. */
  writer: TestKey;
  zones: { name: string; file: string; signed: boolean }[];
}

const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin:/usr/local/sbin` };
const APEX = "$TTL 3600\n@ SOA ns1 hostmaster 1 7200 900 1209600 300\n@ NS ns1\nns1 A 192.0.2.53\n";

// The shell ends the server when its input closes, which happens however the test process dies.
const SUPERVISOR = `
  exec 3<&0
  "$@" >&2 & server=$!
  (read -r _ <&3; kill -9 $server) >/dev/null 2>&1 & watcher=$!
  wait $server
  kill $watcher 2>/dev/null`;

/** `prepare` writes the server's configuration, and gives the command that runs it in the foreground. */
export async function startNameServer(members: TestZones, prepare: (setup: Setup) => Promise<string[]>) {
  const folder = mkdtempSync(join(tmpdir(), "dnsform-server-"));
  const port = await freePort();
  const key = freshKey("deploy");
  const writer = freshKey("writer");
  const keyFile = join(folder, "deploy.key");
  const specs = Array.isArray(members) ? members.map((name) => [name, ""] as const) : Object.entries(members);
  const zones = specs.map(([name, spec], index) => {
    const { records = "", signed = false }: TestZone = typeof spec === "string" ? { records: spec } : spec;
    writeFiles(folder, { [`${index}.zone`]: `${APEX}${records}\n` });
    return { name, file: join(folder, `${index}.zone`), signed };
  });
  writeFiles(folder, {
    "deploy.key": `key "${key.name}" { algorithm ${key.algorithm}; secret "${key.secret}"; };\n`,
  });

  const command = await prepare({ folder, port, key, writer, zones });
  const { child, log, kill } = supervise(SUPERVISOR, command, { cwd: folder, env });
  const stop = async () => {
    await kill();
    rmSync(folder, { recursive: true, force: true });
  };

  const dig = (...args: string[]) =>
    run("dig", ["-r", `@${LOOPBACK}`, "-p", String(port), "-k", keyFile, "+tcp", "+norecurse", ...args]);
  const servesAll = async () => {
    const questions = zones.flatMap(({ name }) => ["-q", name, "-t", "SOA"]);
    const answers = await dig("+noall", "+answer", "+keepopen", ...questions);
    return answers.match(/\sSOA\s/g)?.length === zones.length;
  };
  await poll(() => child.exitCode !== null || servesAll(), 90_000).catch(() => child.stdin.destroy());
  if (child.exitCode !== null || child.stdin.destroyed) {
    await stop();
    throw new Error(`${command[0]} did not start (see tools/debian-packages.json):\n${log()}`);
  }

  const server = `${LOOPBACK}:${port}`;
  return {
    server,
    folder,
    keyFile,
    writer,
    backend: { type: "rfc2136" as const, server, key },
    digRaw: dig,
    async axfr(zone: string) {
      const output = await dig("+noall", "+answer", "+nosplit", "-q", zone, "-t", "AXFR");
      if (!/\sSOA\s/.test(output)) throw new Error(`dig could not transfer ${zone}: ${output}`);
      return output
        .split("\n")
        .flatMap(
          (line) => /^([^;\s]\S*)\s+(\d+)\s+IN\s+(?!SOA\s)(\S+)\s*(.*)$/.exec(line)?.slice(1).join(" ") ?? [],
        )
        .sort();
    },
    async nsupdate(zone: string, ...commands: string[]) {
      const script = [`server ${LOOPBACK} ${port}`, `zone ${zone}`, ...commands, "send", ""];
      await run("nsupdate", ["-v", "-k", keyFile], script.join("\n"));
    },
    log,
    stop,
  };
}

export function run(command: string, args: string[], input?: string): Promise<string> {
  return new Promise((resolve, reject) => {
    const child = execFile(command, args, { env, maxBuffer: 2 ** 29 }, (error, stdout) =>
      error ? reject(new Error(`${error.message}${stdout}`)) : resolve(stdout),
    );
    child.stdin?.on("error", () => undefined).end(input);
  });
}
