module.exports = {
  roots: ["<rootDir>/test"],
  testMatch: ["**/*.test.ts"],
  transform: { "\\.ts$": ["@swc/jest", { jsc: { target: "es2023" } }] },
  testEnvironment: "<rootDir>/test/support/sandbox.js",
  testSequencer: "<rootDir>/test/support/sequencer.js",
  globalSetup: "<rootDir>/test/support/environment.js",
  testTimeout: 120_000,
  // Jest would leave one core idle, and the tests mostly wait on servers.
  maxWorkers: "100%",
};
