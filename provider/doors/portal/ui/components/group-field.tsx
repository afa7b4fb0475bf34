import type { ReactNode } from "react";
import { useCall } from "../api";
import { SelectField } from "./fields";

interface GroupFieldProps {
  readonly label: string;
  readonly hideLabel?: boolean;
  readonly hint?: ReactNode;
  /** A group's id, or empty text. */
  readonly value: string;
  readonly onChange: (id: string) => void;
  /** The label of the choice of no group. Without it, one must be chosen. */
  readonly none?: string;
  readonly onlyMine?: boolean;
}

/** One's own groups come first. */
export function GroupField({ none, onlyMine, ...field }: GroupFieldProps) {
  const { data = [] } = useCall("groupChoices", {});
  const groups = data.filter(({ id, isMine }) => isMine || !onlyMine || id === field.value);
  const options = groups
    .toSorted((a, b) => Number(b.isMine) - Number(a.isMine))
    .map(({ id, name }) => [id, name] as const);
  return <SelectField {...field} required={!none} options={[["", none ?? "Choose a group"], ...options]} />;
}
