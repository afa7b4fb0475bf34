import { Link } from "react-router";
import { useCall, useListing } from "../../api";
import { Badge } from "../../components/badge";
import { Button } from "../../components/button";
import { Empty } from "../../components/empty";
import { SelectField, TextField } from "../../components/fields";
import { GroupField } from "../../components/group-field";
import { ListingTable } from "../../components/table";
import { useFilter } from "../../components/use-filter";
import { Values } from "../../components/values";
import { useZone } from "../zones/zone-page";
import { GroupLink } from "./group-link";
import type { ListedSet } from "./set-editor";
import { Unsettled } from "./unsettled";
import { useSetDialogs } from "./use-set-dialogs";

const ORDERS = [
  ["", "Name, A to Z"],
  ["-name", "Name, Z to A"],
  ["type", "Type, A to Z"],
  ["-type", "Type, Z to A"],
] as const;

export function RecordsTab() {
  const zone = useZone();
  const zoneId = zone.id;
  const [name, nameField] = useFilter("name");
  const [type, typeField] = useFilter("type");
  const [ownerGroupId, ownerField] = useFilter("owner");
  const [sort, sortField] = useFilter("sort");
  const listing = useListing("zoneSets", { zoneId, name, type, ownerGroupId, sort }, (set) => set.isPending);
  const types = useCall("recordForms", {}).data?.forms.map((form) => form.type) ?? [];
  const dialogs = useSetDialogs();
  const actions = (set: ListedSet) => (
    <>
      <Button
        kind="quiet"
        label={`Edit ${set.name} ${set.type}`}
        denied={set.denied.edit}
        onClick={() => dialogs.edit(zone, set)}
      >
        Edit
      </Button>
      <Button
        kind="quiet"
        label={`Delete ${set.name} ${set.type}`}
        denied={set.denied.delete}
        onClick={() => dialogs.delete(zoneId, set)}
      >
        Delete
      </Button>
    </>
  );
  return (
    <>
      <div className="toolbar">
        <TextField
          label="Filter by name"
          hideLabel
          type="search"
          placeholder="Filter by name, such as www or db-*"
          {...nameField}
        />
        <SelectField
          label="Filter by type"
          hideLabel
          options={[["", "All types"], ...types]}
          {...typeField}
        />
        {zone.shared && (
          <GroupField label="Filter by owner group" hideLabel none="All owners" {...ownerField} />
        )}
        <SelectField<string> label="Sort by" hideLabel options={ORDERS} {...sortField} />
        <Button kind="primary" onClick={() => dialogs.edit(zone)}>
          New record set
        </Button>
      </div>
      <Unsettled zoneId={zoneId} />
      <ListingTable
        label="Record sets"
        listing={listing}
        keyOf={({ id }) => id}
        columns={[
          { title: "Name", cell: (set) => <Name zoneId={zoneId} set={set} /> },
          { title: "Type", kind: "narrow", cell: (set) => <Badge>{set.type}</Badge> },
          { title: "TTL", kind: "narrow", cell: ({ ttl }) => ttl },
          { title: "Values", cell: ({ values }) => <Values values={values} /> },
          zone.shared && { title: "Owner", cell: ({ owners }) => <GroupLink group={owners} /> },
          { title: "Actions", kind: "actions", cell: actions },
        ]}
        empty={
          name || type || ownerGroupId ? (
            <Empty title="No record set matches">A * stands for any text, and @ for the zone itself.</Empty>
          ) : (
            <Empty title="No record sets are known yet">Sync the zone to read them from its server.</Empty>
          )
        }
      />
      {dialogs.dialog}
    </>
  );
}

function Name({ zoneId, set }: { zoneId: string; set: ListedSet }) {
  return (
    <div className="set-name">
      <Link to={`/zones/${zoneId}/sets/${set.id}`}>{set.name}</Link>
      {set.holder && (
        <span title={set.holder.message}>
          <Badge>In code</Badge>
        </span>
      )}
      {set.isPending && <Badge tone="warning">Pending</Badge>}
    </div>
  );
}
