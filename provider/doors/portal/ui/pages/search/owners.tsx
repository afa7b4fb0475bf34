import { Link } from "react-router";
import { type OutputOf, useCall } from "../../api";
import { ContactLink, Notice } from "../../components/reasons";
import { plainName } from "../zones/zone-words";

type Holder = NonNullable<OutputOf<"nameOwners">>["holders"][number];

/** Whom to ask about a full name. The list of hits shows why a call has failed. */
export function Owners({ text }: { text: string }) {
  const { data } = useCall("nameOwners", { text });
  if (!data) return null;
  return (
    <section aria-labelledby="owners">
      <Notice kind="info">
        <h2 id="owners">Who owns {plainName(data.name)}?</h2>
        {data.holders.map((holder, index) => (
          <InZone key={index} zone={plainName(data.zone)} {...holder} />
        ))}
      </Notice>
    </section>
  );
}

function InZone({ zone, zoneId, shared, admins, owners }: Holder & { zone: string }) {
  return (
    <>
      {owners.map(
        ({ group, types }) =>
          group && (
            <p key={group.group}>
              For its {types.join(", ")} records, ask <ContactLink contact={group} />.
            </p>
          ),
      )}
      <p>
        The name falls in the {shared ? "shared" : "private"} zone{" "}
        {zoneId ? <Link to={`/zones/${zoneId}`}>{zone}</Link> : <strong>{zone}</strong>}
        {zoneId ? ". " : ", whose records you cannot see. "}
        {admins ? (
          <>
            {owners.length > 0 ? "For anything else, ask" : "Ask"} <ContactLink contact={admins} />.
          </>
        ) : (
          "It has no admin group, so ask whoever runs this server."
        )}
      </p>
    </>
  );
}
