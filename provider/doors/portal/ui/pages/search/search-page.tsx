import { useCall } from "../../api";
import { SelectField, TextField } from "../../components/fields";
import { GroupField } from "../../components/group-field";
import { Page } from "../../components/page";
import { useFilter } from "../../components/use-filter";
import { Examples } from "./examples";
import { Hits } from "./hits";
import { Owners } from "./owners";

const FIELDS = [
  ["", "Names and values"],
  ["name", "Names"],
  ["data", "Values"],
] as const;
const COMMON_TYPES = ["A", "AAAA", "CNAME", "MX", "NS", "PTR", "SRV", "TXT"];

export function SearchPage() {
  const [typed, textField] = useFilter("q");
  const [field, fieldField] = useFilter("in");
  const [type, typeField] = useFilter("type");
  const [ownerGroupId, ownerField] = useFilter("owner");
  const { data: types = [] } = useCall("searchTypes", {});
  const text = typed.trim();
  return (
    <Page title="Search">
      <div className="toolbar" role="search">
        <TextField label="Name, address or text" type="search" autoFocus {...textField} />
        <SelectField label="Look in" options={FIELDS} {...fieldField} />
        <SelectField
          label="Type"
          options={[["", "Any type"], ...new Set([...COMMON_TYPES, ...types, ...(type ? [type] : [])])]}
          {...typeField}
        />
        <GroupField label="Owner" none="Any group" {...ownerField} />
      </div>
      {text && <Owners text={text} />}
      {text || type || ownerGroupId ? <Hits query={{ text, field, type, ownerGroupId }} /> : <Examples />}
    </Page>
  );
}
