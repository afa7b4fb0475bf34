import { useState } from "react";
import { GroupField } from "../../components/group-field";
import { useUser } from "../../user";
import { ChangeDialog } from "./change-dialog";
import type { ListedSet } from "./set-editor";

interface OwnerDialogProps {
  readonly zoneId: string;
  readonly set: ListedSet;
  /** Asks the owners for a transfer, and does not change the group at once. */
  readonly asks: boolean;
  readonly onClose: () => void;
}

export function OwnerDialog({ zoneId, set, asks, onClose }: OwnerDialogProps) {
  const { role } = useUser();
  const [value, onChange] = useState(asks ? "" : (set.owners?.groupId ?? ""));
  const [setId, label] = [set.id, `${set.name} ${set.type}`];
  return asks ? (
    <ChangeDialog
      {...{ zoneId, onClose }}
      intent={{ kind: "transfer", setId, move: "request", groupId: value }}
      title={`Request a transfer of ${label}`}
      confirm="Send the request"
      done="The request is sent"
    >
      {() => (
        <GroupField
          label="New owner group"
          hint={`A member of ${set.owners?.group} must approve.`}
          {...{ value, onChange }}
        />
      )}
    </ChangeDialog>
  ) : (
    <ChangeDialog
      {...{ zoneId, onClose }}
      intent={{ kind: "regroup", setId, ownerGroupId: value }}
      title={`Owner group of ${label}`}
      confirm="Save"
      done="The owner group is saved"
    >
      {() => (
        <GroupField
          label="Owner group"
          hint="One of your groups. To hand the set to another, request a transfer."
          none="None"
          onlyMine={role !== "super"}
          {...{ value, onChange }}
        />
      )}
    </ChangeDialog>
  );
}
