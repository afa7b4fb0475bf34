import { isIP } from "node:net";
import { setsIn } from "../../dns/lookup";
import { isWithin, labelsOf, type Name, nameFromLabels, ROOT } from "../../dns/name";
import { formatRdata, targetsOf } from "../../dns/rdata";
import type { RecordSet } from "../../dns/record-set";
import { typeCode } from "../../dns/record-type";
import { ask, type DigRun, present } from "./ask";
import { serversFor } from "./names";
import type { Question } from "./request";
import { DigError } from "./settings";
import type { Reply, Server } from "./transport";

const NS = typeCode("NS");

/** Follows referrals from the root. Each must lead further down, so the walk ends. Says whether every step got a reply. */
export async function trace(question: Question, resolvers: readonly Server[], run: DigRun): Promise<boolean> {
  const wanted = nameFromLabels(question.labels);
  let reply = await ask({ ...question, labels: [], type: NS, recurse: true }, resolvers, run);
  for (let zone: Name | undefined; reply;) {
    present(reply, question, run);
    const { answers, authorities, authoritative, rcode } = reply.message;
    if (rcode !== "NOERROR" || (zone && (answers.length > 0 || authoritative))) return true;
    const referral = [...setsIn(reply.message, zone ? authorities : [...answers, ...authorities])].find(
      ({ type }) => type === "NS",
    );
    if (!referral) return true;
    const descends = zone ? referral.name !== zone && isWithin(referral.name, zone) : referral.name === ROOT;
    if (!descends || !isWithin(wanted, referral.name)) {
      run.screen.print([`;; BAD ${referral.name === zone ? "(HORIZONTAL) " : ""}REFERRAL`]);
      throw new DigError(
        `${reply.server.name} refers to ${referral.name}, which is no nearer to ${wanted}: the delegation loops`,
      );
    }
    zone = referral.name;
    reply = await ask(
      { ...question, recurse: false },
      await serversOf(referral, reply, question, resolvers, run),
      run,
    );
  }
  return false;
}

/** Shows the SOA on each name server of the zone that holds the name. */
export async function searchNameServers(
  question: Question,
  resolvers: readonly Server[],
  run: DigRun,
): Promise<boolean> {
  const { screen } = run;
  for (let { labels } = question; ; labels = labels.slice(1)) {
    const reply = await ask({ ...question, labels, type: NS, recurse: true }, resolvers, run);
    if (!reply) return false;
    const set = setsIn(reply.message, reply.message.answers).get({
      name: nameFromLabels(labels),
      type: "NS",
    });
    if (!set && labels.length === 0)
      throw new DigError(
        `no name servers were found for ${nameFromLabels(question.labels)} or any name above it`,
      );
    if (!set) continue;

    const soa = { ...question, labels, type: typeCode("SOA"), recurse: false, identify: true };
    const answered = (await serversOf(set, reply, question, resolvers, run)).map(async (server) => {
      const answer = await ask(soa, [server], run);
      if (answer?.message.answers.length === 0)
        screen.print([`;; ${server.address} has no SOA for it (${answer.message.rcode})`]);
      screen.print(answer?.message.answers.map((record) => screen.shortLine(answer, record, soa)) ?? []);
      return answer !== undefined;
    });
    return (await Promise.all(answered)).includes(true);
  }
}

/** Addresses come from the glue, or else from the server that the walk began at. */
async function serversOf(
  set: RecordSet,
  { message }: Reply,
  question: Question,
  resolvers: readonly Server[],
  run: DigRun,
): Promise<Server[]> {
  const { globals, transport, screen } = run;
  const types = ["A", "AAAA"].filter((_, index) => (globals.family ?? [4, 6][index]) === [4, 6][index]);
  const addressesIn = (sets: Iterable<RecordSet>) =>
    [...sets]
      .filter(({ type }) => types.includes(type))
      .flatMap(({ type, rdata }) => rdata.map((one) => formatRdata(type, one)));
  const resolve = async (host: Name) => {
    if (host === "localhost.")
      return (await serversFor(["localhost"], globals)).map(({ address }) => address);
    const replies = types.map((type) => {
      const asking = transport.ask(
        { ...question, labels: labelsOf(host), type: typeCode(type), recurse: true },
        resolvers[0] as Server,
        question.tcp ?? false,
        {},
      );
      return asking.then(
        (reply) => addressesIn(setsIn(reply.message, reply.message.answers)),
        () => [],
      );
    });
    return (await Promise.all(replies)).flat();
  };

  const glue = setsIn(message, message.additionals);
  const servers: Server[] = [];
  for (const host of targetsOf(set)) {
    const name = host.slice(0, -1);
    const glued = addressesIn(glue.at(host));
    const addresses = (glued.length > 0 ? glued : await resolve(host)).filter((address) => isIP(address));
    if (addresses.length === 0) screen.print([`couldn't get address for '${name}': not found`]);
    servers.push(...addresses.map((address) => ({ address, name })));
  }
  if (servers.length === 0) throw new DigError(`none of the name servers of ${set.name} has an address`);
  return servers.sort((a, b) => isIP(a.address) - isIP(b.address));
}
