import { readdirSync } from "node:fs";
import { loadBackend } from "../../provider/backends/registry";
import { parseName } from "../../provider/dns/name";
import { declareSet } from "../../provider/model/spelling";
import { scratch } from "../support/scratch";

test("a set that a backend's abilities rule out is refused at the write too", async () => {
  const [zone, baseDirectory] = [parseName("example.test"), scratch()];
  const after = declareSet(zone, { name: "www", type: "A", ttl: 60, values: ["alias a.test Z1"] });
  const backend = await loadBackend({ config: { type: "zonefile", directory: "zones" }, baseDirectory });
  await expect(
    backend.open(zone).apply([{ name: after.name, type: "A", before: null, after }]),
  ).rejects.toMatchObject({ outcome: "notApplied", problems: [{ code: "UnsupportedType" }] });
  expect(readdirSync(baseDirectory)).toEqual([]);
});
