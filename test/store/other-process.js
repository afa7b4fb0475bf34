// Another run on the same store: node other-process.js TASK LOCATION
const { once } = require("node:events");
const { chmodSync, copyFileSync } = require("node:fs");
const { dirname } = require("node:path");
const { transformFileSync } = require("@swc/core");

require.extensions[".ts"] = (module, file) => {
  const options = { jsc: { target: "es2023" }, module: { type: "commonjs" } };
  module._compile(transformFileSync(file, options).code, file);
};
const { openStore } = require("../../provider/store/open");

const group = (name) => ({ group: { name, admins: [], members: [] }, owner: "other" });
const told = (word) => (console.log(word), once(process.stdin.resume(), "end"));
const codeOf = (error) => error.problems?.[0].code ?? error.stack;

const tasks = {
  async count(store) {
    await told("ready");
    for (let turn = 0; turn < 20; turn++) {
      await store.transaction(async (writer) => writer.putGroup(group(`g${(await writer.groups()).length}`)));
    }
  },
  hold: (store) =>
    store.withZoneLocks(["example.test."], () =>
      store.transaction(async (writer) => {
        await writer.putGroup(group("unfinished"));
        await told("holding");
      }),
    ),
  async libraries(store) {
    await store.zones();
    console.log(
      Object.keys(require.cache).filter((file) => /node_modules.(kysely|libsql|pg)/.test(file)).length,
    );
  },
  async fill(store) {
    const rdata = ["x".repeat(1000)];
    const sets = Array.from({ length: 5000 }, (_, n) => ({ name: `h${n}.`, type: "TXT", ttl: 1, rdata }));
    console.log(await store.transaction((writer) => writer.putSets("z1", sets)).catch(codeOf));
  },
  async reopen(store, location) {
    await store.transaction((writer) => writer.putGroup(group("g")));
    // A copy has no log beside it, like a store that nobody has open.
    await store.close();
    copyFileSync(location, `${location}.copy`);
    chmodSync(dirname(location), 0o555);
    if (process.getuid() === 0) process.setuid(65534);
    console.log(await openStore(`${location}.copy`).catch(codeOf));
  },
  async unprivileged(store, location) {
    // Load everything first, since the checkout may be closed to the other user.
    await (await openStore(`${location}/../../warm.db`)).transaction(async () => {});
    if (process.getuid() === 0) process.setuid(65534);
    const written = await store.transaction((writer) => writer.putGroup(group("g"))).catch(codeOf);
    console.log(written, await store.withZoneLocks(["example.test."], async () => "locked").catch(codeOf));
  },
};

const [task, location] = process.argv.slice(2);
openStore(location).then(async (store) => {
  await tasks[task](store, location);
  await store.close();
});
