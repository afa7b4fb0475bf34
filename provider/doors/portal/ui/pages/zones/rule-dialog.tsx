import { useState } from "react";
import type { OutputOf } from "../../api";
import { Dialog } from "../../components/dialog";
import { SelectField, TextField } from "../../components/fields";
import { Form } from "../../components/form";
import { GroupField } from "../../components/group-field";
import { Diff } from "../../components/plan";
import { ReviewDialog, useReview } from "../../components/review";
import { toast } from "../../components/toasts";
import { UserField } from "../../components/user-field";
import { LEVELS, type Rule, ruleLines } from "./rule-words";
import { useZone } from "./zone-page";

const SUBJECTS = [
  ["group", "A group"],
  ["user", "One user"],
  ["everyone", "Everyone"],
] as const;

/** Adds a rule, or replaces the `old` one. */
export function RuleDialog({ old, onClose }: { old?: OutputOf<"rules">[number]; onClose: () => void }) {
  const zoneId = useZone().id;
  const [fields, setFields] = useState(() => fieldsOf(old));
  const review = useReview("Rule", () => {
    toast("The rule is saved");
    onClose();
  });
  const field = <Name extends keyof typeof fields>(key: Name) => ({
    value: fields[key],
    onChange: (value: (typeof fields)[Name]) => setFields({ ...fields, [key]: value }),
  });
  const { subject, groupId, userName, accessLevel, mask, types, description } = fields;
  const add = {
    ...{ group: { groupId }, user: { userName }, everyone: { everyone: true } }[subject],
    accessLevel,
    recordMask: mask.trim() || undefined,
    recordTypes: types.split(/[\s,]+/).filter(Boolean),
    description: description.trim() || undefined,
  };
  if (review.preview.data)
    return (
      <ReviewDialog review={review} hasForm title="Save this rule?" submit="Save">
        {({ before, after }) => <Diff before={ruleLines(before)} after={ruleLines(after)} />}
      </ReviewDialog>
    );
  return (
    <Dialog title={old ? "Edit the rule" : "Add a rule"} onClose={onClose}>
      <Form
        action={review.preview}
        submit="Show the plan"
        onSubmit={() => review.preview.mutate({ zoneId, remove: old?.rule, add })}
        onCancel={onClose}
      >
        <div className="row roomy">
          <SelectField label="For" options={SUBJECTS} {...field("subject")} />
          {subject === "group" && <GroupField label="Group" {...field("groupId")} />}
          {subject === "user" && <UserField label="User name" {...field("userName")} />}
        </div>
        <LevelField {...field("accessLevel")} />
        <div className="row roomy">
          <TextField
            label="Names"
            placeholder="All names"
            hint="Within the zone: www.* (a regular expression), *.dev (a glob), or for PTR, 192.0.2.0/24."
            {...field("mask")}
          />
          <TextField
            label="Types"
            placeholder="All types"
            hint="Such as A, AAAA, CNAME."
            {...field("types")}
          />
        </div>
        <TextField label="Note" placeholder="What the rule is for" {...field("description")} />
      </Form>
    </Dialog>
  );
}

function LevelField({
  value,
  onChange,
}: {
  value: Rule["accessLevel"];
  onChange: (level: Rule["accessLevel"]) => void;
}) {
  return (
    <fieldset>
      <legend>Access</legend>
      {(Object.keys(LEVELS) as Rule["accessLevel"][]).map((level) => (
        <label className="checkbox" key={level}>
          <input type="radio" name="level" checked={level === value} onChange={() => onChange(level)} />
          <span>
            {LEVELS[level].label}
            <small className="muted">They {LEVELS[level].may}.</small>
          </span>
        </label>
      ))}
    </fieldset>
  );
}

function fieldsOf({ rule, groupId = "" }: Partial<OutputOf<"rules">[number]> = {}) {
  return {
    subject: rule ? kindOf(rule) : "group",
    groupId,
    userName: rule?.user ?? "",
    accessLevel: rule?.accessLevel ?? "Read",
    mask: rule?.recordMask ?? "",
    types: rule?.recordTypes.join(", ") ?? "",
    description: rule?.description ?? "",
  };
}

function kindOf({ user, group }: Rule): (typeof SUBJECTS)[number][0] {
  return user ? "user" : group ? "group" : "everyone";
}
