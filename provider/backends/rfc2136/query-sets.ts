import { UserError } from "../../base/problems";
import { setsIn } from "../../dns/lookup";
import { type IncomingRecord, isAnswer, type Message } from "../../dns/message";
import { hasDottedLabel, isWithin, type Name, parentOf, parseName } from "../../dns/name";
import { type RecordSet, sameRdata, SetMap, type SetRef } from "../../dns/record-set";
import { requireNoName, requireNoSet, requireSet } from "../../dns/update";
import { isSignatureData } from "../kit";
import { probe, type RemoteZone } from "./remote-zone";

/** Refs in flight at once. Each takes a few queries and one probe at a time; servers cap pending updates at about 100. */
export const QUERY_WINDOW = 64;
/** Asked for one by one, since a server may answer ANY with a single set (RFC 8482). */
const COMMON_TYPES = "A AAAA TXT MX NS DS SRV PTR CAA HTTPS SVCB SSHFP TLSA NAPTR DNAME".split(" ");

/** Queries cannot show what the zone stores here; a transfer can. */
class Inconclusive extends Error {}

interface QueryOptions {
  readonly wholeNames: boolean;
  /** For a name in use, settle for the types that ANY shows and the common ones. */
  readonly guessTypes?: boolean;
}

export interface Findings {
  readonly sets: SetMap;
  /** The NS sets of the referrals that were met. */
  readonly cuts: SetMap;
  /** Refs that queries cannot tell about. Reading stops at the first window that has any. */
  readonly unclear: readonly SetRef[];
}

/** Reads the sets as they are stored. */
export async function querySets(
  zone: RemoteZone,
  refs: readonly SetRef[],
  { wholeNames, guessTypes = false }: QueryOptions,
): Promise<Findings> {
  const [sets, cuts] = [new SetMap(), new SetMap()];
  const unclear: SetRef[] = [];
  for (let start = 0; start < refs.length && unclear.length === 0; start += QUERY_WINDOW) {
    const inquiry = new Inquiry(zone, cuts);
    const window = refs.slice(start, start + QUERY_WINDOW);
    const reads = window.map(async (ref) => {
      try {
        const found = wholeNames ? await inquiry.wholeName(ref, guessTypes) : [await inquiry.stored(ref)];
        for (const set of found) if (set) sets.put(set);
      } catch (error) {
        if (!(error instanceof Inconclusive)) throw error;
        unclear.push(ref);
      }
    });
    for (const result of await Promise.allSettled(reads))
      if (result.status === "rejected") throw splitLabel(zone, window, result.reason) ?? result.reason;
  }
  return { sets, cuts, unclear };
}

/** Samba splits a label at a dot, and answers for that other name. Such a reply fails every query that is under way. */
function splitLabel(zone: RemoteZone, refs: readonly SetRef[], error: unknown): UserError | undefined {
  const name = refs.find((ref) => hasDottedLabel(ref.name))?.name;
  if (!name || !zone.habits.mayBeSamba || !(error instanceof UserError && error.has("ForgedReply")))
    return undefined;
  return new UserError({
    code: "UnsupportedChange",
    message: `${name} has a dot inside a label, and ${zone.primary().server} answers for another name, as Samba does`,
    fix: "use a name without that dot",
  });
}

/** The queries of one window. Each question is asked once. */
class Inquiry {
  readonly #replies = new SetMap<SetRef & { reply: Promise<Message> }>();

  constructor(
    private readonly zone: RemoteZone,
    private readonly cuts: SetMap,
  ) {}

  async stored(ref: SetRef): Promise<RecordSet | undefined> {
    const [reply] = await Promise.all([this.#askPastCname(ref), this.#confirmZoneAnswers(ref.name)]);
    if (!reply.authoritative) return this.#delegation(ref, reply);
    const set = setIn(reply, reply.answers, ref);
    return set && !(await this.#isFromWildcard(set)) ? set : undefined;
  }

  /** No query lists the types at a name, but a name that is absent has none, and a CNAME stands alone. */
  async wholeName({ name, type }: SetRef, guessTypes: boolean): Promise<(RecordSet | undefined)[]> {
    const ref = { name, type: "CNAME" };
    const cname = await this.stored(ref);
    const { rcode, answers } = await this.#ask(ref);
    const isUnused = rcode === "NXDOMAIN" && answers.length === 0;
    if (cname || isUnused || (await probe(this.zone, [requireNoName(name)]))) return [cname];
    if (!guessTypes) throw new Inconclusive();
    const shown = (await this.#ask({ name, type: "ANY" })).answers.map((record) => record.type);
    const sets = [];
    for (const candidate of new Set([type, ...shown, ...COMMON_TYPES])) {
      if (!isSignatureData(candidate)) sets.push(await this.stored({ name, type: candidate }));
    }
    return sets;
  }

  /** Samba fails a query that a CNAME leads out of its zones. The CNAME alone says that no other type is there. */
  async #askPastCname(ref: SetRef): Promise<Message> {
    try {
      return await this.#ask(ref);
    } catch (error) {
      if (!(error instanceof Inconclusive)) throw error;
      const alias = { name: ref.name, type: "CNAME" };
      const reply = await this.#ask(alias);
      if (reply.authoritative && setIn(reply, reply.answers, alias)) return reply;
      throw error;
    }
  }

  async #ask({ name, type }: SetRef): Promise<Message> {
    const question = { name, type };
    const asked = this.#replies.get(question) ?? { name, type, reply: this.zone.primary().query(question) };
    this.#replies.put(asked);
    const reply = await asked.reply;
    const redirected = reply.answers.some(
      (record) => record.type === "DNAME" && record.name !== name && isWithin(name, record.name),
    );
    if (!isAnswer(reply) || reply.truncated || redirected) throw new Inconclusive();
    return reply;
  }

  /** A server that also holds a child zone answers from that, and one that lacks the zone from its parent. */
  async #confirmZoneAnswers(name: Name): Promise<void> {
    const { authoritative, answers, authorities } = await this.#ask({ name, type: "SOA" });
    const parent = name === this.zone.name ? undefined : parentOf(name);
    const leadsElsewhere = !authoritative || answers.some(({ type }) => type === "CNAME");
    if (leadsElsewhere && parent) return this.#confirmZoneAnswers(parent);
    const soa = [...answers, ...authorities].find(({ type }) => type === "SOA");
    if (leadsElsewhere || soa?.name !== this.zone.name) throw new Inconclusive();
  }

  /** A referral shows the NS set at the cut, and its glue, unless they may come from a cache. All else there is hidden. */
  async #delegation(ref: SetRef, referral: Message): Promise<RecordSet | undefined> {
    const trusted = !referral.recursionAvailable;
    const servers = referral.authorities.find(({ type }) => type === "NS");
    const cut = servers && setIn(referral, referral.authorities, { name: servers.name, type: "NS" });
    if (cut) this.cuts.put(cut);
    const glue = trusted ? setIn(referral, referral.additionals, ref) : undefined;
    if (glue && (await probe(this.zone, requireSet(glue)))) return glue;
    const set = trusted && ref.type === "NS" && cut?.name === ref.name ? cut : undefined;
    if (set || (await probe(this.zone, [requireNoSet(ref)]))) return set;
    throw new Inconclusive();
  }

  /** A wildcard that answers for a name gives the same answer for the `*` beside it. Only then is a probe needed. */
  async #isFromWildcard(set: RecordSet): Promise<boolean> {
    const parent = parentOf(set.name);
    const base = parent && set.name.startsWith("*.") ? parentOf(parent) : parent;
    if (!base || !isWithin(base, this.zone.name)) return false;
    const wildcard = { name: parseName("*", base), type: set.type };
    const reply = await this.#ask(wildcard);
    const rival = setIn(reply, reply.answers, wildcard);
    if (!rival || !sameRdata(rival.rdata, set.rdata)) return false;
    const isStored = await probe(this.zone, requireSet(set));
    if (isStored) return false;
    // The set may also have changed since it was read, so its absence takes a probe of its own.
    if (isStored === false && (await probe(this.zone, [requireNoSet(set)]))) return true;
    throw new Inconclusive();
  }
}

function setIn(message: Message, section: readonly IncomingRecord[], ref: SetRef): RecordSet | undefined {
  const records = section.filter(({ name, type }) => name === ref.name && type === ref.type);
  return setsIn(message, records).get(ref);
}
