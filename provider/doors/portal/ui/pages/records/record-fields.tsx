import { type ReactNode, useRef } from "react";
import { flushSync } from "react-dom";
import type { RecordForm, TypedRecord } from "../../../record-forms";
import { Button } from "../../components/button";
import { TextArea, TextField } from "../../components/fields";

const WHOLE = { label: "Data", example: "", kind: "long" } as const;

interface RecordFieldsProps {
  readonly form: RecordForm;
  readonly records: readonly TypedRecord[];
  readonly onChange: (records: TypedRecord[]) => void;
  readonly errorAt: (field: string) => ReactNode;
}

export function blankRecord({ fields }: RecordForm): TypedRecord {
  return fields.map(() => "");
}

/** A row of fields for each record of a set. */
export function RecordFields({ form, records, onChange, errorAt }: RecordFieldsProps) {
  const list = useRef<HTMLDivElement>(null);
  const resize = (next: TypedRecord[]) => {
    flushSync(() => onChange(next));
    list.current?.querySelector<HTMLElement>("fieldset:last-of-type :is(input, textarea)")?.focus();
  };
  return (
    <div className="records" ref={list}>
      {records.map((texts, row) => {
        const fields = texts.length === form.fields.length ? form.fields : [WHOLE];
        const whole = errorAt(`values[${row}]`);
        return (
          <fieldset key={row}>
            <legend className="unseen">Record {row + 1}</legend>
            <div className="row">
              {fields.map(({ label, example, kind }, column) => {
                const Control = kind === "long" ? TextArea : TextField;
                return (
                  <div key={label} className={`part ${kind ?? ""}`}>
                    <Control
                      label={label}
                      placeholder={example}
                      spellCheck={false}
                      inputMode={kind === "number" ? "numeric" : undefined}
                      value={texts[column] ?? ""}
                      error={fields.length === 1 ? whole : errorAt(`values[${row}].${column}`)}
                      // A pasted key's line ends must not become part of the record.
                      onChange={(text) =>
                        onChange(records.with(row, texts.with(column, text.replace(/[\r\n]/g, ""))))
                      }
                    />
                  </div>
                );
              })}
              {records.length > 1 && (
                <Button
                  kind="quiet"
                  label={`Remove record ${row + 1}`}
                  onClick={() => resize(records.toSpliced(row, 1))}
                >
                  Remove
                </Button>
              )}
            </div>
            {fields.length > 1 && whole && <Fault>{whole}</Fault>}
          </fieldset>
        );
      })}
      {errorAt("values") && <Fault>{errorAt("values")}</Fault>}
      {!form.holdsOne && (
        <div>
          <Button onClick={() => resize([...records, blankRecord(form)])}>Add a record</Button>
        </div>
      )}
    </div>
  );
}

function Fault({ children }: { children: ReactNode }) {
  return (
    <small className="invalid" role="alert">
      {children}
    </small>
  );
}
