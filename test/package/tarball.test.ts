import { ROOT } from "../../tools/run";
import { run } from "../support/pulumi";
import { scratch, writeFiles } from "../support/scratch";
import { testBackendKit } from "./backend-kit";
import { installAsGuided, testGettingStarted } from "./getting-started";
import { INSTALL_TIMEOUT_MS, testInstalledPackage } from "./installed";
import { testTerraform } from "./terraform";
import { testPulumiInstalls } from "./pulumi-installs";

const folder = scratch();

let tarball;
beforeAll(async () => {
  const pack = ["pack", "--json", "--silent", "--ignore-scripts", "--pack-destination", folder];
  [tarball] = JSON.parse(await run("npm", pack, ROOT));
  await installAsGuided(folder);
}, INSTALL_TIMEOUT_MS);

test("is small, and holds only what runs", () => {
  const shipped =
    /^(dist\/.*\.(js|d\.ts|json|txt)|dist\/portal\/.*\.(html|css|svg)|examples\/pipelines\/.*\.yml|plugin\/.*|sdk\/(manifest\.)?schema\.json|sdk\/go\/.*\.(go|mod|json)|sdk\/python\/.*\.(pyi?|typed|json|md)|package\.json|README\.md|LICENSE)$/;
  expect(tarball.files.map(({ path }) => path).filter((path) => !shipped.test(path))).toEqual([]);
  expect(tarball.files.map(({ path }) => path)).toEqual(
    expect.arrayContaining(["sdk/manifest.schema.json", "sdk/go/go.mod", "sdk/python/setup.py"]),
  );
  expect(tarball.size).toBeLessThan(1_300_000);
});

testGettingStarted(folder);
testInstalledPackage(folder);
testPulumiInstalls(folder);
testBackendKit(folder);
testTerraform(folder);

test("gives the SDK's types", async () => {
  writeFiles(folder, {
    "wrong.ts": `import { RecordSet } from "pulumi-dnsform";
      new RecordSet("www", { zone: "a.test", name: "www", values: [] });`,
  });
  const tsc = [require.resolve("typescript/bin/tsc"), "--noEmit", "--strict", "--skipLibCheck", "wrong.ts"];
  await expect(run("node", [...tsc, "--module", "node16"], folder)).rejects.toThrow(
    "Property 'type' is missing",
  );
});
