import { rmSync } from "node:fs";
import { join } from "node:path";
import { startBind } from "../support/bind";
import { hcl, terraformProject } from "../support/terraform";

// What only the real Terraform can show: which data it carries from a plan to its apply, and which plans it accepts.

let bind, project;
const ZONE = "example.test";
const program = (resources) => `
  provider "dnsform" {
    backends = ${hcl({ main: bind.backend })}
  }
  ${resources}`;
const set = (label, attributes) => `
  resource "dnsform_record_set" "${label}" {
    zone = "${ZONE}"
    ${attributes.join("\n")}
  }`;
const records = async () => (await bind.axfr(ZONE)).filter((line) => !line.includes("ns1"));
const forgetStore = () => rmSync(join(project.folder, ".dnsform"), { recursive: true, force: true });

beforeAll(async () => {
  bind = await startBind({ zones: { [ZONE]: "old 60 A 192.0.2.9" } });
  project = await terraformProject();
});
afterAll(() => bind.stop());

test("a saved plan overwrites only the bytes that it showed, though the new value was unknown", async () => {
  project.write(
    program(`
      resource "terraform_data" "address" { input = "192.0.2.1" }
      ${set("www", ['name = "old"', 'type = "a"', 'ttl = "1m"', "overwrite = true", "values = [terraform_data.address.output]"])}`),
  );
  expect(await project.terraform("plan", "-out=plan")).toContain(
    "old.example.test. A on main, TTL 60: 192.0.2.9",
  );
  await bind.nsupdate(ZONE, "add old.example.test 60 A 192.0.2.10");
  await expect(project.terraform("apply", "plan")).rejects.toThrow(/displaced/);
  expect(await bind.dig("old.example.test", "A")).toEqual(["192.0.2.10", "192.0.2.9"]);

  await project.apply();
  expect(await records()).toEqual(["old.example.test. 60 A 192.0.2.1"]);
});

test("a rename without moved writes nothing, on an empty store", async () => {
  const serial = await bind.serial(ZONE);
  project.write(
    program(set("renamed", ['name = "old"', 'type = "A"', "ttl = 60", 'values = ["192.0.2.1"]'])),
  );
  forgetStore();
  await project.terraform("plan", "-out=plan");
  forgetStore();
  await project.terraform("apply", "plan");
  expect(await bind.serial(ZONE)).toBe(serial);
});

test("so does -replace, and another spelling is no change", async () => {
  const serial = await bind.serial(ZONE);
  expect(await project.apply("-replace=dnsform_record_set.renamed")).toContain(
    "1 added, 0 changed, 1 destroyed",
  );
  expect(await bind.serial(ZONE)).toBe(serial);
  project.write(
    program(
      set("renamed", ['name = "OLD.example.test."', 'type = "a"', 'ttl = "PT1M"', 'values = ["192.0.2.1"]']),
    ),
  );
  await project.terraform("plan", "-detailed-exitcode");
});

test("ignore_changes keeps an outside TTL through a change of type, and a destroy leaves nothing", async () => {
  await bind.nsupdate(ZONE, "add old.example.test 120 A 192.0.2.1");
  const lifecycle = "lifecycle { ignore_changes = [ttl] }";
  project.write(
    program(set("renamed", ['name = "old"', 'type = "CNAME"', 'values = ["example.net."]', lifecycle])),
  );
  const serial = await bind.serial(ZONE);
  expect(await project.apply()).toContain("0 added, 1 changed, 0 destroyed");
  expect(await records()).toEqual(["old.example.test. 120 CNAME example.net."]);
  expect(await bind.serial(ZONE)).toBe(serial + 1);

  await project.apply("-destroy");
  expect(await records()).toEqual([]);
});
