import { useState } from "react";
import type { RecordForm, TypedRecord } from "../../../record-forms";
import type { Reason } from "../../../shapes";
import { type ItemOf, type OutputOf, useCall } from "../../api";
import { Dialog } from "../../components/dialog";
import { SelectField, TextField } from "../../components/fields";
import { GroupField } from "../../components/group-field";
import { Loaded } from "../../components/loaded";
import { Reasons, ReasonText } from "../../components/reasons";
import { useUser } from "../../user";
import { plainName } from "../zones/zone-words";
import { ChangeDialog, type Intent } from "./change-dialog";
import { blankRecord, RecordFields } from "./record-fields";

const OTHER = "other";

export type ListedSet = ItemOf<"zoneSets">;
export type SetsZone = OutputOf<"recordSet">["zone"];

interface SetEditorProps {
  readonly zone: SetsZone;
  /** Without it, a new one is made. */
  readonly set?: ListedSet;
  readonly onClose: () => void;
}

export function SetEditor(props: SetEditorProps) {
  const forms = useCall("recordForms", {});
  if (forms.data) return <Editor {...props} {...forms.data} />;
  return (
    forms.error && (
      <Dialog title="Record set" onClose={props.onClose}>
        <Loaded query={forms}>{() => null}</Loaded>
      </Dialog>
    )
  );
}

function Editor({ zone, set, onClose, forms, ttl: usualTtl }: SetEditorProps & OutputOf<"recordForms">) {
  const user = useUser();
  const [name, setName] = useState("");
  const [choice, setChoice] = useState(set?.type ?? (zone.name.endsWith(".arpa.") ? "PTR" : "A"));
  const [otherType, setOtherType] = useState("");
  const [ttl, setTtl] = useState(String(set?.ttl ?? usualTtl));
  const [records, setRecords] = useState<readonly TypedRecord[]>(set?.records ?? [[""]]);
  const [chosenGroup, setChosenGroup] = useState<string>();
  const groups = useCall("groupChoices", {}).data;
  const ownerGroupId =
    chosenGroup ?? (zone.shared && !set ? groups?.find(({ isMine }) => isMine)?.id : undefined) ?? "";

  const type = choice === OTHER ? otherType.trim().toUpperCase() : choice;
  const formOf = (choice: string) => forms.find((form) => form.type === choice) ?? textForm(forms, type);
  const choose = (next: string) => (setChoice(next), setRecords([blankRecord(formOf(next))]));
  const data = { ttl: Number(ttl), records: records.map((texts) => [...texts]) };
  const intent: Intent = set
    ? { kind: "update", setId: set.id, ownerGroupId, ...data }
    : { kind: "create", name, type, ownerGroupId, ...data };
  const choices = forms.flatMap(({ type, purpose }) =>
    purpose ? [[type, `${type} · ${purpose}`] as const] : [],
  );

  const fields = (faults: readonly Reason[], tried?: Intent) => {
    // Rows that have come or gone since would give a fault to the wrong one.
    const hasSameRows = tried && "records" in tried && shapeOf(tried.records) === shapeOf(records);
    const errorAt = (field: string) => {
      const fault = faults.find((reason) => reason.field?.replace("intent.", "") === field);
      return fault && (hasSameRows || !field.startsWith("values")) && <ReasonText reason={fault} />;
    };
    return (
      <>
        {set?.holder && <Reasons kind="warning" reasons={[set.holder]} />}
        <div className="row set-head">
          <TextField
            label="Name"
            required
            disabled={!!set}
            hint={`In ${plainName(zone.name)}. Use @ for the zone itself.`}
            error={errorAt("name")}
            value={set?.name ?? name}
            onChange={setName}
          />
          <SelectField
            label="Type"
            disabled={!!set}
            options={set ? [set.type] : [...choices, [OTHER, "Another type"]]}
            error={choice !== OTHER && errorAt("type")}
            value={choice}
            onChange={choose}
          />
          {choice === OTHER && (
            <TextField
              label="Name of the type"
              required
              placeholder="LOC"
              error={errorAt("type")}
              value={otherType}
              onChange={setOtherType}
            />
          )}
          <TextField
            label="TTL"
            type="number"
            required
            min={0}
            hint="In seconds."
            error={errorAt("ttl")}
            value={ttl}
            onChange={setTtl}
          />
        </div>
        <RecordFields form={formOf(choice)} records={records} onChange={setRecords} errorAt={errorAt} />
        {zone.shared && !set?.owners && (
          <GroupField
            label="Owner group"
            hint="Its members may change the set. Without one, anyone may be able to."
            none="None"
            onlyMine={user.role !== "super"}
            value={ownerGroupId}
            onChange={setChosenGroup}
          />
        )}
      </>
    );
  };
  return (
    <ChangeDialog
      {...{ intent, onClose }}
      zoneId={zone.id}
      title={set ? `Edit ${set.name} ${set.type}` : "New record set"}
      confirm={set ? "Save" : "Create"}
      done={set ? `${set.name} ${set.type} is saved` : `${name} ${type} is created`}
    >
      {fields}
    </ChangeDialog>
  );
}

/** Takes each record as it stands in a zone file. */
function textForm(forms: readonly RecordForm[], type: string): RecordForm {
  const { fields = [], holdsOne = false } = forms.find((form) => form.type === type) ?? {};
  const example = fields.length > 1 ? "" : (fields[0]?.example ?? "\\# 2 abcd");
  return { type, holdsOne, fields: [{ label: "Data", example, kind: "long" }] };
}

function shapeOf(records: readonly TypedRecord[]): string {
  return records.map(({ length }) => length).join();
}
