import type { Name } from "../dns/name";
import type { ChangeStatus } from "../model/batch";
import type { Change } from "../model/change";
import type { ZoneRef } from "../model/governance";
import type { IntendedChange, IntendedSetChange, RecordedChange } from "../model/history";
import type { Mark } from "../model/owner";
import { decodeSet, encodeSet, encodeZone } from "./encoding";

export const CHANGE_COLUMNS = [
  "kind",
  "zone",
  "backend",
  "name",
  "type",
  "owner_group",
  "former",
  "old_data",
  "new_data",
] as const;

type Text = string | null;
export type ChangeRow = [IntendedChange["kind"], Text, Text, Text, Text, Text, Text, Text, Text];

export function toChangeRow(change: IntendedChange): ChangeRow {
  switch (change.kind) {
    case "recordSet": {
      const { kind, zone, name, type, ownerGroup = null, former, share } = change;
      return [
        kind,
        zone.name,
        zone.backend,
        name,
        type,
        ownerGroup,
        (former ?? share) ? JSON.stringify({ owner: null, ...former, share }) : null,
        ...sides(change, encodeSet),
      ];
    }
    case "aclRule": {
      const { kind, zone } = change;
      return [kind, zone.name, zone.backend, null, null, null, null, ...sides(change, JSON.stringify)];
    }
    case "zone": {
      const { name = null, backend = null } = change.after ?? change.before ?? {};
      return [change.kind, name, backend, null, null, null, null, ...sides(change, encodeZone)];
    }
    case "group": {
      const { name = null } = change.after ?? change.before ?? {};
      return [change.kind, null, null, name, null, null, null, ...sides(change, JSON.stringify)];
    }
  }
}

/** Changes that follow each other in one zone share its `ZoneRef`. */
export function changeDecoder(): (row: ChangeRow, status: ChangeStatus) => RecordedChange {
  let zone: ZoneRef | undefined;
  return ([kind, zoneName, backend, ownerName, recordType, ownerGroup, former, oldData, newData], status) => {
    if (zone?.name !== zoneName || zone.backend !== backend) zone = { name: zoneName, backend } as ZoneRef;
    if (kind !== "recordSet") {
      const [before, after] = [oldData, newData].map((json): unknown => json && JSON.parse(json));
      return { kind, ...(kind === "aclRule" && { zone }), before, after, status } as RecordedChange;
    }
    const name = ownerName as Name;
    const type = recordType as string;
    const before = oldData === null ? null : decodeSet(name, type, oldData);
    const after = newData === null ? null : decodeSet(name, type, newData);
    const marks = {
      ...(ownerGroup && { ownerGroup }),
      ...(former && decodeFormer(former)),
    };
    return { kind, zone, name, type, before, after, status, ...marks };
  };
}

function decodeFormer(json: string): Pick<IntendedSetChange, "former" | "share"> {
  const { share, ...former } = JSON.parse(json) as Mark & Pick<IntendedSetChange, "share">;
  return { former, ...(share && { share }) };
}

function sides<Item>({ before, after }: Change<Item>, encode: (item: Item) => string): [Text, Text] {
  return [before === null ? null : encode(before), after === null ? null : encode(after)];
}
