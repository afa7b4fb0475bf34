import type { User } from "../../model/user";
import { describeSet } from "../../model/validation";
import { inSecondPerson } from "../records/explain";
import type { Explanation } from "../refusal";
import type { ChangeFinding } from "./types";

/** Something to know about a request, or about its change with this number. */
export interface Note extends Explanation {
  readonly index?: number;
}

const ASK_OPERATOR = "only whoever runs this server can change that";

/** The rules' own fixes speak of manifests and batch files. */
const REWORDED: Partial<Record<string, (found: ChangeFinding) => Partial<Explanation>>> = {
  RecordRequiresManualReview: ({ set }) => ({
    message: `the server's policy asks for a review of every change to ${set.name}`,
    fix: undefined,
  }),
  ZoneDiscoveryError: ({ set, target }) =>
    target
      ? { fix: "change the set on the page of one of them" }
      : {
          message: `no connected zone holds ${set.name}`,
          fix: "if the name is right and written in full, its zone must be connected first",
        },
  DottedNameError: ({ message }) => ({ message: `${message}, which the policy's dottedNames forbids` }),
  HighValueDomainError: ({ message }) => ({ message: `${message}'s protectedNames`, fix: ASK_OPERATOR }),
  MissingOwnerGroupId: () => ({ fix: "choose an owner group for the request" }),
  RecordAlreadyExists: () => ({ fix: "add a Delete row for it to replace it" }),
  RecordDoesNotExist: ({ message }) => ({
    message: `${message}, so this delete does nothing`,
    fix: undefined,
  }),
  RecordNameNotUniqueInBatch: ({ set }) => ({ message: `${describeSet(set)} can have only one value` }),
};

export function noteOn(found: ChangeFinding): Note {
  const { code, message, fix, ask, index } = found;
  return { code, message, fix: ask ? undefined : fix, ask, index, ...REWORDED[code]?.(found) };
}

/** A denial, as its own user is told it. */
export function toRequester(found: ChangeFinding, { userName }: User): ChangeFinding {
  const start = `${userName} may not`;
  return found.message.startsWith(start)
    ? { ...found, message: inSecondPerson(found.message.replace(start, "they may not")) }
    : found;
}
