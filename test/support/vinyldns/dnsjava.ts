/** Records between the API's fields and master-file text, as DnsConversions makes them with dnsjava 3.4.2. */

export const FIELDS = {
  A: ["address"],
  AAAA: ["address"],
  CNAME: ["cname"],
  MX: ["preference", "exchange"],
  NS: ["nsdname"],
  PTR: ["ptrdname"],
  SPF: ["text"],
  SRV: ["priority", "weight", "port", "target"],
  SSHFP: ["algorithm", "type", "fingerprint"],
  TXT: ["text"],
  SOA: ["mname", "rname", "serial", "refresh", "retry", "expire", "minimum"],
  DS: ["keytag", "algorithm", "digesttype", "digest"],
  NAPTR: ["order", "preference", "flags", "service", "regexp", "replacement"],
};
const STRINGS = ["flags", "service", "regexp"];
const HEX = ["fingerprint", "digest"];

/** Throws where dnsjava does. */
export function toText(type, record): string {
  if (FIELDS[type][0] === "text")
    return (record.text.match(/.{1,255}/gs) ?? []).map(quoted).join(" ") || "\\# 0";
  if (type === "AAAA") {
    const address = javaAddress(record.address);
    // Such a record goes out with four bytes, and the DNS server refuses it.
    return address.includes(":") ? address : `\\# 4 ${Buffer.from(address.split(".")).toString("hex")}`;
  }
  const word = (key) => (HEX.includes(key) ? record[key].toUpperCase() : String(record[key]).toLowerCase());
  return FIELDS[type].map((key) => (STRINGS.includes(key) ? quoted(record[key]) : word(key))).join(" ");
}

/** Reads what dig prints, which escapes strings as dnsjava does. */
export function fromText(type, text) {
  const words = text.match(/"(?:[^"\\]|\\.)*"|\S+/g);
  const valueOf = (word) => (word[0] === '"' ? word.slice(1, -1) : word);
  if (FIELDS[type][0] === "text") return { text: words.map(valueOf).join("") };
  if (type === "AAAA") return { address: javaAddress(text) };
  const isNumber = (key, word) => !HEX.includes(key) && /^\d+$/.test(word);
  return Object.fromEntries(
    FIELDS[type].map((key, index) => [
      key,
      isNumber(key, words[index]) ? +words[index] : valueOf(words[index]),
    ]),
  );
}

function quoted(text) {
  const octets = Buffer.from(text)
    .toString("latin1")
    .replace(/\\(\d{1,3}|.?)/gs, (_, escaped) => {
      if (!/^\d/.test(escaped)) return escaped;
      if (escaped.length < 3 || escaped > 255) throw new Error("bad escape");
      return String.fromCharCode(escaped);
    });
  if (octets.length > 255) throw new Error("text string too long");
  const decimal = (character) => `\\${String(character.charCodeAt(0)).padStart(3, "0")}`;
  return `"${octets.replace(/["\\]/g, "\\$&").replace(/[^ -~]/g, decimal)}"`;
}

/** Java spells out all eight groups, and makes an IPv4 address of a mapped one. */
function javaAddress(text) {
  if (!text.includes(":")) return text;
  const halves = new URL(`x://[${text}]`).host.slice(1, -1).split("::");
  const [head, tail = []] = halves.map((half) => half.split(":").filter(Boolean));
  const groups = [...head, ...Array(8 - head.length - tail.length).fill("0"), ...tail];
  if (groups.slice(0, 6).join(":") !== "0:0:0:0:0:ffff") return groups.join(":");
  return groups
    .slice(6)
    .flatMap((group) => [parseInt(group, 16) >> 8, parseInt(group, 16) & 255])
    .join(".");
}
