import { once } from "node:events";
import { truncateSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { encode } from "dns-packet";
import { scratch } from "../test/support/scratch";
import { DNSFORM, measure, outputIn, row, shown } from "./measure";

const CAP_MEGABYTES = 512;
/** Node takes half of a container's memory for its heap. */
const env = { ...process.env, NODE_OPTIONS: `--max-old-space-size=${CAP_MEGABYTES / 2}` };

const times = (count: number, line: (n: number) => string) =>
  Array.from({ length: count }, (_, n) => `${line(n)}\n`).join("");
const master = (db: string, more = {}) => ({
  "dnsform.yaml": "zones: { example.test: { recordsFrom: db } }",
  db,
  ...more,
});
const yaml = (text: string) => ({ "dnsform.yaml": text });

const FILES = {
  "One `$GENERATE` of 6 million": master("$GENERATE 1-6000000 h$ A 192.0.2.1\n"),
  "6 million records in all": master(times(60, (n) => `$GENERATE 1-100000 h${n}-$ A 192.0.2.1`)),
  "2 GiB of record data": master(`$GENERATE 1-40000 h$ TXT "${`${"x".repeat(250)} `.repeat(200)}"\n`),
  "2 GiB of included text": master(
    times(2000, () => "$INCLUDE part"),
    { part: times(1000, () => `;${"x".repeat(1000)}`) },
  ),
  "30,000 includes": master(
    times(30_000, () => "$INCLUDE part"),
    { part: "a A 192.0.2.1\n" },
  ),
  "Includes 40 deep": master(
    "$INCLUDE 0\n",
    Object.fromEntries(Array.from({ length: 40 }, (_, n) => [n, `$INCLUDE ${n + 1}\n`])),
  ),
  "A million errors": master(times(1_000_000, () => "a A nonsense")),
  "A billion aliases": yaml(
    `x-0: &a0 x\n${times(10, (n) => `x-${n + 1}: &a${n + 1} [${`*a${n}, `.repeat(10)}]`)}`,
  ),
  "YAML 100,000 deep": yaml(`zones: ${"[".repeat(100_000)}`),
};

/** Input past each limit, with as much heap as Node gives itself in a small container. */
export async function limits(): Promise<void> {
  row("Input", "Refused after");
  row("-", "-:");
  const refuse = async (label: string, folder: string, command = [...DNSFORM, "validate"]) => {
    const cost = await measure(folder, command, { status: 1, env });
    if (!outputIn(folder).includes("fix:") || cost.megabytes > CAP_MEGABYTES)
      throw new Error(`${label}: ${shown(cost)}\n${outputIn(folder).slice(0, 500)}`);
    row(label, shown(cost));
  };
  const large = scratch(yaml(""));
  truncateSync(join(large, "dnsform.yaml"), 2 ** 30);
  await refuse("A file of 1 GiB", large);
  await refuse("An endless pipe", scratch(), ["bash", "-c", `exec ${DNSFORM.join(" ")} validate -f <(yes)`]);
  for (const [label, files] of Object.entries(FILES)) await refuse(label, scratch(files));

  for (const [label, size] of [
    ["An endless transfer of small records", 1],
    ["An endless transfer of large ones", 200],
  ] as const) {
    const server = await endlessTransfer(size);
    const manifest = `backends: { b: { type: rfc2136, server: "127.0.0.1:${(server.address() as AddressInfo).port}" } }\nzones: { example.test: }`;
    await refuse(label, scratch(yaml(manifest)), [...DNSFORM, "plan"]).finally(() => server.close());
  }
}

/** Each record is a TXT of so many strings. */
async function endlessTransfer(strings: number) {
  const server = createServer(async (socket) => {
    socket.on("error", () => undefined);
    const id = (await once(socket, "data"))[0].readUInt16BE(2);
    const framed = (answers) => {
      const message = encode({ type: "response", id, answers });
      return Buffer.concat([Buffer.of(message.length >> 8, message.length & 255), message]);
    };
    socket.write(framed([{ type: "SOA", name: "example.test", data: { mname: "a", rname: "b" } }]));
    const data = Array(strings).fill("x".repeat(strings > 1 ? 250 : 1));
    for (let n = 0; !socket.destroyed;) {
      const answers = Array.from({ length: strings > 1 ? 1 : 1000 }, () => ({
        type: "TXT",
        name: `h${n++}.example.test`,
        data,
      }));
      await new Promise((resolve) => socket.write(framed(answers), () => setImmediate(resolve)));
    }
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  return server;
}
