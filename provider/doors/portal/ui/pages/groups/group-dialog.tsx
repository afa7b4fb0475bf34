import { useState } from "react";
import type { OutputOf } from "../../api";
import { changedFields } from "../../components/changed-fields";
import { Dialog } from "../../components/dialog";
import { TextArea, TextField } from "../../components/fields";
import { Form } from "../../components/form";
import { ReviewDialog, useReview } from "../../components/review";
import { toast } from "../../components/toasts";
import { GroupDiff } from "./group-diff";

interface GroupDialogProps {
  /** Without it, the dialog creates a group. */
  readonly group?: OutputOf<"group">;
  readonly onSaved: (id: string) => void;
  readonly onClose: () => void;
}

export function GroupDialog({ group, onSaved, onClose }: GroupDialogProps) {
  const [first] = useState({
    name: group?.name ?? "",
    email: group?.email ?? "",
    description: group?.description ?? "",
  });
  const [fields, setFields] = useState(first);
  const review = useReview("Group", ({ id }) => {
    toast(group ? "The group is saved" : "The group is created");
    onSaved(id);
  });
  const field = (key: keyof typeof fields) => ({
    value: fields[key],
    onChange: (value: string) => setFields({ ...fields, [key]: value }),
  });
  if (review.preview.data)
    return (
      <ReviewDialog
        review={review}
        hasForm
        title={group ? "Save the group?" : "Create this group?"}
        submit={group ? "Save" : "Create"}
      >
        {(plan) => <GroupDiff {...plan} />}
      </ReviewDialog>
    );
  const onSubmit = () => review.preview.mutate({ groupId: group?.id, ...changedFields(first, fields) });
  return (
    <Dialog title={group ? "Edit the group" : "New group"} onClose={onClose}>
      <Form action={review.preview} submit="Show the plan" onSubmit={onSubmit} onCancel={onClose}>
        <TextField label="Name" required {...field("name")} />
        <TextField
          label="Email"
          type="email"
          required={!group || !!first.email}
          hint="Where people can reach the group."
          {...field("email")}
        />
        <TextArea label="Description" {...field("description")} />
      </Form>
    </Dialog>
  );
}
