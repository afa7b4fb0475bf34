const { availableParallelism } = require("node:os");

module.exports = {
  roots: ["<rootDir>/test"],
  testMatch: ["**/*.test.ts"],
  transform: { "\\.ts$": ["@swc/jest", { jsc: { target: "es2023" } }] },
  testEnvironment: "<rootDir>/test/support/sandbox.js",
  testSequencer: "<rootDir>/test/support/sequencer.js",
  globalSetup: "<rootDir>/test/support/environment.js",
  testTimeout: 120_000,
  // A worker often waits on servers, so there are more than cores.
  maxWorkers: availableParallelism() + 1,
};
