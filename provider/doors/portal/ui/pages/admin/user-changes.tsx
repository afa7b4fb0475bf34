import { type ItemOf, useListing } from "../../api";
import { Empty } from "../../components/empty";
import { TextField } from "../../components/fields";
import { ListingTable } from "../../components/table";
import { Time } from "../../components/time";
import { useFilter } from "../../components/use-filter";
import { ROLE_WORDS, SOURCE_NAMES } from "../account/words";

type Change = ItemOf<"userChanges">;

export function UserChanges() {
  const [user, userField] = useFilter("user");
  const listing = useListing("userChanges", { user: user.trim() || undefined });
  return (
    <>
      <div className="toolbar">
        <TextField
          label="User name"
          hideLabel
          type="search"
          placeholder="Only this user name"
          {...userField}
        />
      </div>
      <ListingTable
        label="Changes to users"
        listing={listing}
        keyOf={({ id }) => id}
        columns={[
          { title: "When", kind: "narrow", cell: ({ created }) => <Time iso={created} /> },
          { title: "User", cell: ({ after }) => after.userName },
          { title: "Change", cell: (change) => linesOf(change).map((line) => <p key={line}>{line}</p>) },
          { title: "By", cell: ({ by }) => authorOf(by) },
        ]}
        empty={
          <Empty title="No changes">
            {user ? "Give a whole user name." : "New users, roles, locks and keys show here."}
          </Empty>
        }
      />
    </>
  );
}

function linesOf({ event, before, after, tied }: Change): string[] {
  if (event === "keys") return ["New keys"];
  if (event === "link") return ["Sign-in link made"];
  const field = (label: string, of: (user: Change["after"]) => string | undefined) => {
    const [was, is] = [before && of(before), of(after)];
    return before && was !== is && `${label}: ${was || "none"} → ${is || "none"}`;
  };
  return [
    !before && `Created as a ${ROLE_WORDS[after.role ?? "none"].name.toLowerCase()}`,
    after.locked !== (before?.locked ?? false) && (after.locked ? "Locked" : "Unlocked"),
    field("Role", ({ role }) => ROLE_WORDS[role ?? "none"].name),
    field("Name", ({ fullName }) => fullName),
    field("Email", ({ email }) => email),
    ...tied.map((source) => `Tied to the ${SOURCE_NAMES[source].toLowerCase()}`),
    tied.length === 0 &&
      after.invited !== (before?.invited ?? false) &&
      (after.invited ? "Invited" : "Uninvited"),
  ].filter((line) => typeof line === "string");
}

function authorOf(by: Change["by"]): string {
  if (by.kind === "user") return by.name;
  if (by.kind === "operator") return `${by.name}, on the command line`;
  return by.kind === "sync" ? "The directory sync" : "Their own sign-in";
}
