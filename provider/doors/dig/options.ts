import { resolveKey } from "../../backends/rfc2136/credentials";
import { unlessInvalid } from "../../base/problems";
import { typeCode } from "../../dns/record-type";
import { DigError, type Globals, type Query, type Tool } from "./settings";
import {
  classIn,
  codeIn,
  hexIn,
  inlineKey,
  OPCODES,
  OPTION_CODES,
  reversed,
  source,
  subnet,
  whole,
} from "./values";

export interface Target {
  readonly query: Query;
  readonly globals: Globals;
  /** Starts the next query, and gives it. */
  readonly begin: (name: string) => Query;
}

export interface DigOption {
  /** With its sign. The others are synonyms, and abbreviations that would be ambiguous. */
  readonly names: readonly [string, ...string[]];
  /** As the help shows it; in brackets if it may be left out. */
  readonly value?: string;
  readonly help: string;
  readonly only?: Tool;
  /** Missing for an option that is refused, and then `help` says why. `on` is false after `+no`. */
  readonly apply?: (target: Target, on: boolean, value: string | undefined) => void;
}

type Switches<Settings> = {
  [Key in keyof Settings]: boolean extends Settings[Key] ? Key : never;
}[keyof Settings];
type Apply = NonNullable<DigOption["apply"]>;

const option = (usage: string, help: string, apply?: Apply, only?: Tool): DigOption => {
  const [names = "", value] = usage.split(" ");
  return { names: names.split("|") as [string], value, help, apply, only };
};
const local =
  (key: Switches<Query>): Apply =>
  ({ query }, on) =>
    void (query[key] = on);
const global =
  (key: Switches<Globals>): Apply =>
  ({ globals }, on) =>
    void (globals[key] = on);
/** An EDNS setting brings EDNS back after `+noedns`. */
const withEdns =
  (apply: Apply): Apply =>
  (target, on, value) => {
    if (on) target.query.edns ??= 0;
    apply(target, on, value);
  };
const sections = (on: boolean) => ({
  comments: on,
  question: on,
  answer: on,
  authority: on,
  additional: on,
  stats: on,
});
/** A transfer shows these sections only where they are asked for by name. */
const section =
  (key: "comments" | "question"): Apply =>
  ({ query, globals }, on) =>
    void (query[key] = globals[key] = on);
const dropped = (usage: string, advice: string) => option(usage, `dig has dropped it${advice}`);
const lacking = (usage: string) => option(usage, "dnsform does not have it");

export function setType({ query, globals }: Target, text: string): boolean {
  const [, serial] = /^ixfr=(.*)$/i.exec(text) ?? [];
  const type = serial === undefined ? unlessInvalid(() => typeCode(text)) : typeCode("IXFR");
  if (type === typeCode("IXFR")) {
    if (serial === undefined)
      throw new DigError("ixfr needs the serial that you have, as in ixfr=2026010101");
    query.ixfrSerial = whole(serial, 2 ** 32 - 1);
  }
  if (type === typeCode("IXFR") || type === typeCode("AXFR"))
    Object.assign(query, { comments: globals.comments, question: globals.question });
  query.type = type ?? query.type;
  return type !== undefined;
}

/** The parser and the help both come from this table. */
export const OPTIONS: readonly DigOption[] = [
  option("-4", "use IPv4 only", ({ globals }) => (globals.family = 4)),
  option("-6", "use IPv6 only", ({ globals }) => (globals.family = 6)),
  option(
    "-b ADDRESS[#PORT]",
    "ask from this address",
    ({ globals }, _, text = "") => (globals.source = source(text)),
  ),
  option("-c CLASS", "the class; IN by default", ({ query }, _, text = "") => {
    query.class = classIn(text);
    if (query.class === undefined) throw new DigError("needs a class, such as IN or CH");
  }),
  option(
    "-f FILE",
    "read more queries from a file, one to a line; - is standard input",
    ({ globals }, _, text) => (globals.batchFile = text),
  ),
  option("-h|--help", "show this help", ({ globals }) => (globals.exit = "help")),
  option(
    "-k FILE",
    "sign with the key in a file from tsig-keygen",
    ({ globals }, _, file = "") => (globals.key = resolveKey({ file }, ".")),
    "dig",
  ),
  option(
    "-p PORT",
    "the servers' port",
    ({ globals }, _, text) => (globals.port = whole(text, 0xffff) || 53),
  ),
  option(
    "-q NAME",
    "the name, even if it looks like a type",
    ({ begin }, _, text = "") => begin(text),
    "dig",
  ),
  option("-r", "do not read ~/.digrc", () => undefined, "dig"),
  option("-t TYPE", "the type; A by default", (target, _, text = "") => {
    if (!setType(target, text)) throw new DigError("needs a type, such as MX or TYPE65280");
  }),
  option("-u", "show times in microseconds", local("microseconds"), "dig"),
  option("-v", "show the version", ({ globals }) => (globals.exit = "version")),
  option(
    "-x ADDRESS",
    "ask for the PTR of an address",
    ({ begin }, _, text = "") => (begin(reversed(text)).type ??= typeCode("PTR")),
  ),
  option(
    "-y [HMAC:]NAME:SECRET",
    "sign with this key, which other users of the machine may see",
    ({ globals }, _, text = "") => (globals.key = inlineKey(text)),
    "dig",
  ),
  option(
    "--zone ZONE",
    "take the server and key of a zone in the manifest",
    ({ globals }, _, text) => (globals.zone = text),
  ),
  option(
    "--file PATH",
    "that manifest; dnsform.yaml by default",
    ({ globals }, _, text = "") => (globals.manifest = text),
  ),
  lacking("-m"),
  dropped("-i|-n", "; -x knows IPv6"),

  option("+aaflag|+aaonly|+aa", "set the AA flag", local("aaflag")),
  option("+additional", "show the additional section", local("additional")),
  option("+adflag|+ad", "set the AD flag", local("adflag")),
  option("+all", "show every part of the answer", ({ query, globals }, on) =>
    Object.assign(query, sections((globals.cmd = on))),
  ),
  option("+answer", "show the answer section", local("answer")),
  option("+authority", "show the authority section", local("authority")),
  option("+badcookie", "ask again after BADCOOKIE", local("badcookie"), "dig"),
  option(
    "+bufsize [=BYTES]",
    "the UDP size that EDNS offers",
    withEdns(({ query }, _, text = "1232") => (query.bufsize = whole(text, 0xffff))),
  ),
  option("+cdflag", "set the CD flag", local("cdflag")),
  option("+class", "show records' classes", local("showClass")),
  option("+cmd", "show the command line first", global("cmd"), "dig"),
  option("+coflag|+co", "set EDNS's CO flag", withEdns(local("coflag")), "dig"),
  option("+comments", "show the header and the sections' names", section("comments")),
  option("+continue", "go on after a query fails", global("continue"), "mdig"),
  option(
    "+cookie [=HEX]",
    "send a cookie",
    withEdns(({ query }, on, text) => (query.cookie = on && (text === undefined || hexIn(text)))),
  ),
  option("+crypto", "show keys and signatures", local("crypto")),
  option("+dnssec|+do", "ask for signatures", withEdns(local("dnssec"))),
  option("+domain =NAME", "search this domain", ({ globals }, _, domain) => (globals.domain = domain), "dig"),
  option(
    "+edns [=VERSION]",
    "use EDNS",
    ({ query }, on, text = "0") => (query.edns = on ? whole(text, 255) : undefined),
  ),
  option("+ednsflags [=BITS]", "set EDNS's unassigned flags", ({ query }, on, text = "0") => {
    query.ednsflags = on ? whole(String(Number(text.replace(/^0(?=\d)/, "0o"))), 0xffff) : 0;
  }),
  option("+ednsnegotiation", "fall back to the server's EDNS version", local("ednsneg"), "dig"),
  option("+ednsopt [=CODE[:HEX]]", "send an EDNS option", ({ query }, on, text) => {
    const [code, data = ""] = text?.split(":") ?? [];
    query.ednsopts = on
      ? [...query.ednsopts, { code: codeIn(code, OPTION_CODES, 0xffff), data: hexIn(data) }]
      : [];
  }),
  option("+expire", "ask when the zone expires", local("expire")),
  option("+fail", "take SERVFAIL for an answer, and ask no other server", local("fail"), "dig"),
  option("+header-only", "send no question", local("headerOnly"), "dig"),
  option("+identify", "with +short, name the server", local("identify"), "dig"),
  option("+idnin", "turn Unicode names into xn-- form; the default on a terminal", local("idnin"), "dig"),
  option("+idnout", "show xn-- names in Unicode; the default on a terminal", local("idnout"), "dig"),
  option("+ignore", "take a truncated answer, and do not try TCP", local("ignore"), "dig"),
  option("+keepalive", "ask for the server's TCP idle time", local("keepalive"), "dig"),
  option("+keepopen", "use one TCP connection for all queries", global("keepopen"), "dig"),
  option("+multiline", "spread long records over lines, with comments", local("multiline")),
  option(
    "+ndots =COUNT",
    "try a name with so many dots before the search list",
    ({ globals }, _, text) => (globals.ndots = whole(text, 255)),
    "dig",
  ),
  option("+nsid", "ask for the server's identity", withEdns(local("nsid"))),
  option("+nssearch", "show the SOA on each of the zone's name servers", local("nssearch"), "dig"),
  option("+onesoa", "leave out a transfer's last SOA", local("onesoa"), "dig"),
  option(
    "+opcode =CODE",
    "the opcode",
    ({ query }, on, text) => {
      query.opcode = on ? codeIn(text, Object.fromEntries(OPCODES.map((name, code) => [name, code])), 15) : 0;
    },
    "dig",
  ),
  option(
    "+padding =BYTES",
    "pad the query to a multiple of this",
    withEdns(({ query }, on, text) => (query.padding = on ? whole(text, 512) : 0)),
    "dig",
  ),
  option("+qr", "show the query too", local("qr"), "dig"),
  option("+question", "show the question section", section("question")),
  option("+raflag", "set the RA flag", local("raflag"), "dig"),
  option("+recurse|+rdflag", "ask for recursion", local("recurse")),
  option(
    "+retry =COUNT",
    "how often to ask again",
    ({ query }, _, text) => (query.tries = whole(text, 2 ** 31) + 1),
  ),
  option("+rrcomments", "comment on records", local("rrcomments")),
  option("+search|+defname", "use the search list", global("search"), "dig"),
  option("+short", "show only the answers' data", ({ query, globals }, on) => {
    globals.short = on;
    // A later +noshort takes none of this back.
    if (on) Object.assign(query, sections((globals.cmd = false)), { answer: true, rrcomments: false });
  }),
  option(
    "+showsearch",
    "use the search list, and show each answer",
    ({ globals }, on) => (globals.showsearch = globals.search = on),
    "dig",
  ),
  option("+split =WIDTH", "break hex and base64 into words of this width", ({ globals }, on, text) => {
    globals.split = on ? Math.ceil(whole(text, 1023) / 4) * 4 : 0;
  }),
  option("+stats", "show the time, the server and the size", local("stats"), "dig"),
  option(
    "+subnet =ADDRESS[/LENGTH]",
    "ask as if from this network",
    withEdns(({ query }, on, text) => (query.subnet = on ? subnet(text) : undefined)),
  ),
  option("+tcflag", "set the TC flag", local("tcflag"), "dig"),
  option("+tcp|+vc", "use TCP", local("tcp")),
  option(
    "+timeout|+udptimeout =SECONDS",
    "how long to wait for each try",
    ({ globals }, _, text) => (globals.timeout = Math.max(whole(text, 0xffff), 1)),
  ),
  option(
    "+trace",
    "follow the delegations from the root",
    ({ query }, on) => {
      const tracing = {
        ...sections(false),
        answer: true,
        authority: true,
        identify: true,
        dnssec: true,
        rrcomments: false,
      };
      Object.assign(query, { trace: on }, on && tracing);
    },
    "dig",
  ),
  option(
    "+tries =COUNT",
    "how often to ask",
    ({ query }, _, text) => (query.tries = Math.max(whole(text, 2 ** 31), 1)),
  ),
  option("+ttlid|+ttl", "show TTLs", local("ttlid")),
  option("+ttlunits", "show TTLs as 1h30m", ({ query }, ttlunits) =>
    Object.assign(query, { ttlunits, ttlid: true }),
  ),
  option("+unknownformat", "show all data as bytes (RFC 3597)", local("unknownformat")),
  option("+zflag", "set the header's unassigned flag", local("zflag")),
  dropped("+sigchase|+topdown|+trusted-key", "; use delv"),
  dropped("+dscp|+mapped|+unexpected", ""),
  lacking("+besteffort|+burst|+dns64prefix|+fuzztime|+qid|+showbadcookie|+yaml"),
  lacking(
    "+tls|+tls-ca|+tls-certfile|+tls-keyfile|+tls-hostname|+https|+https-get|+https-post|+http-plain|+http-plain-get|+http-plain-post",
  ),
];
