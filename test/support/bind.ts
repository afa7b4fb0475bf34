import { execFile } from "node:child_process";
import { randomBytes } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { poll } from "./poll";
import { freePort, LOOPBACK } from "./ports";
import { writeFiles } from "./scratch";
import { supervise } from "./supervisor";

export interface TestKey {
  name: string;
  algorithm: string;
  secret: string;
}

export interface TestZone {
  /** Master-file lines, added to an SOA, `@ NS ns1` and `ns1 A 192.0.2.53`. The default TTL is 3600. */
  records?: string;
  /** Statements for the zone's block, in place of those that let every key update and transfer it. */
  config?: string;
  signed?: boolean;
}

/** Names, or names with their records or settings. */
export type TestZones = string[] | Record<string, string | TestZone>;

export interface BindOptions {
  zones: TestZones;
  /** More keys, beside the fresh one named `deploy`. */
  keys?: TestKey[];
  /** Zones that a key, given by name, sees in place of `zones`. */
  views?: Record<string, TestZones>;
  /** Statements for the `options` block. */
  options?: string;
  /** Statements for the top level, such as `tls` blocks. */
  statements?: string;
  /** Also listen on ::1. */
  ipv6?: boolean;
  /** More variables for named. */
  env?: NodeJS.ProcessEnv;
}

export interface Bind {
  port: number;
  /** `127.0.0.1:port` */
  server: string;
  key: TestKey;
  /** The key as tsig-keygen writes it. */
  keyFile: string;
  /** Ready for a manifest's `backends`. */
  backend: { type: "rfc2136"; server: string; key: TestKey };
  /** The values that `dig +short` prints, sorted. */
  dig(name: string, type: string): Promise<string[]>;
  /** The output of a signed `dig` with these arguments. */
  digRaw(...args: string[]): Promise<string>;
  /** Sorted lines such as `www.example.test. 60 A 192.0.2.1`, without the SOA. */
  axfr(zone: string): Promise<string[]>;
  serial(zone: string): Promise<number>;
  /** Sends commands such as `add www.example.test 60 A 192.0.2.1` as one update. */
  nsupdate(zone: string, ...commands: string[]): Promise<void>;
  log(): string;
  /** Kills it, and starts it again on its journal. */
  restart(): Promise<void>;
  stop(): Promise<void>;
}

const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin:/usr/local/sbin` };

// The shell ends named when its input closes, which happens however the test process dies.
const SUPERVISOR = `
  exec 3<&0
  named -g $1 -n 1 -c named.conf & named=$!
  (read -r _ <&3; kill -9 $named) >/dev/null 2>&1 & watcher=$!
  wait $named
  kill $watcher 2>/dev/null`;

export function freshKey(name: string, algorithm = "hmac-sha256"): TestKey {
  return { name, algorithm, secret: randomBytes(32).toString("base64") };
}

export async function startBind(options: BindOptions): Promise<Bind> {
  const folder = mkdtempSync(join(tmpdir(), "dnsform-bind-"));
  const port = await freePort();
  const key = freshKey("deploy");
  const keyFile = join(folder, "deploy.key");
  writeFiles(folder, { ...configFiles(options, port, key), "deploy.key": keyBlock(key) });

  let named = await launch(folder, options).catch((error) => {
    rmSync(folder, { recursive: true, force: true });
    throw error;
  });

  const digRaw = (...args: string[]) =>
    run("dig", ["-r", `@${LOOPBACK}`, "-p", String(port), "-k", keyFile, "+tcp", "+norecurse", ...args]);
  const dig = async (name: string, type: string) =>
    lines(await digRaw("+short", "+nosplit", "-q", name, "-t", type)).sort();
  const server = `${LOOPBACK}:${port}`;
  return {
    port,
    server,
    key,
    keyFile,
    backend: { type: "rfc2136", server, key },
    dig,
    digRaw,
    async axfr(zone) {
      const output = await digRaw("+noall", "+answer", "+nosplit", "-q", zone, "-t", "AXFR");
      if (!/\sSOA\s/.test(output)) throw new Error(`dig could not transfer ${zone}: ${output}`);
      return lines(output)
        .map((line) => line.replace(/^(\S+)\s+(\d+)\s+IN\s+(\S+)\s*/, "$1 $2 $3 "))
        .filter((line) => line.split(" ")[2] !== "SOA")
        .sort();
    },
    serial: async (zone) => Number((await dig(zone, "SOA"))[0]?.split(" ")[2]),
    async nsupdate(zone, ...commands) {
      const script = [`server ${LOOPBACK} ${port}`, `zone ${zone}`, ...commands, "send", ""];
      await run("nsupdate", ["-v", "-k", keyFile], script.join("\n"));
    },
    log: () => named.log(),
    async restart() {
      await named.kill();
      named = await launch(folder, options);
    },
    async stop() {
      await named.kill();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

async function launch(folder: string, { ipv6, env: more }: BindOptions) {
  const { child, log, kill } = supervise(SUPERVISOR, [ipv6 ? "" : "-4"], {
    cwd: folder,
    env: { ...env, ...more },
  });
  const running = () => / running$/m.test(log());
  await poll(() => running() || child.exitCode !== null, 90_000).catch(() => undefined);
  if (running() && !/not loaded due to errors/.test(log())) return { kill, log };
  await kill();
  throw new Error(`named did not start (it is in the Debian package bind9):\n${log()}`);
}

function configFiles(
  { zones, keys = [], views = {}, options = "", statements = "", ipv6 }: BindOptions,
  port: number,
  key: TestKey,
) {
  const files: Record<string, string> = {};
  const everyKey = [key, ...keys].map(({ name }) => `key "${name}";`).join(" ");
  const zoneBlock = (name: string, { records = "", config, signed }: TestZone) => {
    const file = `${Object.keys(files).length}.zone`;
    files[file] =
      `$TTL 3600\n@ SOA ns1 hostmaster 1 7200 900 1209600 300\n@ NS ns1\nns1 A 192.0.2.53\n${records}\n`;
    const access = config ?? `allow-update { ${everyKey} }; allow-transfer { ${everyKey} };`;
    // In an RFC 2317 zone, ns1 is no host name.
    const names = name.includes("/") && !access.includes("check-names") ? "check-names ignore;" : "";
    return `zone "${name}" { type primary; file "${file}"; ${names} ${access} ${signed ? "dnssec-policy default;" : ""} };`;
  };
  const viewBlock = (name: string, clients: string, members: TestZones) => {
    const blocks = Array.isArray(members)
      ? members.map((zone) => zoneBlock(zone, {}))
      : Object.entries(members).map(([zone, spec]) =>
          zoneBlock(zone, typeof spec === "string" ? { records: spec } : spec),
        );
    return `view "${name}" { match-clients { ${clients}; };\n${blocks.join("\n")}\n};`;
  };
  const config = [
    `options {
      directory "."; pid-file none; session-keyfile none;
      listen-on port ${port} { ${LOOPBACK}; }; listen-on-v6 port ${port} { ${ipv6 ? "::1" : "none"}; };
      recursion no; notify no; dnssec-validation no; ${options}
    };`,
    "controls { };",
    statements,
    ...[key, ...keys].map(keyBlock),
    ...Object.entries(views).map(([name, members]) => viewBlock(name, `key "${name}"`, members)),
    viewBlock("main", "any", zones),
  ];
  return { ...files, "named.conf": config.join("\n") };
}

function keyBlock({ name, algorithm, secret }: TestKey): string {
  return `key "${name}" {\n\talgorithm ${algorithm};\n\tsecret "${secret}";\n};\n`;
}

function lines(output: string): string[] {
  return output.split("\n").filter((line) => line !== "" && !line.startsWith(";"));
}

function run(command: string, args: string[], input?: string): Promise<string> {
  return new Promise((resolve, reject) => {
    const child = execFile(command, args, { env, maxBuffer: 2 ** 29 }, (error, stdout) =>
      error ? reject(new Error(`${error.message}${stdout}`)) : resolve(stdout),
    );
    child.stdin?.on("error", () => undefined).end(input);
  });
}
