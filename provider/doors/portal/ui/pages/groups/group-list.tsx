import { useState } from "react";
import { Link, useLocation, useNavigate } from "react-router";
import { useListing } from "../../api";
import { Badge } from "../../components/badge";
import { Button } from "../../components/button";
import { Empty } from "../../components/empty";
import { TextField } from "../../components/fields";
import { Page } from "../../components/page";
import { ListingTable } from "../../components/table";
import { Tabs } from "../../components/tabs";
import { useFilter } from "../../components/use-filter";
import { GroupDialog } from "./group-dialog";

export function GroupList({ all = false }: { all?: boolean }) {
  const [text, field] = useFilter("q");
  const [{ search }, navigate] = [useLocation(), useNavigate()];
  const [isCreating, setCreating] = useState(false);
  const create = (
    <Button kind="primary" onClick={() => setCreating(true)}>
      New group
    </Button>
  );
  const empty = all ? (
    <Empty title={text ? "No group matches" : "There are no groups yet"}>
      Groups administer zones and own records. Anyone may create one.
    </Empty>
  ) : (
    <Empty title={text ? "None of your groups matches" : "You are in no group"}>
      <Link to={`/groups/all${search}`}>Look among all groups</Link> and ask a manager to add you, or create
      your own.
    </Empty>
  );
  return (
    <Page title="Groups" actions={create}>
      <Tabs
        label="Groups"
        tabs={[
          [`/groups${search}`, "My groups"],
          [`/groups/all${search}`, "All groups"],
        ]}
      />
      <TextField
        label="Search groups"
        hideLabel
        type="search"
        placeholder="Search by name or description"
        {...field}
      />
      <ListingTable
        label={all ? "All groups" : "My groups"}
        listing={useListing("groups", { text, all })}
        keyOf={({ id }) => id}
        empty={empty}
        columns={[
          { title: "Group", cell: ({ id, name }) => <Link to={`/groups/${id}`}>{name}</Link> },
          { title: "Description", cell: ({ description }) => description },
          { title: "Email", cell: ({ email }) => email },
          { title: "Members", kind: "narrow", cell: ({ size }) => size },
          {
            title: "You",
            kind: "narrow",
            cell: ({ standing }) =>
              standing === "admin" ? (
                <Badge tone="info">Manager</Badge>
              ) : (
                standing === "member" && <Badge>Member</Badge>
              ),
          },
        ]}
      />
      {isCreating && (
        <GroupDialog onSaved={(id) => void navigate(`/groups/${id}`)} onClose={() => setCreating(false)} />
      )}
    </Page>
  );
}
