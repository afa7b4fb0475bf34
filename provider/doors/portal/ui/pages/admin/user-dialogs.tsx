import { useState } from "react";
import { type ItemOf, useAction } from "../../api";
import { Dialog } from "../../components/dialog";
import { SelectField } from "../../components/fields";
import { Form } from "../../components/form";
import { Notice } from "../../components/reasons";
import { toast } from "../../components/toasts";
import { ROLE_WORDS } from "../account/words";

export interface UserDialogProps {
  readonly user: ItemOf<"users">;
  readonly onClose: () => void;
}

const ROLES = ["none", "support", "super"] as const;

export function RoleDialog({ user: { id, userName, role: present }, onClose }: UserDialogProps) {
  const [role, setRole] = useState<(typeof ROLES)[number]>(present ?? "none");
  const action = useAction("setUserRole", () => {
    toast(`${userName} is now a ${ROLE_WORDS[role].name.toLowerCase()}.`);
    onClose();
  });
  return (
    <Dialog title={`Role of ${userName}`} onClose={onClose}>
      <Form
        action={action}
        submit="Set role"
        onCancel={onClose}
        onSubmit={() => action.mutate({ id, role: role === "none" ? undefined : role })}
      >
        <SelectField
          label="Role"
          hint={ROLE_WORDS[role].may}
          options={ROLES.map((value) => [value, ROLE_WORDS[value].name] as const)}
          value={role}
          onChange={setRole}
        />
      </Form>
    </Dialog>
  );
}

export function LockDialog({ user: { id, userName, locked, sources }, onClose }: UserDialogProps) {
  const verb = locked ? "Unlock" : "Lock";
  const action = useAction("setUserLocked", () => {
    toast(`${verb}ed ${userName}.`);
    onClose();
  });
  return (
    <Dialog title={`${verb} ${userName}?`} onClose={onClose}>
      <Form
        action={action}
        submit={verb}
        danger={!locked}
        onCancel={onClose}
        onSubmit={() => action.mutate({ id, locked: !locked })}
      >
        <p>
          {locked
            ? "They can sign in again, and their keys work again."
            : "They are signed out, their keys stop working, and their changes in the queue fail. Their groups and records stay."}
        </p>
        {locked && sources.includes("ldap") && (
          <p className="muted">If they have left the directory, its next sync locks them again.</p>
        )}
      </Form>
    </Dialog>
  );
}

export function InviteDialog({ user: { id, userName, invited, role }, onClose }: UserDialogProps) {
  const verb = invited ? "Uninvite" : "Invite";
  const action = useAction("setUserInvited", () => {
    toast(`${verb}d ${userName}.`);
    onClose();
  });
  return (
    <Dialog title={`${verb} ${userName}?`} onClose={onClose}>
      <Form
        action={action}
        submit={verb}
        onCancel={onClose}
        onSubmit={() => action.mutate({ id, invited: !invited })}
      >
        {invited ? (
          <p>Signing in under this name no longer gives anyone the account, unless it is theirs already.</p>
        ) : (
          <>
            <p>
              The next person whom your company's sign-in knows as <strong>{userName}</strong> gets this
              account, with its groups. No mail is sent.
            </p>
            {role && <Notice kind="warning">They become a {ROLE_WORDS[role].name.toLowerCase()}.</Notice>}
          </>
        )}
      </Form>
    </Dialog>
  );
}
