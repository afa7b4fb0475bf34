import { Link, Outlet, useLocation } from "react-router";
import { useListing } from "../../api";
import { Empty } from "../../components/empty";
import { TextField } from "../../components/fields";
import { Page } from "../../components/page";
import { ContactLink } from "../../components/reasons";
import { ListingTable } from "../../components/table";
import { Tabs } from "../../components/tabs";
import { Time } from "../../components/time";
import { useFilter } from "../../components/use-filter";
import { plainName, SharingBadge, STANDINGS } from "./zone-words";

/** The frame of the three lists. The search goes along from one to the next. */
export function ZonesPage() {
  const [, field] = useFilter("q");
  const { search } = useLocation();
  const connect = (
    <Link className="button primary" to="/zones/connect">
      Connect a zone
    </Link>
  );
  return (
    <Page title="Zones" actions={connect}>
      <Tabs
        label="Zones"
        tabs={[
          [`/zones${search}`, "My zones"],
          [`/zones/all${search}`, "All zones"],
          [`/zones/abandoned${search}`, "Abandoned"],
        ]}
      />
      <TextField
        label="Search zones"
        hideLabel
        type="search"
        placeholder="Search by name or admin group"
        {...field}
      />
      <Outlet />
    </Page>
  );
}

export function ZoneList({ all = false }: { all?: boolean }) {
  const [text] = useFilter("q");
  const { search } = useLocation();
  const empty = all ? (
    <Empty title={text ? "No zone matches" : "There are no zones yet"}>
      <Link to="/zones/connect">Connect a zone</Link> that your DNS server already has.
    </Empty>
  ) : (
    <Empty title={text ? "None of your zones matches" : "You have no zones of your own"}>
      <Link to={`/zones/all${search}`}>Look among all zones</Link> for a shared one, or for the group to ask.
    </Empty>
  );
  return (
    <ListingTable
      label={all ? "All zones" : "My zones"}
      listing={useListing("zones", { text, all })}
      keyOf={({ id }) => id}
      empty={empty}
      columns={[
        {
          title: "Zone",
          cell: ({ id, name, view }) => (
            <>
              <Link to={`/zones/${id}`}>{plainName(name)}</Link>{" "}
              {view && <span className="muted">on {view}</span>}
            </>
          ),
        },
        {
          title: "Admin group",
          cell: ({ admins }) =>
            admins ? (
              <ContactLink contact={{ ...admins, email: undefined }} />
            ) : (
              <span className="muted">None</span>
            ),
        },
        { title: "Email", cell: ({ admins }) => admins?.email },
        { title: "Sharing", kind: "narrow", cell: ({ shared }) => <SharingBadge shared={shared} /> },
        { title: "Your access", kind: "narrow", cell: ({ standing }) => STANDINGS[standing] },
      ]}
    />
  );
}

export function AbandonedZones() {
  const [text] = useFilter("q");
  return (
    <ListingTable
      label="Abandoned zones"
      listing={useListing("abandonedZones", { text })}
      keyOf={({ id }) => id}
      empty={
        <Empty title={text ? "No abandoned zone matches" : "No abandoned zones"}>
          A zone that your group stops managing here is listed with who abandoned it, and when.
        </Empty>
      }
      columns={[
        { title: "Zone", cell: ({ name }) => plainName(name) },
        { title: "Admin group", cell: ({ adminGroup }) => adminGroup },
        { title: "By", cell: ({ userName }) => userName },
        { title: "When", kind: "narrow", cell: ({ time }) => <Time iso={time} /> },
      ]}
    />
  );
}
