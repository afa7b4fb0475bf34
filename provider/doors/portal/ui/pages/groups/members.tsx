import { useState } from "react";
import type { OutputOf } from "../../api";
import { Badge } from "../../components/badge";
import { Button } from "../../components/button";
import { Dialog } from "../../components/dialog";
import { Checkbox } from "../../components/fields";
import { Form } from "../../components/form";
import { ReviewDialog, useReview } from "../../components/review";
import { Section } from "../../components/section";
import { Table } from "../../components/table";
import { toast } from "../../components/toasts";
import { UserField } from "../../components/user-field";
import { GroupDiff } from "./group-diff";

type Group = OutputOf<"group">;

export function Members({ group: { id: groupId, members, denials } }: { group: Group }) {
  const [isAdding, setAdding] = useState(false);
  const review = useReview("Group", () => toast("The members are saved"));
  const isRemoval = review.preview.variables?.people?.[0]?.as === "none";
  const actionsOf = ({ userName, isAdmin }: Group["members"][number]) => {
    const make = (as: "admin" | "member" | "none") => () =>
      review.preview.mutate({ groupId, people: [{ userName, as }] });
    const turn = isAdmin ? "Make member" : "Make manager";
    return (
      <>
        <Button kind="quiet" label={`${turn}: ${userName}`} onClick={make(isAdmin ? "member" : "admin")}>
          {turn}
        </Button>
        <Button kind="quiet" label={`Remove ${userName}`} onClick={make("none")}>
          Remove
        </Button>
      </>
    );
  };
  const add = (
    <Button kind="primary" denied={denials.edit} onClick={() => setAdding(true)}>
      Add a member
    </Button>
  );
  return (
    <Section
      title="Members"
      hint="All have the group's rights. Managers also decide who is in it."
      actions={add}
    >
      <Table
        label="Members"
        rows={members}
        keyOf={({ userName }) => userName}
        columns={[
          {
            title: "User",
            cell: ({ userName, account }) => (
              <>
                {userName} <span className="muted">{account?.fullName}</span>
              </>
            ),
          },
          { title: "Role", cell: ({ isAdmin }) => (isAdmin ? <Badge tone="info">Manager</Badge> : "Member") },
          {
            title: "Account",
            cell: ({ account }) =>
              !account ? (
                <Badge tone="warning">None yet</Badge>
              ) : account.locked ? (
                <Badge tone="bad">Locked</Badge>
              ) : (
                "Active"
              ),
          },
          !denials.edit && { title: "Actions", kind: "actions", cell: actionsOf },
        ]}
      />
      {isAdding && <AddMember groupId={groupId} onClose={() => setAdding(false)} />}
      <ReviewDialog
        review={review}
        title={isRemoval ? "Remove this member?" : "Change this role?"}
        submit={isRemoval ? "Remove" : "Save"}
        danger={isRemoval}
      >
        {(plan) => <GroupDiff {...plan} />}
      </ReviewDialog>
    </Section>
  );
}

function AddMember({ groupId, onClose }: { groupId: string; onClose: () => void }) {
  const [userName, setUserName] = useState("");
  const [isAdmin, setAdmin] = useState(false);
  const review = useReview("Group", () => {
    toast(`${userName} is in the group`);
    onClose();
  });
  if (review.preview.data)
    return (
      <ReviewDialog review={review} hasForm title="Add this member?" submit="Add">
        {(plan) => <GroupDiff {...plan} />}
      </ReviewDialog>
    );
  const people = [{ userName: userName.trim(), as: isAdmin ? "admin" : "member" } as const];
  return (
    <Dialog title="Add a member" onClose={onClose}>
      <Form
        action={review.preview}
        submit="Show the plan"
        onSubmit={() => review.preview.mutate({ groupId, people })}
        onCancel={onClose}
      >
        <UserField label="User name" value={userName} onChange={setUserName} />
        <Checkbox
          label="Manager"
          hint="May add and remove members, and edit or delete the group."
          value={isAdmin}
          onChange={setAdmin}
        />
      </Form>
    </Dialog>
  );
}
