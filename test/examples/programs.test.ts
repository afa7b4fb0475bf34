import { readFileSync } from "node:fs";
import { join } from "node:path";
import { startBind } from "../support/bind";
import { copyExamples, exampleStack } from "./example";

const IPV4 = "2.0.192.in-addr.arpa";
const CLASSLESS = `128-135.${IPV4}`;
const IPV6 = "0.0.0.0.0.0.0.0.8.b.d.0.1.0.0.2.ip6.arpa";

let bind;
let examples;
const serve = async (...zones) => (bind = await startBind({ zones }));
const stackOf = (name) => exampleStack(join(examples, name), bind);

beforeEach(async () => {
  bind = undefined;
  examples = await copyExamples();
});
afterEach(() => bind?.stop());

test("teams: the team writes within the platform's ACL, and is refused outside it", async () => {
  await serve("example.test");
  const [platform, web] = await Promise.all([stackOf("teams/platform"), stackOf("teams/web")]);
  await platform.up("--skip-preview");
  await web.up("--skip-preview");
  const zone = await bind.axfr("example.test");
  expect(zone).toEqual(
    expect.arrayContaining([
      expect.stringMatching(/^example\.test\. \d+ TXT "v=spf1 -all"$/),
      expect.stringMatching(/^shop\.example\.test\. \d+ CNAME www\.example\.test\.$/),
      "www.example.test. 300 A 192.0.2.1",
    ]),
  );

  await expect(web.up("--skip-preview", "--config", "alias=mail")).rejects.toThrow(
    /web-ci.*mail\.example\.test/,
  );
  expect(await bind.axfr("example.test")).toEqual(zone);
});

test("teams: with no config, both stacks write one zone file", async () => {
  for (const name of ["teams/platform", "teams/web"]) await (await stackOf(name)).up("--skip-preview");
  const zone = readFileSync(join(examples, "teams/zones/example.test.zone"), "utf8");
  expect(zone).toContain('"v=spf1 -all"');
  expect(zone).toMatch(/^www\s.*\sA\s+192\.0\.2\.1$/m);
});

test("yaml", async () => {
  await serve("example.test");
  const stack = await stackOf("yaml");
  expect(await stack.up("--skip-preview")).toContain('website: "www.example.test."');
  expect(await bind.dig("www.example.test", "A")).toEqual(["192.0.2.1", "192.0.2.2"]);
  expect(await bind.dig("docs.example.test", "CNAME")).toEqual(["www.example.test."]);
});

test("reverse-zones: dig -x finds each kind of address", async () => {
  await serve(IPV4, CLASSLESS, IPV6);
  const stack = await stackOf("reverse-zones");
  await stack.up("--skip-preview");
  const reverse = async (address) => (await bind.digRaw("+short", "-x", address)).split("\n")[0];
  expect(await reverse("192.0.2.25")).toBe("mail.example.test.");
  expect(await reverse("2001:db8::1")).toBe("www.example.test.");
  expect(await reverse("192.0.2.129")).toBe(`129.${CLASSLESS}.`);
  expect(await bind.dig(`129.${CLASSLESS}`, "PTR")).toEqual(["gateway.customer.test."]);
  expect(await bind.axfr(IPV4)).toContainEqual(
    expect.stringMatching(/^128-135\..* NS ns1\.customer\.test\.$/),
  );
});
