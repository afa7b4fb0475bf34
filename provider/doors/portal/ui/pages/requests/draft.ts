import type { InputOf } from "../../api";

export type Row = InputOf<"previewRequest">["rows"][number];

export interface DraftRow extends Row {
  readonly key: number;
}

/** A row as another page may hand it over. Its value is spelled as in a manifest. */
type GivenRow = Pick<Row, "changeType" | "inputName" | "type"> & {
  readonly ttl?: number | string;
  readonly value?: string;
};

/** The router state that /requests/new starts from. */
export interface RequestDraft {
  readonly changes?: readonly GivenRow[];
  readonly comments?: string;
  readonly ownerGroupId?: string;
  /** As the field spells it, in the browser's time zone. */
  readonly time?: string;
}

let lastKey = 0;

export function draftRow({ changeType, type, inputName, ttl = "", value = "" }: GivenRow): DraftRow {
  return { key: ++lastKey, changeType, type, inputName, ttl: String(ttl), value };
}

/** The next row is most often like the last. */
export function blankRow(
  { changeType, type }: Pick<Row, "changeType" | "type"> = { changeType: "Add", type: "A" },
) {
  return draftRow({ changeType, type, inputName: "" });
}

export function isFilled({ inputName, value }: Row): boolean {
  return inputName.trim() !== "" || value !== "";
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}
