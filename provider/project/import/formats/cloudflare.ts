import type { Entry, Token } from "../../../dns/tokenizer";
import type { ValueOptions } from "../../../dns/types/value-options";
import { PROXIED_TYPES } from "../../../model/spelling";
import { describeSet } from "../../../model/validation";
import type { Format } from "./format";
import { partsOf, readDialect } from "./master-file";
import { Notes } from "./notes";

const HEADER = /^;; Domain: .*\n;; Exported: |^;; SOA Record\n.*\.ns\.cloudflare\.com/m;
/** At the end of a comment, and so not in a record's text. */
const TAGS = /[; ]cf_tags=cf-[^"\n]*$/m;
const DOMAIN = /^;; Domain: +(\S+)/m;
const PROXIED = /\bcf-proxied:true\b/;
const PROXY_TAG = /cf_tags=cf-proxied:(?:true|false)\s*$/;
const UNPROXIED_TAG = /cf_tags=cf-proxied:false\s*$/;
/** What the form of 2016 has for a name server. */
const PLACEHOLDER = /&ME\$WITH\^YOUR@NAMESERVER/i;
/** What Cloudflare serves for "automatic", which it exports as 1. */
const AUTOMATIC_TTL = "300";

export const cloudflare: Format = {
  name: "a Cloudflare export",
  recognises: ({ text }) => HEADER.test(text) || TAGS.test(text),
  read(source) {
    const { text, file, zone } = source;
    const notes = new Notes(source);
    const domain = DOMAIN.exec(text)?.[1] ?? zone;
    const proxied = new Set<string>();
    const isWhole = HEADER.test(text);
    const options = new WeakMap<Entry, ValueOptions>();
    let hasAutomatic = false;
    const records = readDialect(source, notes, {
      owner(owner, { tokens }) {
        if (!isWhole || partsOf({ tokens: tokens.slice(1) }).type !== "SOA") return owner;
        return dotted(owner === "@" ? domain : owner);
      },
      fields(record) {
        const { name, tokens, entry, place } = record;
        const { head, type, data } = partsOf(record);
        const set = { name, type };
        // Without the header, the file may be the user's own, with a few lines pasted in.
        if (!isWhole && !TAGS.test(`;${entry.remark ?? ""}`)) {
          if (head.some(({ text }) => text === "1"))
            notes.warnings.push({
              code: "TtlAssumed",
              message: `${describeSet(set)} keeps the TTL 1, since neither its line nor the file's header is Cloudflare's`,
              fix: `write ${AUTOMATIC_TTL} if it means "automatic"`,
              place,
            });
          return tokens;
        }
        if (type === "CNAME" && name === zone && !source.apexCname) {
          const reason = `is flattened by Cloudflare into the addresses of ${data[0]?.text}`;
          return void notes.ignore(set, reason, place, ["A", "AAAA", "CNAME"]);
        }
        if (type === "NS" && PLACEHOLDER.test(data[0]?.text ?? ""))
          return void notes.ignore(set, "is only a placeholder", place);
        const isProxied = PROXIED.test(entry.remark ?? "");
        if (isProxied && notes.keeps("proxied") && PROXIED_TYPES.includes(type))
          options.set(entry, { proxied: true });
        else if (isProxied && !proxied.has(describeSet(set))) {
          proxied.add(describeSet(set));
          notes.warnings.push({
            code: "ProxyNotImported",
            message: `${describeSet(set)} is proxied by Cloudflare, and is read as the origin that the proxy hides`,
            fix: "check that the origin may be public, and can take the traffic",
            place,
          });
        }
        return tokens.map((token): Token => {
          if (type === "SOA" && data.slice(0, 2).includes(token) && token.text.includes("."))
            return { ...token, text: dotted(token.text) };
          if (token.text !== "1" || !head.includes(token)) return token;
          if (!notes.keeps("autoTtl")) hasAutomatic = true;
          else if (type !== "SOA") options.set(entry, { ...options.get(entry), autoTtl: true });
          return { ...token, text: AUTOMATIC_TTL };
        });
      },
      hasApexCname: source.apexCname,
      options: (entry) => options.get(entry),
      comments: (above, beside) => [
        ...above.filter((line) => !line.startsWith(";")),
        beside.replace(notes.keeps("proxied") ? PROXY_TAG : UNPROXIED_TAG, ""),
      ],
    });
    if (hasAutomatic) {
      const message = `the TTL 1 is Cloudflare's "automatic", and is read as ${AUTOMATIC_TTL}`;
      records.warnings.push({ code: "TtlChanged", message, place: { file } });
    }
    return records;
  },
};

function dotted(name: string): string {
  return name.replace(/\.?$/, ".");
}
