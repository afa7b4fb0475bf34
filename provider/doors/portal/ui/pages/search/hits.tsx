import { Link } from "react-router";
import { type InputOf, type ItemOf, useListing } from "../../api";
import { Badge } from "../../components/badge";
import { Empty } from "../../components/empty";
import { type Column, ListingTable } from "../../components/table";
import { Values } from "../../components/values";
import { plainName } from "../zones/zone-words";

const ACCESS = { NoAccess: "None", Read: "Read", Write: "Change", Delete: "Change, delete" };

const COLUMNS: Column<ItemOf<"search">>[] = [
  {
    title: "Name",
    kind: "wide",
    cell: ({ id, name, zone }) => <Link to={`/zones/${zone.id}/sets/${id}`}>{plainName(name)}</Link>,
  },
  { title: "Type", kind: "narrow", cell: ({ type }) => <Badge>{type}</Badge> },
  { title: "Values", cell: ({ values }) => <Values values={values} /> },
  {
    title: "Zone",
    kind: "narrow",
    cell: ({ zone }) => (
      <>
        <Link to={`/zones/${zone.id}`}>{plainName(zone.name)}</Link> {zone.view && <Badge>{zone.view}</Badge>}
      </>
    ),
  },
  {
    title: "Owner",
    kind: "narrow",
    cell: ({ owner }) =>
      owner?.groupId ? <Link to={`/groups/${owner.groupId}`}>{owner.group}</Link> : owner?.group,
  },
  { title: "You may", kind: "narrow", cell: ({ accessLevel }) => ACCESS[accessLevel] },
];

export function Hits({ query }: { query: InputOf<"search"> }) {
  const listing = useListing("search", query);
  const count = listing.error ? 0 : (listing.data?.length ?? 0);
  return (
    <>
      <p className={count > 0 ? "muted" : "unseen"} role="status">
        {listing.data && !listing.error && countOf(count, !!listing.more)}
      </p>
      <ListingTable
        label="Record sets found"
        listing={listing}
        columns={COLUMNS}
        keyOf={({ id }) => id}
        empty={
          <Empty title="Nothing that you may read matches">
            Try a shorter part, or fewer filters. For a full name, you are told whom to ask.
          </Empty>
        }
      />
    </>
  );
}

function countOf(count: number, hasMore: boolean): string {
  return `${hasMore ? "The first " : ""}${count} record ${count === 1 ? "set" : "sets"}`;
}
