import { project } from "../cli/project";
import { startCloudflare } from "../support/cloudflare-double";
import { isBatch } from "../support/cloudflare-zones";

const [ONE, TWO, THEIRS] = ["192.0.2.1", "192.0.2.2", "192.0.2.9"];
const STANDS = /These changes stand, or may:\n.* www\..*: unknown/;
let cloud;
let zones = 0;

beforeAll(async () => void (cloud = await startCloudflare()));
afterEach(() => cloud.reset());
afterAll(() => cloud.stop());

/** A zone that has `before` at www, and a manifest that asks for `after`. */
async function changing(before, after) {
  const zone = `z${zones++}.test`;
  cloud.createZone(zone);
  const manifest = (A) => ({
    backends: { cloud: cloud.backend },
    zones: { [zone]: { records: { other: { TXT: "stays" }, ...(A && { www: { A } }) } } },
  });
  const dns = project(manifest(before));
  await dns.apply();
  dns.declare(manifest(after));
  const held = () => cloud.records(zone).flatMap(({ type, content }) => (type === "A" ? content : []));
  return { zone, dns, held };
}

test.each([
  ["a new set", undefined, ONE, [ONE]],
  ["a new value", ONE, TWO, [TWO]],
  ["a value fewer", [ONE, TWO], ONE, [ONE]],
  ["a new TTL", ONE, { values: ONE, ttl: 60 }, [ONE]],
  ["a delete", ONE, undefined, []],
])(
  "%s is reported as standing when someone adds a value before the read-back",
  async (_, before, after, ours) => {
    for (const answer of [undefined, "cutAfter"]) {
      const { zone, dns, held } = await changing(before, after);
      cloud.fault = (request) => {
        if (!isBatch(request)) return undefined;
        cloud.fault = () => {
          cloud.reset();
          void cloud.add(zone, `www.${zone} ${after?.ttl ?? 3600} A ${THEIRS}`);
        };
        return answer;
      };
      const { status, stdout, stderr } = await dns.run("apply --yes");
      expect([status, held()]).toEqual([1, [...ours, THEIRS]]);
      expect(stdout + stderr).toMatch(STANDS);
    }
  },
);

test("a value that the host stored as another is reported, and the next apply corrects it", async () => {
  const { dns, held } = await changing(undefined, ONE);
  cloud.fault = (request) => void (isBatch(request) && (request.body.posts[0].content = TWO));
  const { stdout, stderr } = await dns.run("apply --yes");
  expect(stdout + stderr).toMatch(STANDS);
  cloud.reset();
  expect([(await dns.run("apply --yes")).status, held()]).toEqual([0, [ONE]]);
});
