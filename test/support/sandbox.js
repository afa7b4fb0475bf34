const { runInContext } = require("node:vm");
const { TestEnvironment } = require("jest-environment-node");

/** Globals that no test replaces. Timers, `Date` and `fetch` stay open to fakes. */
const FIXED =
  `Array ArrayBuffer BigInt Boolean Buffer DataView Error Function JSON Map Math Number Object Promise Reflect
  RegExp Set String Symbol Uint8Array WeakMap WeakSet isFinite isNaN parseInt`.split(/\s+/);

/** Jest's sandbox looks each global up through a proxy, on every use. A constant of that name is found at once. */
module.exports = class Sandbox extends TestEnvironment {
  async setup() {
    await super.setup();
    runInContext(`const { ${FIXED.join(", ")} } = globalThis;`, this.getVmContext());
  }
};
