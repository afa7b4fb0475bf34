import { useState } from "react";
import { Link } from "react-router";
import { type OutputOf, useCall } from "../../api";
import { Badge } from "../../components/badge";
import { Button } from "../../components/button";
import { Empty } from "../../components/empty";
import { Loaded } from "../../components/loaded";
import { Diff } from "../../components/plan";
import { ReasonText } from "../../components/reasons";
import { ReviewDialog, useReview } from "../../components/review";
import { Section } from "../../components/section";
import { type Column, Table } from "../../components/table";
import { toast } from "../../components/toasts";
import { AccessQuestion } from "./access-question";
import { RuleDialog } from "./rule-dialog";
import { LEVELS, ruleLines, subjectOf } from "./rule-words";
import { useZone } from "./zone-page";

type Row = OutputOf<"rules">[number];

const PRECEDENCE =
  "Where several rules apply, a user's beats a group's, and a group's beats everyone's. Then the narrower one wins. No rule limits the admin group.";

const COLUMNS: Column<Row>[] = [
  {
    title: "For",
    cell: ({ rule: { user, group }, groupId }) =>
      (user ?? group) ? (
        <>
          {groupId ? <Link to={`/groups/${groupId}`}>{group}</Link> : (user ?? group)}{" "}
          <small className="muted">{user ? "user" : "group"}</small>
        </>
      ) : (
        "Everyone"
      ),
  },
  {
    title: "Access",
    kind: "narrow",
    cell: ({ rule }) => <Badge tone={LEVELS[rule.accessLevel].tone}>{LEVELS[rule.accessLevel].label}</Badge>,
  },
  { title: "Names", cell: ({ rule }) => (rule.recordMask ? <code>{rule.recordMask}</code> : "All") },
  { title: "Types", cell: ({ rule }) => rule.recordTypes.join(", ") || "All" },
  {
    title: "Notes",
    cell: ({ rule, declared, isOverridden }) => (
      <>
        {rule.description && <p>{rule.description}</p>}
        {declared && (
          <p className="muted">
            <ReasonText reason={{ message: declared.message }} />
          </p>
        )}
        {isOverridden && <p className="muted">No effect: a stronger rule covers the same.</p>}
      </>
    ),
  },
];

export function ZoneRules() {
  const { id: zoneId, denials } = useZone();
  const [editing, setEditing] = useState<{ old?: Row }>();
  const removal = useReview("Rule", () => toast("The rule is deleted"));
  const denied = denials.administer;
  const actionsOf = (row: Row) => {
    const what = `the ${LEVELS[row.rule.accessLevel].label} rule for ${subjectOf(row.rule)}`;
    return (
      <>
        <Button kind="quiet" label={`Edit ${what}`} denied={denied} onClick={() => setEditing({ old: row })}>
          Edit
        </Button>
        <Button
          kind="quiet"
          label={`Delete ${what}`}
          denied={denied}
          onClick={() => removal.preview.mutate({ zoneId, remove: row.rule })}
        >
          Delete
        </Button>
      </>
    );
  };
  const add = (
    <Button kind="primary" denied={denied} onClick={() => setEditing({})}>
      Add a rule
    </Button>
  );
  return (
    <>
      <Section title="Access rules" hint="What people outside the admin group may do." actions={add}>
        <Loaded query={useCall("rules", { zoneId })}>
          {(rows) => (
            <>
              <Table
                label="Access rules"
                rows={rows}
                keyOf={({ rule }) => JSON.stringify(rule)}
                columns={[...COLUMNS, { title: "Actions", kind: "actions", cell: actionsOf }]}
                empty={
                  <Empty title="This zone has no rules">
                    A rule lets a group or a user see or change some of its records.
                  </Empty>
                }
              />
              {rows.length > 1 && <small className="muted">{PRECEDENCE}</small>}
            </>
          )}
        </Loaded>
      </Section>
      <AccessQuestion />
      {editing && <RuleDialog {...editing} onClose={() => setEditing(undefined)} />}
      <ReviewDialog review={removal} title="Delete this rule?" submit="Delete" danger>
        {({ before }) => <Diff before={ruleLines(before)} after={[]} />}
      </ReviewDialog>
    </>
  );
}
