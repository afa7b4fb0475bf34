import { useState } from "react";
import type { Reason } from "../../../shapes";
import { reasonsOf, useCall } from "../../api";
import { SelectField, TextField } from "../../components/fields";
import { ReasonText } from "../../components/reasons";
import { Table } from "../../components/table";

const CUSTOM = "custom";
const NEVER = ["", "Never"] as const;
const PRESETS = [
  NEVER,
  ["0 0 * ? * *", "Every hour"],
  ["0 0 3 ? * *", "Every day at 03:00 UTC"],
  ["0 0 3 ? * MON", "Every Monday at 03:00 UTC"],
] as const;
const STYLE = { dateStyle: "medium", timeStyle: "short" } as const;
const [UTC, LOCAL] = [{ ...STYLE, timeZone: "UTC" }, STYLE].map(
  (style) => new Intl.DateTimeFormat(undefined, style),
) as [Intl.DateTimeFormat, Intl.DateTimeFormat];

interface ScheduleFieldProps {
  readonly value: string;
  readonly onChange: (schedule: string) => void;
  /** Why the user may not set one. They may still end the one that stands. */
  readonly denied?: Reason;
}

export function ScheduleField({ value, onChange, denied }: ScheduleFieldProps) {
  const [first] = useState(value);
  const [isCustom, setCustom] = useState(!PRESETS.some(([preset]) => preset === value));
  const label = "Sync schedule";
  if (denied) {
    const options = first ? [NEVER, first] : [NEVER];
    return (
      <SelectField
        {...{ label, value, onChange, options }}
        disabled={!first}
        hint={<ReasonText reason={denied} />}
      />
    );
  }
  return (
    <>
      <SelectField
        label={label}
        hint="A sync brings in changes that were made outside dnsform."
        value={isCustom ? CUSTOM : value}
        options={[...PRESETS, [CUSTOM, "At other times"]]}
        onChange={(choice) => {
          setCustom(choice === CUSTOM);
          if (choice !== CUSTOM) onChange(choice);
        }}
      />
      {isCustom && (
        <TextField
          label="Cron expression"
          hint="Second, minute, hour, day, month and weekday, in UTC."
          placeholder="0 30 6 ? * MON-FRI"
          className="mono"
          required
          {...{ value, onChange }}
        />
      )}
      {value && <NextRuns schedule={value} />}
    </>
  );
}

export function NextRuns({ schedule }: { schedule: string }) {
  const { data, error } = useCall("nextRuns", { schedule });
  const [reason] = reasonsOf(error);
  if (reason)
    return (
      <small className="invalid">
        <ReasonText reason={reason} />
      </small>
    );
  return (
    data && (
      <Table
        label="Next syncs"
        rows={data}
        keyOf={String}
        empty={<p className="muted">This schedule has no run left.</p>}
        columns={[
          { title: "Next syncs (UTC)", cell: (iso) => UTC.format(new Date(iso)) },
          {
            title: `Your time (${LOCAL.resolvedOptions().timeZone})`,
            cell: (iso) => LOCAL.format(new Date(iso)),
          },
        ]}
      />
    )
  );
}
