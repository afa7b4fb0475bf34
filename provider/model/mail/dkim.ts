import type { Name } from "../../dns/name";
import { beginsWithVersion, tagListFault } from "./tag-list";

// RFC 6376 section 3.6.1. Verifiers ignore the tags, flags and algorithms that they do not know.

const ED25519_BYTES = 32;
const DER_SEQUENCE = 0x30;

/** Whether the text is meant as a key. Names such as `_domainkey` and `_adsp._domainkey` hold signing policies. */
export function isDkim(text: string, name: Name): boolean {
  if (/^(?:_\w+\.)?_domainkey\./.test(name)) return hasKeyTag(text);
  return (
    /^v=DKIM1/.test(text) ||
    (name.includes("._domainkey.") && /\bv\s*=\s*dkim|(?:^|[\s;"'])[kp]\s*=/i.test(text))
  );
}

export function hasKeyTag(text: string): boolean {
  return /(?:^|;)\s*p\s*=/.test(text);
}

export function dkimFault(text: string): string | undefined {
  return tagListFault(text, (tags) => {
    if (tags.has("v") && !beginsWithVersion(tags, "DKIM1")) return 'does not begin with "v=DKIM1;"';
    const key = tags.get("p")?.replace(/\s/g, "");
    if (key === undefined) return "has no p tag";
    // An empty key is a revoked one.
    if (key === "") return undefined;
    if (!/^[a-z0-9+/]+={0,2}$/i.test(key)) return "has a p tag that is not base64";
    const bytes = Buffer.from(key, "base64");
    const type = tags.get("k") ?? "rsa";
    if (type === "rsa") return rsaFault(bytes);
    return type !== "ed25519" || bytes.length === ED25519_BYTES
      ? undefined
      : `has ${bytes.length} bytes, but an Ed25519 key has ${ED25519_BYTES}`;
  });
}

/** An RSA key is in DER, and so begins with its length: a byte below 0x80, or 0x81 or 0x82 and then one or two bytes. */
function rsaFault(key: Buffer): string | undefined {
  const [tag, form = 0] = key;
  const width = form - 0x80;
  if (tag !== DER_SEQUENCE || width > 2 || width === 0) {
    return key.length === ED25519_BYTES
      ? "has the size of an Ed25519 key, but lacks k=ed25519"
      : "has a p tag that is no RSA key";
  }
  const start = 2 + Math.max(width, 0);
  const isWhole = key.length >= start && key.length >= start + (width < 0 ? form : key.readUIntBE(2, width));
  return isWhole ? undefined : "is cut short";
}
