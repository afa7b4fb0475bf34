import { succeeded } from "../../remote/world";
import { cli } from "../../support/cli";
import { NEEDS_REVIEW, OPERATOR } from "../row";
import { absolute } from "../sets";
import { approve, CONSENT, outcomeOf, teamManifest } from "./command";
import { DECLARATIONS, type Door, refused } from "./door";
import { BATCHES } from "./rest-batch";

export const endpoint: Door = {
  name: "endpoint",
  profile: "endpoint",
  limits: {
    ...DECLARATIONS,
    "a value that went round the server is a conflict until a sync": ({ row }) => !!row.meanwhile?.others,
  },
  async send(cell) {
    const { world, user, held, written } = cell;
    const store = world.newPath("db");
    // The policy is the server's, and the client is not told.
    const apply = (sets) => [
      "apply",
      "-f",
      teamManifest(cell, sets, { policy: undefined }),
      "--store",
      store,
    ];
    if (held.length > 0)
      succeeded(await cli([...apply(held), "--yes"], { env: signedInAs(OPERATOR, world) }));
    const outcome = outcomeOf(await approve(cell, [...apply(written), ...CONSENT], signedInAs(user, world)));
    if (!/review|send a batch/.test(outcome.verdict.toLowerCase())) return outcome;
    const verdict = (await waitsAsOneBatch(cell)) ? NEEDS_REVIEW : `no batch waits after: ${outcome.verdict}`;
    return refused([verdict], outcome.shown);
  },
};

export function signedInAs(user, { url, keys }) {
  const { accessKey, secretKey } = keys[user];
  return { DNSFORM_ENDPOINT: url, DNSFORM_ACCESS_KEY: accessKey, DNSFORM_SECRET_KEY: secretKey };
}

async function waitsAsOneBatch({ world, user, zone, edits }) {
  const { body } = await world.call(user, "GET", `${BATCHES}?approvalStatus=PendingReview`);
  const batches = await Promise.all(body.batchChanges.map(({ id }) => world.ask("GET", `${BATCHES}/${id}`)));
  const holds = ({ changes }, { name, type }) =>
    changes.some((change) => change.inputName === absolute(name, zone) && change.type === type);
  return batches.filter((batch) => edits.every((edit) => holds(batch, edit))).length === 1;
}
