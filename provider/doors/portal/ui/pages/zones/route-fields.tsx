import type { OutputOf } from "../../api";
import { Checkbox, SelectField, TextField } from "../../components/fields";
import type { Setup } from "./setup-facts";

export type Route = Pick<Setup, "backendId" | "connection" | "transferConnection">;
type Connection = NonNullable<Route["connection"]>;

/** No backend's name starts with a space. */
const OWN = " own";
const ALGORITHMS = ["SHA256", "SHA384", "SHA512", "SHA224", "SHA1", "MD5"].map((hash) => `HMAC-${hash}`);
const BLANK = { name: "", primaryServer: "", keyName: "", key: "", algorithm: "HMAC-SHA256" };

interface RouteFieldsProps {
  readonly value: Route;
  readonly onChange: (route: Route) => void;
  readonly choices: OutputOf<"zoneChoices">;
}

/** How the zone is reached: through a backend, or with a server and key of its own. */
export function RouteFields({ value, onChange, choices: { backends, servers } }: RouteFieldsProps) {
  const { backendId = "", connection, transferConnection } = value;
  const names = [...new Set([backendId, ...backends])];
  const allowed = [...servers, "a backend's server"].join(" or ");
  return (
    <>
      <SelectField
        label="Where it is served"
        hint="A backend is a DNS server that the operator has set up."
        value={connection ? OWN : backendId}
        options={[
          ...names.map((name) => [name, name ? `The backend ${name}` : "Choose a backend"] as const),
          [OWN, "Its own server and key"],
        ]}
        onChange={(choice) =>
          onChange(choice === OWN ? { connection: BLANK } : { backendId: choice || undefined })
        }
      />
      {connection && (
        <>
          <ConnectionFields
            legend="For updates"
            hint={`The policy allows ${allowed}.`}
            value={connection}
            onChange={(connection) => onChange({ ...value, connection })}
          />
          <Checkbox
            label="Transfers use another server or key"
            value={!!transferConnection}
            onChange={(differs) => onChange({ ...value, transferConnection: differs ? BLANK : undefined })}
          />
        </>
      )}
      {transferConnection && (
        <ConnectionFields
          legend="For transfers"
          value={transferConnection}
          onChange={(transferConnection) => onChange({ ...value, transferConnection })}
        />
      )}
    </>
  );
}

function ConnectionFields({
  legend,
  hint,
  value,
  onChange,
}: {
  legend: string;
  hint?: string;
  value: Connection;
  onChange: (connection: Connection) => void;
}) {
  const field = (name: keyof Connection) => ({
    value: value[name],
    onChange(text: string) {
      const changed = { ...value, [name]: text.trim() };
      // The API shows a name for each connection.
      onChange({ ...changed, name: changed.keyName });
    },
  });
  return (
    <div className="card">
      <fieldset>
        <legend>{legend}</legend>
        <TextField
          label="Server"
          placeholder="ns1.example.com:53"
          required
          hint={hint}
          {...field("primaryServer")}
        />
        <div className="row roomy">
          <TextField label="Key name" {...field("keyName")} />
          <SelectField
            label="Algorithm"
            options={[...new Set([...ALGORITHMS, value.algorithm])]}
            {...field("algorithm")}
          />
        </div>
        <TextField
          label="Secret"
          type="password"
          autoComplete="new-password"
          required
          hint="The TSIG key in base64. It is stored encrypted, and never shown again."
          {...field("key")}
        />
      </fieldset>
    </div>
  );
}
