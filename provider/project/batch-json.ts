import { ROOT } from "../dns/name";
import { parseType } from "../dns/record-type";
import { type Edit, type EditRequest, editSchema } from "../model/edit";
import { spellValues } from "../model/spelling";
import { plainType } from "../planner/expand/edits";
import { fromRecordData, RECORD_FIELDS } from "../vinyldns/record-data";
import { conform } from "./conform";
import type { Entry } from "./entry";
import { readTtl } from "./records";

const OWN_KEYS = ["comments", "ownerGroupId", "scheduledTime"];

/** Whether a batch is spelled as the body of a request to VinylDNS's API. */
export function isApiBatch(root: Entry): boolean {
  const has = (entry: Entry, key: string) => entry.get(key).value !== undefined;
  const changes = root.get("changes").items();
  return OWN_KEYS.some((key) => has(root, key)) || changes.some((change) => has(change, "record"));
}

/** It means nothing if it has added to the entry's problems. */
export function readApiBatch(root: Entry): EditRequest {
  root.allowKeys(["changes", ...OWN_KEYS]);
  const [comment, ownerGroup, time] = OWN_KEYS.map((key) => given(root.get(key))?.text() || undefined);
  if (time)
    root.get("scheduledTime").report({
      code: "InvalidValue",
      message: "batch applies its changes at once, and cannot wait for a scheduledTime",
      fix: "remove it, or send the file to the server's API",
    });
  const changes = root.get("changes");
  if (!given(changes)) changes.mismatch("a list", "list the changes");
  return { changes: changes.items().flatMap((change) => readChange(change) ?? []), comment, ownerGroup };
}

function readChange(change: Entry): Edit | undefined {
  change.allowKeys(["changeType", "inputName", "type", "ttl", "record"]);
  const changeType = conform(editSchema.shape.changeType, change.get("changeType"));
  const [inputName, type] = [change.get("inputName").text(), change.get("type").text()];
  if (!changeType || inputName === undefined || type === undefined) return undefined;
  const ttl = given(change.get("ttl")) && readTtl(change.get("ttl"));
  return { changeType, inputName, type, ttl, value: readValue(change.get("record"), type) };
}

function readValue(record: Entry, typed: string): string | undefined {
  const fields = record.members("record: { address: 192.0.2.1 }");
  if (fields.length === 0) return undefined;
  return record.attempt(() => {
    const type = parseType(plainType(typed));
    record.allowKeys([...Object.keys(RECORD_FIELDS[type] ?? {}), "rdata"]);
    const data = Object.fromEntries(fields.map((field) => [field.key, field.text() ?? ""]));
    return spellValues({ name: ROOT, type, ttl: 0, rdata: [fromRecordData(type, data)] })[0];
  });
}

/** The API takes null for a key that is left out. */
function given(entry: Entry): Entry | undefined {
  return entry.value === undefined || entry.value === null ? undefined : entry;
}
