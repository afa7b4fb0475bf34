import { join } from "node:path";
import { pulumiProject } from "../support/pulumi";
import { writeFiles } from "../support/scratch";
import {
  brief,
  commandIn,
  copyProject,
  DATA,
  readJson,
  replaceIn,
  startPinnedBind,
  zoneFile,
} from "./golden";

const UNMANAGED = ["example.test. 3600 NS ns1.example.test.", "ns1.example.test. 3600 A 192.0.2.53"];

let bind;
beforeEach(async () => {
  bind = await startPinnedBind(readJson("pulumi-1/bind.json"));
});
afterEach(() => bind?.stop());

async function oldStack({ sqlite }) {
  const stack = await pulumiProject("yaml");
  copyProject("pulumi-1", { folder: stack.folder, sqlite });
  // `history` takes a manifest.
  writeFiles(stack.folder, { "dnsform.yaml": "{}" });
  await stack.pulumi("stack", "import", "--file", join(DATA, "pulumi-1/state.json"));
  return { ...stack, history: () => commandIn(stack.folder).json("history") };
}

/** Changes each of the five resources in place. */
async function update({ folder, up }) {
  const program = join(folder, "Main.yaml");
  replaceIn(program, "members: [alice]", "members: [carol]");
  replaceIn(program, "shared: true", "shared: false");
  replaceIn(program, "accessLevel: Write", "accessLevel: Delete");
  replaceIn(program, "192.0.2.2]", "192.0.2.3]");
  replaceIn(program, "name: old", "name: new");
  replaceIn(program, "first token", "second token");
  expect(await up("--skip-preview")).toMatch(/~ 6 updated\s+3 unchanged/);
  expect(zoneFile(folder, "example.test")).toEqual(
    [
      ...UNMANAGED,
      "example.test. 3600 MX 10 mail.example.test.",
      "mail.example.test. 60 A 192.0.2.25",
      'new.example.test. 3600 TXT "going"',
      "www.example.test. 300 A 192.0.2.1",
      "www.example.test. 300 A 192.0.2.3",
    ].sort(),
  );
  expect(await bind.dig("token.own.test", "TXT")).toEqual(['"second token"']);
}

async function destroy({ folder, pulumi }) {
  await pulumi("destroy", "--yes", "--skip-preview");
  expect(zoneFile(folder, "example.test")).toEqual(UNMANAGED);
  expect(await bind.dig("token.own.test", "TXT")).toEqual([]);
}

describe("a Pulumi state of format 1", () => {
  test("with its store shows no change, and can be updated and destroyed", async () => {
    const stack = await oldStack({ sqlite: true });
    expect(await stack.history()).toMatchObject(readJson("pulumi-1/history.json"));
    await stack.pulumi("preview", "--expect-no-changes");
    await stack.pulumi("preview", "--refresh", "--expect-no-changes");
    await update(stack);
    await destroy(stack);
    expect((await stack.history()).changes.map(brief)).toEqual(
      expect.arrayContaining([
        "update group web",
        "update zone example.test.",
        "update aclRule example.test.",
        "delete group web",
        "delete zone example.test.",
        "delete zone own.test.",
        "delete aclRule example.test.",
      ]),
    );
  });

  test("without its store rebuilds one, and can be updated and destroyed", async () => {
    const stack = await oldStack({ sqlite: false });
    await stack.up("--refresh", "--skip-preview", "--expect-no-changes");
    await update(stack);
    await destroy(stack);
  });
});
