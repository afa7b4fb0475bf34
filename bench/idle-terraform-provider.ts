// A provider that does nothing behind dnsform's own protocol code, to show Terraform's cost and the wire's.
import { runPlugin } from "../provider/doors/terraform/protocol/plugin";
import { UNKNOWN } from "../provider/resources/engine";

const warnings = [];
const provider = {
  plan: async (_, { proposed }) => ({
    planned: proposed && { id: UNKNOWN, ...proposed },
    replaces: [],
    warnings,
  }),
  apply: async (_, { planned }) => ({ state: planned && { ...planned, id: "idle" }, problems: [], warnings }),
  read: async (_, state) => ({ state, warnings }),
  close: async () => undefined,
};

void runPlugin(async () => ({ validate: () => [], configure: async () => provider }));
