import { type ComponentType, useState } from "react";
import { Link } from "react-router";
import { type ItemOf, useCall, useListing } from "../../api";
import { Badge } from "../../components/badge";
import { Button } from "../../components/button";
import { Empty } from "../../components/empty";
import { SelectField, TextField } from "../../components/fields";
import { Notice } from "../../components/reasons";
import { ListingTable } from "../../components/table";
import { Time } from "../../components/time";
import { useFilter } from "../../components/use-filter";
import { ROLE_WORDS, signInWords } from "../account/words";
import { InviteDialog, LockDialog, RoleDialog, type UserDialogProps } from "./user-dialogs";

type User = ItemOf<"users">;

export function Users() {
  const [[search, searchField], [only, onlyField]] = [useFilter("q"), useFilter("only")];
  const listing = useListing("users", {
    search,
    only: only === "staff" || only === "locked" ? only : undefined,
  });
  const ways = useCall("session", {}).data?.ways;
  const [open, setOpen] = useState<{ Dialog: ComponentType<UserDialogProps>; user: User }>();
  const button = (
    user: User,
    text: string,
    Dialog: ComponentType<UserDialogProps>,
    right: keyof User["denied"],
  ) => (
    <Button
      kind="quiet"
      label={`${text}: ${user.userName}`}
      denied={user.denied[right]}
      onClick={() => setOpen({ Dialog, user })}
    >
      {text}
    </Button>
  );
  return (
    <>
      {ways?.password && <DirectorySync />}
      <div className="toolbar">
        <TextField
          label="Search users"
          hideLabel
          type="search"
          placeholder="Search by name or email"
          {...searchField}
        />
        <SelectField
          label="Show"
          hideLabel
          options={[
            ["", "All users"],
            ["staff", "Super and support users"],
            ["locked", "Locked users"],
          ]}
          {...onlyField}
        />
      </div>
      <ListingTable
        label="Users"
        listing={listing}
        keyOf={({ id }) => id}
        columns={[
          {
            title: "User",
            cell: ({ userName, locked }) => (
              <>
                <Link to={`/admin/changes?user=${encodeURIComponent(userName)}`}>{userName}</Link>{" "}
                {locked && <Badge tone="bad">Locked</Badge>}
              </>
            ),
          },
          { title: "Name", cell: ({ fullName }) => fullName },
          { title: "Email", cell: ({ email }) => email },
          {
            title: "Role",
            kind: "narrow",
            cell: ({ role }) => role && <Badge tone="info">{ROLE_WORDS[role].name}</Badge>,
          },
          {
            title: "Sign-in",
            kind: "narrow",
            cell: ({ sources, invited }) => (
              <>
                {signInWords(sources)} {invited && <Badge tone="warning">Invited</Badge>}
              </>
            ),
          },
          {
            title: "Actions",
            kind: "actions",
            cell: (user) => (
              <>
                {(ways?.password || ways?.oidc) &&
                  button(user, user.invited ? "Uninvite" : "Invite", InviteDialog, "invite")}
                {button(user, "Set role", RoleDialog, "rights")}
                {button(user, user.locked ? "Unlock" : "Lock", LockDialog, "rights")}
              </>
            ),
          },
        ]}
        empty={<Empty title="No user matches">Try another part of the name, or show all users.</Empty>}
      />
      {open && <open.Dialog user={open.user} onClose={() => setOpen(undefined)} />}
    </>
  );
}

function DirectorySync() {
  const last = useCall("directorySync", {}).data?.last;
  if (!last) return null;
  return last.failure ? (
    <Notice kind="warning">
      <p>
        The directory sync of <Time iso={last.started} /> locked nobody, because {last.failure}.
      </p>
    </Notice>
  ) : (
    <p className="muted">
      Users who leave the directory are locked. It was last checked on <Time iso={last.started} />.
    </p>
  );
}
