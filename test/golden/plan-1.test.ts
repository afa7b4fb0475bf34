import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { withKeysReversed } from "../support/reorder-json";
import { brief, commandIn, copyProject, readJson, replaceIn, zoneFile } from "./golden";

const APPLY = ["apply", "--plan", "plan.json"];
const APPLIED = [
  "adopted.example.test. 3600 A 192.0.2.70",
  "api.example.test. 3600 CNAME www.example.test.",
  "example.test. 3600 MX 10 mail.example.test.",
  "example.test. 3600 NS ns1.example.test.",
  'freed.example.test. 3600 TXT "given up"',
  "mail.example.test. 3600 A 192.0.2.25",
  "ns1.example.test. 3600 A 192.0.2.53",
  "opaque.example.test. 3600 TYPE65280 \\# 2 BEEF",
  "stranger.example.test. 3600 A 192.0.2.73",
  "taken.example.test. 3600 A 192.0.2.72",
  "www.example.test. 60 A 192.0.2.1",
  "www.example.test. 60 A 192.0.2.2",
  'xn--caf-dma.example.test. 3600 TXT "a=1" "b=\\"2\\""',
];

describe("a saved plan of format 1", () => {
  test("makes the changes that the release made of it, and the next plan is empty", async () => {
    const folder = copyProject("plan-1");
    const dnsform = commandIn(folder);
    expect(await dnsform.json(...APPLY, "--overwrite")).toMatchObject(readJson("plan-1/applied.json"));
    expect(zoneFile(folder, "example.test")).toEqual(APPLIED);
    expect(zoneFile(folder, "new.test")).toEqual(["new.test. 3600 NS ns1.example.test."]);
    expect(zoneFile(folder, "left.test")).toEqual(["left.test. 3600 NS ns1.example.test."]);
    expect((await dnsform.json("plan")).changes).toEqual([]);

    // The plan claimed `adopted`, and released `freed`.
    replaceIn(join(folder, "dnsform.yaml"), /.*adopted.*\n/, "");
    replaceIn(join(folder, "dnsform.yaml"), /.*ignore.*\n/, "");
    expect((await dnsform.json("plan")).changes.map(brief)).toEqual(["delete adopted.example.test. A"]);
  });

  test("applies without its store", async () => {
    const folder = copyProject("plan-1", { sqlite: false });
    await commandIn(folder).json(...APPLY, "--overwrite");
    expect(zoneFile(folder, "example.test")).toEqual(APPLIED);
  });

  test("is the same plan with its keys in another order, but not with a key added", async () => {
    const folder = copyProject("plan-1");
    const path = join(folder, "plan.json");
    const reordered = withKeysReversed(readFileSync(path, "utf8"));
    writeFileSync(path, reordered.replace('"missing"', '"extra":1,"missing"'));
    expect(await refusal(folder, "--overwrite")).toMatch(/changed after it was saved/);
    writeFileSync(path, reordered);
    await commandIn(folder).json(...APPLY, "--overwrite");
    expect(zoneFile(folder, "example.test")).toEqual(APPLIED);
  });

  test("still needs consent to its takeover", async () => {
    expect(await refusal(copyProject("plan-1"))).toMatch(/taken\.example\.test\. A[^]*--overwrite/);
  });

  test("does not say what it was made from, so --same-manifest refuses it", async () => {
    expect(await refusal(copyProject("plan-1"), "--overwrite", "--same-manifest")).toMatch(
      /older dnsform[^]*plan again/,
    );
  });

  test("is refused once a set that it touches has changed", async () => {
    const folder = copyProject("plan-1");
    replaceIn(join(folder, "zones/example.test.zone"), "192.0.2.9", "192.0.2.99");
    expect(await refusal(folder, "--overwrite")).toMatch(/api\.example\.test\. A/);
  });
});

async function refusal(folder, ...flags) {
  const before = zoneFile(folder, "example.test");
  const { status, stderr } = await commandIn(folder).attempt(...APPLY, ...flags);
  expect(status).toBe(1);
  expect(zoneFile(folder, "example.test")).toEqual(before);
  return stderr;
}
