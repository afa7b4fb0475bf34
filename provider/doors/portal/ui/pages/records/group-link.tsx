import type { Contact } from "../../../shapes";
import { ContactLink } from "../../components/reasons";

/** A group's name alone, for a table. */
export function GroupLink({ group }: { group: Contact | undefined }) {
  return group ? (
    <ContactLink contact={{ ...group, email: undefined }} />
  ) : (
    <span className="muted">None</span>
  );
}
