/** A path's segment as VinylDNS has it in a signature: akka-http escapes only what RFC 3986 bars there. */
export function renderSegment(text: string): string {
  return encodeURIComponent(text).replace(/%(?:2[46BC]|3[ABD]|40)/g, decodeURIComponent);
}
