import { UserError } from "../../base/problems";
import type { Provider } from "./calls";
import { resourceNamed } from "./kinds";
import { isUnchanged, plannedChange, replacedBy } from "./planned-change";
import { plannedInputs } from "./spelling";

const NOT_KNOWN = {
  code: "UnknownSettings",
  message: "the provider's settings are not known until the apply, so DNS cannot be read",
  fix: "first apply what they depend on, with -target",
};

const refuse = () => Promise.reject(new UserError(NOT_KNOWN));

/** For a plan in which the provider's own settings depend on what is yet to be made. */
export const unconfiguredProvider: Provider = {
  plan(kind, { prior, config, proposed }) {
    if (!proposed || !config) return Promise.resolve({ replaces: [], warnings: [] });
    const resource = resourceNamed(kind);
    const inputs = plannedInputs(resource, config, prior);
    const planned =
      prior && isUnchanged(resource, inputs, prior) ? prior : plannedChange(resource, inputs, prior);
    return Promise.resolve({ planned, replaces: replacedBy(resource, planned, prior), warnings: [] });
  },
  read: (_, state) => Promise.resolve({ state, warnings: [NOT_KNOWN] }),
  apply: refuse,
  import: refuse,
  call: refuse,
  close: () => Promise.resolve(),
};
