import type { ReactNode } from "react";
import { Link } from "react-router";
import type { Contact, Reason } from "../../shapes";

type Kind = "error" | "warning" | "info";

export function Notice({ kind, children }: { kind: Kind; children: ReactNode }) {
  return (
    <div className={`notice ${kind}`} role={kind === "error" ? "alert" : undefined}>
      {children}
    </div>
  );
}

/** Refusals or warnings, each with what to do and whom to ask. Nothing, if there are none. */
export function Reasons({ kind, reasons }: { kind: Kind; reasons: readonly Reason[] }) {
  if (reasons.length === 0) return null;
  return (
    <Notice kind={kind}>
      {reasons.map((reason, index) => (
        <p key={index}>
          <ReasonText reason={reason} />
        </p>
      ))}
    </Notice>
  );
}

export function ReasonText({ reason: { message, fix, ask } }: { reason: Reason }) {
  return (
    <>
      {sentence(message)} {fix && sentence(fix.charAt(0).toUpperCase() + fix.slice(1))}{" "}
      {ask && (
        <>
          Ask <ContactLink contact={ask} />.
        </>
      )}
    </>
  );
}

export function ContactLink({ contact: { groupId, group, email } }: { contact: Contact }) {
  return (
    <>
      {groupId ? <Link to={`/groups/${groupId}`}>{group}</Link> : group}
      {email && (
        <>
          {" "}
          (<a href={`mailto:${encodeURIComponent(email).replace("%40", "@")}`}>{email}</a>)
        </>
      )}
    </>
  );
}

/** The server words its problems as phrases. One that starts with a name keeps that name's case. */
function sentence(phrase: string): string {
  const text = phrase.replace(
    /^(?:a|an|the|this|that|it|there|no|only|you|another|invalid|[a-z]+(?= (?:a|an|the|it|them|one|that|this|again|your) ))(?= )/,
    (word) => word[0]?.toUpperCase() + word.slice(1),
  );
  return /[.?!]$/.test(text) ? text : `${text}.`;
}
