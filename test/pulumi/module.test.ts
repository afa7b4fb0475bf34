import { fileModule, heldIn, installKitIn } from "../support/file-module";
import { scratch } from "../support/scratch";
import { secret, startPlugin } from "./client";

const folder = scratch({ "own.mjs": fileModule({ esm: true }) });
installKitIn(folder);
const configWith = (settings) => ({ backends: { own: { type: "module", module: "./own.mjs", settings } } });

test("a module's settings are secret, and its zone is written", async () => {
  const config = configWith({ token: "hunter2", port: 53 });
  const plugin = await startPlugin(folder, config);
  expect((await plugin.checkConfig(config)).inputs).toEqual({ backends: secret(config.backends) });
  const www = { zone: "a.test", name: "www", type: "A", values: ["192.0.2.1"] };
  expect(JSON.stringify(await plugin.create("RecordSet", "www", www))).not.toContain("hunter2");
  expect(heldIn(folder)).toEqual(["www.a.test. A 192.0.2.1"]);
});

test("a fault in them is named by its property", async () => {
  await expect(startPlugin(folder, configWith({ port: "hunter2" }))).rejects.toThrow(
    /backends.own.settings.port: expected number, received string$/,
  );
});
