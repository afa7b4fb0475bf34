import { useId } from "react";
import { useCall } from "../api";
import { TextField } from "./fields";

/** A user name, with suggestions from the accounts. */
export function UserField(field: { label: string; value: string; onChange: (userName: string) => void }) {
  const id = useId();
  const { data = [] } = useCall("userChoices", field.value ? { text: field.value } : undefined);
  return (
    <>
      <TextField {...field} required list={id} />
      <datalist id={id}>
        {data.map(({ userName, fullName }) => (
          <option key={userName} value={userName} label={fullName || undefined} />
        ))}
      </datalist>
    </>
  );
}
