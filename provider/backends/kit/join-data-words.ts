const FIELDS_BEFORE_DATA = new Map(Object.entries({ DS: 3, TLSA: 3, SSHFP: 2, IPSECKEY: 4 }));

/** dig prints a long digest or key in several words. Most hosts want one. */
export function joinDataWords(type: string, value: string): string {
  const fields = FIELDS_BEFORE_DATA.get(type);
  if (fields === undefined) return value;
  const words = value.split(" ");
  return [...words.slice(0, fields), words.slice(fields).join("")].join(" ").trimEnd();
}
