import { cite } from "../../dns/types/codec";

export type Tags = ReadonlyMap<string, string>;

const TAG_NAME = /^[a-z]\w*$/i;

/**
 * The first fault of a list such as `v=DKIM1; p=KEY` (RFC 6376 section 3.2), or else what `judge` finds in its tags.
 * Empty entries do no harm, and pass.
 */
export function tagListFault(text: string, judge: (tags: Tags) => string | undefined): string | undefined {
  if (/[^ -~\t\r\n]/.test(text)) return "holds a character that is not printable ASCII";
  const tags = new Map<string, string>();
  for (const entry of text.split(";")) {
    if (entry.trim() === "") continue;
    const equals = entry.indexOf("=");
    const name = entry.slice(0, Math.max(equals, 0)).trim();
    if (!TAG_NAME.test(name)) return `has ${cite(entry.trim())}, which is not TAG=VALUE`;
    if (tags.has(name)) return `has the tag ${name} twice`;
    tags.set(name, entry.slice(equals + 1).trim());
  }
  return judge(tags);
}

export function beginsWithVersion(tags: Tags, version: string): boolean {
  const [[name, value] = []] = tags;
  return name?.toLowerCase() === "v" && value === version;
}
