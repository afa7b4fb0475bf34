import type { Name } from "../../dns/name";
import { beginsWithVersion, tagListFault } from "./tag-list";

// RFC 6376 section 3.6.1. Verifiers ignore the tags, flags and algorithms that they do not know.

const ED25519_BYTES = 32;
const DER_SEQUENCE = 0x30;

/** Whether the text is meant as a key. Names such as `_domainkey` and `_adsp._domainkey` hold signing policies. */
export function isDkim(text: string, name: Name): boolean {
  if (/^(?:_\w+\.)?_domainkey\./.test(name)) return /(?:^|;)\s*p\s*=/.test(text);
  return /^v=DKIM1/.test(text) || (name.includes("._domainkey.") && /\bv\s*=\s*dkim|\b[kp]\s*=/i.test(text));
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
    if (tags.get("k") !== "ed25519") return isCutShort(bytes) ? "is cut short" : undefined;
    return bytes.length === ED25519_BYTES
      ? undefined
      : `has ${bytes.length} bytes, but an Ed25519 key has ${ED25519_BYTES}`;
  });
}

/** An RSA key is in DER, and so begins with its length: 0x81 or 0x82, and then that in one or two bytes. */
function isCutShort(key: Buffer): boolean {
  const [tag, form = 0] = key;
  const width = form - 0x80;
  if (tag !== DER_SEQUENCE || width < 1 || width > 2) return false;
  return key.length < 2 + width || key.length < 2 + width + key.readUIntBE(2, width);
}
