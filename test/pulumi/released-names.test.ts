import { recordSet } from "../../provider/resources/kinds/record-set";
import { MARK, readState } from "../../provider/resources/state";

const inputs = {
  zone: "2.0.192.in-addr.arpa",
  name: "192.0.2.10",
  type: "PTR",
  values: ["www.example.test"],
};
const stateWith = (fqdn) => readState(recordSet, { ...inputs, fqdn, [MARK]: { version: 1, owner: "a" } }, {});

test("a state that has an address with its reverse zone appended holds that set, until it is replaced", () => {
  const old = stateWith("192.0.2.10.2.0.192.in-addr.arpa.").inputs;
  expect(recordSet.computed(old).fqdn).toBe("192.0.2.10.2.0.192.in-addr.arpa.");
  expect(recordSet.changes(old, inputs)).toEqual(["name"]);
  expect(recordSet.changes(stateWith("10.2.0.192.in-addr.arpa.").inputs, inputs)).toEqual([]);
});
