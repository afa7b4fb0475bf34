import { ipv4 } from "./address";
import { cite, type Codec, type Field, invalid } from "./codec";
import { parseInteger, u8 } from "./numbers";

const MAX_PORT = 0xffff;

// BIND asks the machine's /etc/services. A fixed table makes a file mean the same everywhere.
// prettier-ignore
const SERVICES = new Map(Object.entries({
  echo: 7, discard: 9, systat: 11, daytime: 13, netstat: 15, qotd: 17, chargen: 19, "ftp-data": 20, ftp: 21,
  ssh: 22, telnet: 23, smtp: 25, time: 37, whois: 43, domain: 53, bootps: 67, bootpc: 68, tftp: 69, gopher: 70,
  finger: 79, http: 80, www: 80, kerberos: 88, pop3: 110, sunrpc: 111, auth: 113, nntp: 119, ntp: 123,
  imap: 143, snmp: 161, ldap: 389, https: 443, exec: 512, login: 513, shell: 514, syslog: 514, printer: 515,
  talk: 517, uucp: 540, submission: 587, imaps: 993, pop3s: 995,
}));

function parsePort(text: string): number {
  if (/^\d+$/.test(text)) return parseInteger(text, "port", MAX_PORT);
  const port = SERVICES.get(text.toLowerCase());
  if (port !== undefined) return port;
  throw invalid(`the service ${cite(text)} is not known`, "write its port number");
}

const portBitmap: Field = {
  parse(input) {
    const ports = input.rest().map(parsePort);
    const bits = Buffer.alloc(ports.reduce((size, port) => Math.max(size, (port >> 3) + 1), 0));
    for (const port of ports) bits[port >> 3] = bits.readUInt8(port >> 3) | (0x80 >> (port & 7));
    return bits.toString("latin1");
  },
  format(reader) {
    const bits = reader.bytes(reader.remaining);
    if (bits.at(-1) === 0 || bits.length * 8 > MAX_PORT + 1) {
      throw invalid("the bitmap of ports is not in its shortest form");
    }
    const ports = Array.from({ length: bits.length * 8 }, (_, port) => port);
    return ports.filter((port) => bits.readUInt8(port >> 3) & (0x80 >> (port & 7))).join(" ");
  },
};

/** RFC 1035 section 3.4.2. */
export const WKS: Codec = {
  example: "192.0.2.1 tcp smtp 80",
  fields: [ipv4, u8("protocol", { TCP: 6, UDP: 17 }), portBitmap],
};
