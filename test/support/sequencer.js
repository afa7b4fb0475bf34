const { default: Sequencer } = require("@jest/test-sequencer");

/** Slowest first. */
const SLOW = [
  /doors\/(postgres|sqlite)|pulumi\/machines/,
  /two-servers|scenarios\/table|test\/package\/(git-url|tarball)/,
  /test\/(pulumi|sdks|examples|campaign|golden|portal)\/|random/,
];

function rank({ path }) {
  const index = SLOW.findIndex((pattern) => pattern.test(path));
  return index < 0 ? SLOW.length : index;
}

/** Without timings Jest goes by size, and a small, slow file would start last and run on alone. */
module.exports = class SlowFirst extends Sequencer {
  sort(tests) {
    const sorted = super.sort(tests);
    const untimed = sorted.filter(({ duration }) => duration === undefined);
    return [
      ...untimed.sort((a, b) => rank(a) - rank(b)),
      ...sorted.filter((test) => !untimed.includes(test)),
    ];
  }
};
