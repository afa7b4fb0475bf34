import { memo } from "react";
import type { Reason } from "../../../shapes";
import { Button } from "../../components/button";
import { SelectField, TextField } from "../../components/fields";
import { ReasonText } from "../../components/reasons";
import type { DraftRow } from "./draft";

const EXAMPLES: Partial<Record<string, string>> = {
  "A+PTR": "192.0.2.1",
  "AAAA+PTR": "2001:db8::1",
  A: "192.0.2.1",
  AAAA: "2001:db8::1",
  TXT: "text",
  MX: "10 mail.example.com",
  SRV: "priority weight port target",
  NAPTR: 'order preference "flags" "service" "regexp" replacement',
};

interface RowEditorProps {
  readonly row: DraftRow;
  readonly number: number;
  readonly types: readonly string[];
  readonly refusals?: readonly Reason[];
  readonly takesFocus: boolean;
  readonly onChange: (row: DraftRow) => void;
  readonly onRemove: (row: DraftRow) => void;
}

export const RowEditor = memo(function RowEditor(props: RowEditorProps) {
  const { row, number, types, refusals = [], takesFocus, onChange, onRemove } = props;
  const adds = row.changeType === "Add";
  const notesId = `row-${row.key}-notes`;
  const field = <Name extends Exclude<keyof DraftRow, "key">>(name: Name, label: string) => ({
    label: `${label}, row ${number}`,
    hideLabel: true,
    value: row[name],
    onChange: (value: DraftRow[Name]) => onChange({ ...row, [name]: value }),
    // What a rule has against the row as a whole is marked at its name.
    ...(refusals.some(({ field = "inputName" }) => field === name) && {
      "aria-invalid": true,
      "aria-describedby": notesId,
    }),
  });
  return (
    <li>
      <span className="muted">{number}</span>
      <SelectField
        {...field("changeType", "Change")}
        autoFocus={takesFocus}
        options={["Add", ["DeleteRecordSet", "Delete"]]}
      />
      <SelectField
        {...field("type", "Type")}
        options={types.includes(row.type) ? types : [row.type, ...types]}
      />
      <TextField
        {...field("inputName", "Name")}
        placeholder={row.type === "PTR" ? "192.0.2.1" : "www.example.com"}
      />
      <TextField
        {...field("ttl", "TTL")}
        {...(adds ? { placeholder: "TTL" } : { value: "", disabled: true })}
        inputMode="numeric"
      />
      <TextField
        {...field("value", "Data")}
        placeholder={
          adds || row.type.endsWith("+PTR")
            ? (EXAMPLES[row.type] ?? "host.example.com")
            : "All records of the set"
        }
      />
      <Button kind="quiet" label={`Remove row ${number}`} onClick={() => onRemove(row)}>
        ✕
      </Button>
      {refusals.length > 0 && (
        <div id={notesId} className="row-notes invalid">
          {refusals.map((reason, index) => (
            <p key={index}>
              <ReasonText reason={reason} />
            </p>
          ))}
        </div>
      )}
    </li>
  );
});
