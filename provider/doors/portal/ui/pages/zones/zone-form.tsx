import { useState } from "react";
import type { OutputOf } from "../../api";
import { changedFields } from "../../components/changed-fields";
import { Checkbox, TextField } from "../../components/fields";
import { Form } from "../../components/form";
import { GroupField } from "../../components/group-field";
import { Diff } from "../../components/plan";
import { ReasonText } from "../../components/reasons";
import { ReviewDialog, useReview } from "../../components/review";
import { type Route, RouteFields } from "./route-fields";
import { ScheduleField } from "./schedule-field";
import { setupLines } from "./setup-facts";
import { plainName } from "./zone-words";

interface ZoneFormProps {
  /** Without it, the form connects a zone. */
  readonly zone?: OutputOf<"zoneSetup"> & { readonly id: string };
  readonly choices: OutputOf<"zoneChoices">;
  readonly onSaved: (id: string) => void;
  readonly onCancel: () => void;
}

export function ZoneForm({ zone, choices, onSaved, onCancel }: ZoneFormProps) {
  const [first] = useState(() => fieldsOf(zone, choices));
  const [fields, setFields] = useState(first);
  const [name, setName] = useState("");
  const review = useReview("Zone", ({ id }) => onSaved(id));
  const field = <Name extends keyof typeof fields>(key: Name) => ({
    value: fields[key],
    onChange: (value: (typeof fields)[Name]) => setFields({ ...fields, [key]: value }),
  });
  const { share, schedule } = choices.denials;
  const revision = zone ? { zoneId: zone.id, ...changedFields(first, fields) } : { name, ...fields };
  return (
    <>
      <Form
        action={review.preview}
        submit="Show the plan"
        denied={Object.keys(revision).length > 1 ? undefined : { message: "You have changed nothing yet" }}
        onSubmit={() => review.preview.mutate(revision)}
        onCancel={onCancel}
      >
        {!zone && (
          <TextField
            label="Zone name"
            placeholder="example.com"
            hint="Its DNS server must already have it."
            required
            value={name}
            onChange={setName}
          />
        )}
        <div className="row roomy">
          <GroupField
            label="Admin group"
            onlyMine={!choices.mayChooseAnyGroup}
            hint="Its members may change everything in the zone."
            {...field("adminGroupId")}
          />
          <TextField
            label="Email"
            type="email"
            required
            hint="Where people can reach its admins."
            {...field("email")}
          />
        </div>
        <Checkbox
          label="Shared"
          disabled={!!share}
          hint={
            <>
              Anyone may claim its unowned record sets for a group of theirs.{" "}
              {share && <ReasonText reason={share} />}
            </>
          }
          {...field("shared")}
        />
        <RouteFields choices={choices} {...field("route")} />
        <ScheduleField denied={schedule} {...field("schedule")} />
      </Form>
      <ReviewDialog
        review={review}
        hasForm
        title={zone ? "Save these settings?" : "Connect this zone?"}
        submit={zone ? "Save" : "Connect"}
      >
        {({ name, before, after, moves }) => (
          <>
            <Diff before={setupLines(before)} after={setupLines(after)} />
            {moves && (
              <p>
                The server answered, and <strong>{plainName(name)}</strong> can be read. Its records will be
                copied from there. Nothing in DNS will change.
              </p>
            )}
          </>
        )}
      </ReviewDialog>
    </>
  );
}

function fieldsOf(zone: ZoneFormProps["zone"], { defaultBackend }: ZoneFormProps["choices"]) {
  const {
    email = "",
    adminGroupId = "",
    shared = false,
    schedule = "",
    connection,
    transferConnection,
  } = zone ?? {};
  const route: Route = { backendId: zone ? zone.backendId : defaultBackend, connection, transferConnection };
  return { email, adminGroupId, shared, schedule, route };
}
