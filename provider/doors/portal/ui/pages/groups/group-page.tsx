import { useState } from "react";
import { Link, useNavigate, useParams } from "react-router";
import { type OutputOf, useAction, useCall, useListing } from "../../api";
import { Button } from "../../components/button";
import { Dialog } from "../../components/dialog";
import { Form } from "../../components/form";
import { lastKnown, Loaded } from "../../components/loaded";
import { Page } from "../../components/page";
import { Reasons } from "../../components/reasons";
import { ReviewDialog, useReview } from "../../components/review";
import { Section } from "../../components/section";
import { ListingTable } from "../../components/table";
import { Time } from "../../components/time";
import { toast } from "../../components/toasts";
import { useUser } from "../../user";
import { plainName } from "../zones/zone-words";
import { GroupDialog } from "./group-dialog";
import { GroupDiff } from "./group-diff";
import { Members } from "./members";

type Props = { readonly group: OutputOf<"group"> };

const FIRST_ZONES = 10;

export function GroupPage() {
  const { groupId = "" } = useParams();
  const query = useCall("group", { groupId });
  const group = lastKnown(query);
  const facts = [group?.email, group?.description].filter(Boolean);
  return (
    <Page
      title={group?.name ?? "Group"}
      back={{ to: "/groups", label: "Groups" }}
      summary={facts.length > 0 && facts.map((fact, index) => <span key={index}>{fact}</span>)}
      actions={group && <Actions group={group} />}
    >
      <Loaded query={query}>
        {(group) => (
          <>
            <Reasons kind="info" reasons={group.declared ? [group.declared] : []} />
            <Members group={group} />
            <Zones group={group} />
            <Section title="History">
              {group.denials.seeChanges ? (
                <Reasons kind="info" reasons={[group.denials.seeChanges]} />
              ) : (
                <History group={group} />
              )}
            </Section>
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Actions({ group }: Props) {
  const { id: groupId, name, standing, denials, declared } = group;
  const [{ userName }, navigate] = [useUser(), useNavigate()];
  const [dialog, setDialog] = useState<"edit" | "delete">();
  const close = () => setDialog(undefined);
  const leaving = useReview("Group", () => toast(`You have left ${name}`));
  const deletion = useAction("deleteGroup", () => {
    toast(`${name} is deleted`);
    void navigate("/groups");
  });
  return (
    <>
      <Button denied={denials.edit} onClick={() => setDialog("edit")}>
        Edit group
      </Button>
      {standing !== "none" && (
        <Button
          denied={denials.leave}
          onClick={() => leaving.preview.mutate({ groupId, people: [{ userName, as: "none" }] })}
        >
          Leave group
        </Button>
      )}
      <Button denied={denials.delete} onClick={() => setDialog("delete")}>
        Delete group
      </Button>
      {dialog === "edit" && <GroupDialog group={group} onSaved={close} onClose={close} />}
      {dialog === "delete" && (
        <Dialog title={`Delete ${name}?`} onClose={close}>
          <Form
            action={deletion}
            submit="Delete"
            danger
            onSubmit={() => deletion.mutate({ groupId })}
            onCancel={close}
          >
            <p>No zone, rule or record set uses the group. Its members keep their accounts.</p>
            <Reasons kind="warning" reasons={declared ? [declared] : []} />
          </Form>
        </Dialog>
      )}
      <ReviewDialog review={leaving} title={`Leave ${name}?`} submit="Leave" danger>
        {(plan) => <GroupDiff {...plan} />}
      </ReviewDialog>
    </>
  );
}

function Zones({ group: { zones } }: Props) {
  const [most, setMost] = useState(FIRST_ZONES);
  const more = zones.length > most ? () => setMost(Infinity) : undefined;
  return (
    <Section title="Zones">
      <ListingTable
        label="The group's zones"
        listing={{ data: zones.slice(0, most), error: null, more }}
        keyOf={({ id }) => id}
        empty={<p className="card muted">The group administers no zone.</p>}
        columns={[
          { title: "Zone", cell: ({ id, name }) => <Link to={`/zones/${id}`}>{plainName(name)}</Link> },
          {
            title: "The group",
            cell: ({ id, administers }) =>
              administers ? "Administers it" : <Link to={`/zones/${id}/rules`}>Has access rules</Link>,
          },
        ]}
      />
    </Section>
  );
}

function History({ group }: Props) {
  return (
    <ListingTable
      label="The group's history"
      listing={useListing("groupHistory", { groupId: group.id })}
      keyOf={({ id }) => id}
      empty={<p className="card muted">No changes are on record.</p>}
      columns={[
        { title: "When", kind: "narrow", cell: ({ created }) => <Time iso={created} /> },
        { title: "Who", kind: "narrow", cell: ({ userName }) => userName },
        { title: "Change", cell: (change) => <GroupDiff {...change} /> },
      ]}
    />
  );
}
