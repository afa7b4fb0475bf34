import { type ReactNode, useState } from "react";
import { ChangeDialog, type ChangeDialogProps } from "./change-dialog";
import { OwnerDialog } from "./owner-dialog";
import { type ListedSet, SetEditor, type SetsZone } from "./set-editor";

const ANSWERS = {
  approve: ["Approve the transfer", "The transfer is approved"],
  reject: ["Reject the transfer", "The transfer is rejected"],
  cancel: ["Cancel the request", "The request is cancelled"],
} as const;

export type Answer = keyof typeof ANSWERS;
export type SetDialogs = ReturnType<typeof useSetDialogs>;

/** Opens the dialog for each change to a set. The page renders it, since the row that it came from may go. */
export function useSetDialogs() {
  const [dialog, open] = useState<ReactNode>();
  const onClose = () => open(undefined);
  const confirm = (props: Omit<ChangeDialogProps, "onClose">) =>
    open(<ChangeDialog {...props} onClose={onClose} />);
  return {
    dialog,
    edit: (zone: SetsZone, set?: ListedSet) => open(<SetEditor {...{ zone, set, onClose }} />),
    delete: (zoneId: string, { id, name, type }: ListedSet) =>
      confirm({
        zoneId,
        intent: { kind: "delete", setId: id },
        title: `Delete ${name} ${type}`,
        confirm: "Delete",
        done: `${name} ${type} is deleted`,
      }),
    rollBack: (zoneId: string, { id, name, type }: { id: string; name: string; type: string }) =>
      confirm({
        zoneId,
        intent: { kind: "rollback", changeId: id },
        title: `Roll back ${name} ${type}`,
        confirm: "Roll back",
        done: `${name} ${type} is rolled back`,
      }),
    chooseOwner: (zoneId: string, set: ListedSet, asks: boolean) =>
      open(<OwnerDialog {...{ zoneId, set, asks, onClose }} />),
    answer(zoneId: string, setId: string, label: string, move: Answer) {
      const [action, done] = ANSWERS[move];
      confirm({
        zoneId,
        intent: { kind: "transfer", setId, move },
        title: `Transfer of ${label}`,
        confirm: action,
        done,
      });
    },
  };
}
