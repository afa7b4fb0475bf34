import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { devNull } from "node:os";
import { join } from "node:path";
import {
  type Change,
  type CreateHostedZoneRequest,
  type ResourceRecordSet,
  Route53,
} from "@aws-sdk/client-route-53";
import { pythonEnvironment } from "../../tools/python";
import { poll } from "./poll";
import { freePort, LOOPBACK } from "./ports";

// moto serves from a thread until its input closes, which happens however the test process dies.
const SERVER = `
import logging, os, sys
from moto.route53.models import ChangeList
from moto.server import ThreadedMotoServer
# moto refuses to create a set that it ever held, even one that was deleted since.
ChangeList.__contains__ = lambda *_: False
logging.getLogger("werkzeug").setLevel(logging.ERROR)
ThreadedMotoServer("${LOOPBACK}", int(sys.argv[1]), verbose=False).start()
print("listening", flush=True)
sys.stdin.read()
os._exit(0)`;

const NAME_LAST = ["CNAME", "MX", "NS", "PTR", "SRV", "NAPTR"];

export type Moto = Awaited<ReturnType<typeof startMoto>>;

/** Keeps the SDK away from the machine's own account and from the metadata address. */
export function useFakeCredentials() {
  for (const name of Object.keys(process.env)) if (name.startsWith("AWS_")) delete process.env[name];
  Object.assign(process.env, {
    AWS_ACCESS_KEY_ID: "testing",
    AWS_SECRET_ACCESS_KEY: "testing-secret",
    AWS_EC2_METADATA_DISABLED: "true",
    AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: "true",
    AWS_CONFIG_FILE: devNull,
    AWS_SHARED_CREDENTIALS_FILE: devNull,
  });
}

export async function startMoto({ zones }: { zones: string[] }) {
  useFakeCredentials();
  const python = join(pythonEnvironment(join(__dirname, "../../tools/requirements/moto.txt")), "python");
  const port = await freePort();
  const child = spawn(python, ["-c", SERVER, String(port)], { env: process.env });
  const closed = once(child, "close");
  let log = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (log += text));
  const endpoint = `http://${LOOPBACK}:${port}`;
  const credentials = { accessKeyId: "testing", secretAccessKey: "testing-secret" };
  const sdk = new Route53({ endpoint, region: "us-east-1", credentials });
  const stop = async () => {
    sdk.destroy();
    child.stdin.destroy();
    await closed;
  };
  await poll(() => log.includes("listening") || child.exitCode !== null, 90_000).catch(() => undefined);
  if (!log.includes("listening")) {
    await stop();
    throw new Error(`moto did not start:\n${log}`);
  }

  /** Gives the new zone's ID. */
  const createZone = async (Name: string, settings: Partial<CreateHostedZoneRequest> = {}) => {
    const { HostedZone } = await sdk.createHostedZone({ Name, CallerReference: randomUUID(), ...settings });
    return HostedZone!.Id!.replace("/hostedzone/", "");
  };
  const idOf = async (zone: string) => {
    if (!zone.includes(".")) return zone;
    const { HostedZones = [] } = await sdk.listHostedZones({});
    const found = HostedZones.find(({ Name }) => Name === absolute(zone));
    if (!found) throw new Error(`moto has no zone ${zone}`);
    return found.Id!;
  };
  /** The sets as the API gives them. Here and below, `zone` is a name or an ID. */
  const list = async (zone: string) => {
    const HostedZoneId = await idOf(zone);
    const sets: ResourceRecordSet[] = [];
    for (let start = {}; ;) {
      const page = await sdk.listResourceRecordSets({ HostedZoneId, ...start });
      sets.push(...page.ResourceRecordSets!);
      if (!page.IsTruncated) return sets;
      start = { StartRecordName: page.NextRecordName, StartRecordType: page.NextRecordType };
    }
  };
  for (const zone of zones) await createZone(zone);

  return {
    /** Ready for a manifest's `backends`. */
    backend: { type: "route53" as const, endpoint, region: "us-east-1" },
    sdk,
    createZone,
    list,
    /** Writes sets behind dnsform's back. */
    async upsert(zone: string, ...sets: ResourceRecordSet[]) {
      const Changes = sets.map((ResourceRecordSet): Change => ({ Action: "UPSERT", ResourceRecordSet }));
      await sdk.changeResourceRecordSets({ HostedZoneId: await idOf(zone), ChangeBatch: { Changes } });
    },
    /** Sorted lines such as `www.example.test. 60 A 192.0.2.1`, without the SOA, and with dig's escapes. */
    axfr: async (zone: string) => (await list(zone)).flatMap(linesOf).sort(),
    stop,
  };
}

function linesOf({ Name, Type, TTL, ResourceRecords = [], AliasTarget }: ResourceRecordSet): string[] {
  if (Type === "SOA") return [];
  const owner = absolute(asDig(Name!, /["$().;@\\]/, /[!-~]/));
  if (AliasTarget)
    return [`${owner} ALIAS ${Type} ${absolute(AliasTarget.DNSName!)} ${AliasTarget.HostedZoneId}`];
  return ResourceRecords.map(({ Value }) => {
    const text = Value!.includes('"')
      ? asDig(Value!, /["\\]/, /[ -~]/)
      : asDig(Value!, /["$().;@\\]/, /[!-~]/);
    return `${owner} ${TTL} ${Type} ${NAME_LAST.includes(Type!) ? absolute(text) : text}`;
  });
}

function asDig(text: string, special: RegExp, printable: RegExp): string {
  return text.replace(/\\([0-7]{3})|\\./g, (escape, octal) => {
    if (!octal) return escape;
    const char = String.fromCharCode(parseInt(octal, 8));
    if (special.test(char)) return `\\${char}`;
    return printable.test(char) ? char : `\\${String(char.charCodeAt(0)).padStart(3, "0")}`;
  });
}

function absolute(name: string): string {
  return name.endsWith(".") ? name : `${name}.`;
}
