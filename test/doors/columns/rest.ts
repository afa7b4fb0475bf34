import { poll } from "../../support/poll";

const FIELDS = {
  A: ["address"],
  AAAA: ["address"],
  CNAME: ["cname"],
  DS: ["keytag", "algorithm", "digesttype", "digest"],
  MX: ["preference", "exchange"],
  NAPTR: ["order", "preference", "flags", "service", "regexp", "replacement"],
  NS: ["nsdname"],
  PTR: ["ptrdname"],
  SRV: ["priority", "weight", "port", "target"],
  TXT: ["text"],
};

/** One value in VinylDNS's fields, where it has any. */
export function recordData(type, value) {
  if (!FIELDS[type]) return { rdata: value };
  const words = value
    .split(" ")
    .map((word) => (/^\d+$/.test(word) ? Number(word) : word.replaceAll('"', "")));
  return Object.fromEntries(FIELDS[type].map((field, index) => [field, words[index]]));
}

/** A refusal is a bare message, a list of errors, or a batch's changes with the errors of each. */
export function reasonsIn(body) {
  return typeof body === "string" ? [body] : [body].flat().flatMap(({ errors = [] }) => errors);
}

/** Sends a request, and holds the queue back for as long as the cell's `meanwhile` takes. */
export async function submit(cell, method, path, body) {
  const { world, user, row } = cell;
  if (!row.meanwhile) return world.call(user, method, path, body);
  await world.ask("POST", "/status?processingDisabled=true");
  try {
    const answer = await world.call(user, method, path, body);
    if (answer.status === 202) await cell.meanwhile();
    return answer;
  } finally {
    await world.ask("POST", "/status?processingDisabled=false");
  }
}

/** The change or the batch, once it has left the queue. The super user asks, since the user may have lost the right. */
export function whenDone({ world }, path) {
  return poll(async () => {
    const change = await world.ask("GET", path);
    return !["Pending", "PendingProcessing"].includes(change.status) && change;
  });
}
