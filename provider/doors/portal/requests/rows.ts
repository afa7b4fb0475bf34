import { z } from "zod";
import { type Problem, problemsOf, unlessInvalid, UserError } from "../../../base/problems";
import { labelsOf, parseName, ROOT } from "../../../dns/name";
import { formatRdata, targetsOf } from "../../../dns/rdata";
import type { Rdata } from "../../../dns/record-set";
import { addressOf, parseAddress } from "../../../dns/reverse";
import { declareSet, isTextType, MAX_TTL, spellValues } from "../../../model/spelling";
import { isPaired, PAIRED_TYPES, plainType, ptrEditOf, WITHOUT_PTR } from "../../../planner/expand/edits";
import { withoutPtr } from "../../../planner/expand/ptr";
import type { ChangeInput } from "../../../server/server";
import { nameErrors, recordErrors } from "../../../vinyldns/batch-syntax";
import { BATCH_TYPES, MAX_TEXT, toRecordData } from "../../../vinyldns/record-data";

export const ROW_TYPES = [...PAIRED_TYPES, ...BATCH_TYPES];

/** A row of a request, as it is typed. Its value is spelled as in a manifest, and a delete without one takes the set. */
export const rowSchema = z.object({
  changeType: z.enum(["Add", "DeleteRecordSet"]),
  type: z.string(),
  inputName: z.string(),
  ttl: z.string(),
  value: z.string(),
});

export type Row = z.infer<typeof rowSchema>;

/** One change or, with a PTR, two. They mean nothing if there are faults, each of which names its field. */
export function readRow(row: Row): { changes: ChangeInput[]; faults: Problem[] } {
  const faults: Problem[] = [];
  const attempt = <Value>(property: keyof Row, read: () => Value): Value | undefined => {
    try {
      return read();
    } catch (error) {
      faults.push(...problemsOf(error).map((problem) => ({ ...problem, place: { property } })));
      return undefined;
    }
  };
  const { changeType } = row;
  const paired = isPaired(row.type);
  const type = attempt("type", () => readType(row.type)) ?? "";
  const inputName = (type && attempt("inputName", () => readName(row.inputName.trim(), type))) ?? "";
  const ttl = changeType === "Add" ? attempt("ttl", () => readTtl(row.ttl.trim())) : undefined;
  const change = { changeType, inputName, type, ttl };
  const text = isTextType(type) ? row.value : row.value.trim();
  const isWhole = text === "" && changeType !== "Add" && !paired;
  const data = !type || isWhole ? { parsed: {} } : attempt("value", () => readValue(change, text));
  const changes: ChangeInput[] = [{ ...change, ...data }];
  if (paired && faults.length === 0) {
    const { value, ...pointer } = ptrEditOf(change, text);
    changes.push({ ...pointer, ...attempt("inputName", () => readPointer(pointer, value, type)) });
  }
  return { changes, faults };
}

export function rowOf({ changeType, type, inputName, ttl, parsed }: ChangeInput): Row {
  const value = parsed?.value === undefined ? "" : spell(type, parsed.value);
  return { changeType, type, inputName, ttl: String(ttl ?? ""), value };
}

/** Quotes keep a text's outer spaces, which a table's cell would lose. */
function spell(type: string, rdata: Rdata): string {
  const [text = ""] = spellValues({ name: ROOT, type, ttl: 0, rdata: [rdata] });
  return text !== "" && text === text.trim() ? text : formatRdata(type, rdata);
}

function readType(type: string): string {
  if (ROW_TYPES.includes(type)) return plainType(type);
  throw fault(`a request takes no type "${type}"`, `use one of ${ROW_TYPES.join(", ")}`);
}

function readName(typed: string, type: string): string {
  if (typed === "") throw fault(type === "PTR" ? "the address is missing" : "the name is missing");
  if (type === "PTR") {
    const address = parseAddress(typed)
      ? typed
      : unlessInvalid(() => addressOf(parseName(typed)))?.toString();
    if (address) return address;
    throw fault(`"${typed}" is not an IP address`, "give a PTR the address that it is for");
  }
  const name = parseName(typed);
  const dotted = typed.replace(/\.?$/, ".");
  const inputName = dotted.toLowerCase() === name ? dotted : name;
  if (nameErrors({ inputName, type }).length > 0) throw notAHost(typed);
  return inputName;
}

function readTtl(text: string): number | undefined {
  if (text === "") return undefined;
  if (/^\d+$/.test(text) && Number(text) <= MAX_TTL) return Number(text);
  throw fault(`"${text}" is not a TTL`, "use a whole number of seconds");
}

function readValue({ inputName, type }: ChangeInput, text: string): Pick<ChangeInput, "record" | "parsed"> {
  if (text === "") throw fault("the data is missing");
  const set = declareSet(ROOT, { name: ROOT, type, ttl: 0, values: [text] });
  // A row has no zone that a short name could be completed with.
  const short = targetsOf(set).find((target) => labelsOf(target).length === 1);
  if (short && !text.endsWith("."))
    throw fault(`the name "${short.slice(0, -1)}" has no zone`, "write it in full");
  const value = set.rdata[0] as Rdata;
  const record = toRecordData(type, value);
  const [error] = recordErrors({ inputName, type, record });
  if (!error) return { record, parsed: { value } };
  if (type === "TXT") throw fault(`a request takes texts of 1 to ${MAX_TEXT} characters`);
  throw error.errorType.startsWith("InvalidNaptr")
    ? fault(error.message)
    : notAHost(targetsOf(set)[0] ?? text);
}

function readPointer(pointer: ChangeInput, name: string, type: string) {
  const refusal = withoutPtr({ name: parseName(name), type, ttl: 0, rdata: [] }, WITHOUT_PTR);
  if (refusal) throw fault(refusal.message, refusal.fix);
  return readValue(pointer, name);
}

function notAHost(name: string): UserError {
  return fault(`"${name}" is not a host name`, "use only letters, digits, underscores and inner hyphens");
}

function fault(message: string, fix?: string): UserError {
  return new UserError({ code: "InvalidRow", message, fix });
}
