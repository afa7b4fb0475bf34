import fc from "fast-check";
import { UserError } from "../../provider/base/problems";
import { decodeMessage } from "../../provider/dns/message";
import { Transfer } from "../../provider/dns/transfer";
import { startBind } from "../support/bind";
import { startFaultProxy } from "../support/fault-proxy";
import { zoneFixture } from "../support/rfc2136";

const { zone, ref, open } = zoneFixture("example.test");
const RECORDS = `www A 192.0.2.1\nwww TXT "a" "b"\n@ MX 1 www\nalias CNAME www\n*.wild AAAA ::1
_s._tcp SRV 1 2 3 www\n@ CAA 0 issue "ca.test"\n@ HTTPS 1 . alpn=h2\nsub NS ns.sub\nns.sub A 192.0.2.4`;
const refs = [ref("www", "TXT"), ref("@", "MX"), ref("x.wild", "AAAA"), ref("ns.sub", "A")];
let bind, proxy;

beforeAll(async () => {
  const config = "allow-update { any; }; allow-transfer { any; };";
  bind = await startBind({ zones: { "example.test": { records: RECORDS, config } } });
  proxy = await startFaultProxy(bind);
});
beforeEach(() => proxy.reset());
afterAll(() => Promise.all([proxy.stop(), bind.stop()]));

const mutations = fc.record({
  edits: fc.array(fc.tuple(fc.nat(9999), fc.integer({ min: 1, max: 255 })), { minLength: 1, maxLength: 4 }),
  keep: fc.option(fc.nat(9999), { freq: 2 }),
});

function mutate(bytes, { edits, keep }) {
  const copy = Buffer.from(bytes);
  for (const [at, mask] of edits) copy[at % copy.length] ^= mask;
  return keep === null ? copy : copy.subarray(0, keep % copy.length);
}

test.each(["signed", "unsigned"])("mutated %s replies give errors, never crashes or hangs", async (kind) => {
  const config = { ...bind.backend, server: proxy.server, ...(kind === "unsigned" && { key: undefined }) };
  const read = (backend, whole) => (whole ? backend.readZone() : backend.readSets(refs));
  const truth = await open(config).readZone();
  let errors = 0;
  const property = fc.asyncProperty(mutations, fc.boolean(), fc.nat(8), async (mutation, whole, nth) => {
    let seen = 0;
    proxy.faults.reply = ({ bytes }) => (whole || seen++ === nth ? mutate(bytes, mutation) : undefined);
    const backend = open(config, 200);
    const result = await read(backend, whole).catch((error) => error);
    await backend.close();
    if (result instanceof UserError) errors++;
    else if (kind === "signed") for (const each of refs) expect(result.get(each)).toEqual(truth.get(each));
    else expect(result.size).toEqual(expect.any(Number));
  });
  await fc.assert(property, { seed: 2136, numRuns: 150 });
  expect(errors).toBeGreaterThan(50);
});

test("a transfer is refused at the first message that is over a limit", async () => {
  let message;
  proxy.faults.reply = ({ bytes }) => void (message = decodeMessage(bytes));
  await open({ ...bind.backend, server: proxy.server }).readZone();
  const records = message.answers.length - 1;
  const take = (limits) =>
    new Transfer(zone, "the server", { records, bytes: 2 ** 20, ...limits }).take(message);
  expect(take({})).toBe(true);
  expect(() => take({ records: records - 1 })).toThrow(`over the limit of ${records - 1} records`);
  expect(() => take({ bytes: message.bytes.length - 1 })).toThrow(/over the limit of .* MiB/);
});
