import type { TsigKey } from "../../dns/tsig-key";

export type Tool = "dig" | "mdig";

/** What may differ from one query to the next. */
export function defaultQuery(tool: Tool, onTerminal: boolean) {
  const dig = tool === "dig";
  return {
    name: undefined as string | undefined,
    type: undefined as number | undefined,
    class: undefined as number | undefined,
    ixfrSerial: undefined as number | undefined,
    servers: [] as string[],
    // The header.
    opcode: 0,
    aaflag: false,
    tcflag: false,
    recurse: true,
    raflag: false,
    zflag: false,
    adflag: dig,
    cdflag: false,
    headerOnly: false,
    // EDNS.
    edns: 0 as number | undefined,
    ednsneg: true,
    bufsize: 1232,
    ednsflags: 0,
    dnssec: false,
    coflag: false,
    nsid: false,
    expire: false,
    keepalive: false,
    padding: 0,
    cookie: dig as boolean | Buffer,
    badcookie: true,
    judgesCookie: dig,
    /** The first lines of output, for a query that starts a command line or a line of a file. */
    banner: undefined as readonly string[] | undefined,
    subnet: undefined as Buffer | undefined,
    ednsopts: [] as { code: number; data: Buffer }[],
    // Transport.
    tcp: undefined as boolean | undefined,
    ignore: false,
    fail: true,
    tries: 3,
    trace: false,
    nssearch: false,
    // Output.
    comments: true,
    question: true,
    answer: true,
    authority: true,
    additional: true,
    stats: dig,
    qr: false,
    microseconds: false,
    identify: false,
    multiline: false,
    ttlid: true,
    ttlunits: !dig,
    showClass: true,
    crypto: true,
    unknownformat: false,
    onesoa: false,
    idnin: onTerminal,
    idnout: onTerminal,
    rrcomments: undefined as boolean | undefined,
  };
}

/** What holds for the whole command line wherever it is given, and in a file of queries from its line on. */
export function defaultGlobals() {
  return {
    port: 53,
    family: undefined as 4 | 6 | undefined,
    source: undefined as { localAddress: string; localPort?: number } | undefined,
    key: undefined as TsigKey | undefined,
    timeout: undefined as number | undefined,
    split: undefined as number | undefined,
    ndots: undefined as number | undefined,
    domain: undefined as string | undefined,
    batchFile: undefined as string | undefined,
    zone: undefined as string | undefined,
    manifest: "dnsform.yaml",
    exit: undefined as "help" | "version" | undefined,
    short: false,
    cmd: true,
    search: false,
    showsearch: false,
    keepopen: false,
    /** Whether transfers show these sections. */
    comments: false,
    question: false,
    continue: false,
  };
}

export type Query = ReturnType<typeof defaultQuery>;
export type Globals = ReturnType<typeof defaultGlobals>;

/** Ends the command with one of dig's exit statuses. */
export class DigError extends Error {
  constructor(
    message: string,
    readonly status: number = DIG_EXIT.usage,
  ) {
    super(message);
  }
}

export const DIG_EXIT = { fine: 0, usage: 1, noBatchFile: 8, noReply: 9, internal: 10 } as const;
