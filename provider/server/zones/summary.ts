import { spellings } from "../../model/access/mask";
import type { KnownZone } from "../../model/known";
import { zoneContact } from "../contacts";
import { denialOf } from "../denial";
import { type Directory, reading } from "../directory";
import { pageOf } from "../pages";
import { textFilter } from "../text-filter";
import { administered, canSeeChanges, canSeeZone, visible } from "./access";

export interface ZoneSearch {
  /** A part of the zone's name, or of its admin group's. */
  readonly text: string;
  readonly all: boolean;
  readonly startFrom?: string;
  readonly maxItems: number;
}

/** The zones in which the caller has rights or, with `all`, every zone: the private ones too, so that anyone can find whom to ask. */
export const findZones = reading((directory, { text, all, startFrom = "", maxItems }: ZoneSearch) => {
  const matches = textFilter(text);
  const keyOf = ({ id, zone }: KnownZone) => `${zone.name} ${id}`;
  const found = directory.zones
    .filter((known) => {
      const { name, adminGroup = "" } = known.zone;
      return (
        keyOf(known) > startFrom &&
        [...spellings(name), adminGroup].some(matches) &&
        (all || ["admin", "rule"].includes(standingIn(directory, known)))
      );
    })
    .sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
  const { items, nextId } = pageOf(found, maxItems, keyOf);
  return { items: items.map((known) => summarise(directory, known)), nextId };
});

/** A zone's summary, and why the caller may not see it, see its changes, or administer it. */
export const describeZone = reading(async (directory, id: string) => {
  const known = directory.zone(id);
  const denials = {
    see: await denialOf(() => visible(directory, known)),
    seeChanges: await denialOf(() => visible(directory, known, canSeeChanges)),
    administer: await denialOf(() => administered(directory, id)),
  };
  return { ...summarise(directory, known), denials };
});

/** What every user may know of a zone. */
function summarise(directory: Directory, known: KnownZone) {
  const { id, zone } = known;
  const hasNamesake = directory.zones.some((other) => other.zone.name === zone.name && other !== known);
  return {
    id,
    name: zone.name,
    /** The backend, where it tells views of one name apart and the caller may know it. */
    view: hasNamesake && canSeeZone(directory, known) ? zone.backend : undefined,
    shared: zone.shared ?? false,
    admins: zoneContact(directory, zone),
    standing: standingIn(directory, known),
  };
}

/** What lets the caller into a zone. Their role counts last, or every zone would be the staff's own. */
function standingIn({ authority, caller }: Directory, { zone }: KnownZone) {
  if (authority.isIn(zone.adminGroup)) return "admin";
  if (authority.rightsIn(zone).hasGrant) return "rule";
  return caller.role ?? (zone.shared ? "shared" : "none");
}
