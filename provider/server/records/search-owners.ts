import { groupBy } from "../../base/group-by";
import { unlessInvalid } from "../../base/problems";
import { type Name, parseName } from "../../dns/name";
import type { RecordType } from "../../dns/record-set";
import { isReverse, parseAddress, reverseName } from "../../dns/reverse";
import { discover } from "../../model/edit";
import type { KnownZone } from "../../model/known";
import { groupContact, zoneContact } from "../contacts";
import { type Directory, reading } from "../directory";
import type { Contact } from "../refusal";
import { canSeeZone } from "../zones/access";

interface Holder {
  /** Only for a caller who may see the zone. */
  readonly zoneId?: string;
  readonly shared: boolean;
  readonly admins?: Contact;
  /** In a shared zone, whose list of sets tells anyone the same: the groups that own sets at the name. */
  readonly owners: readonly { readonly group?: Contact; readonly types: readonly RecordType[] }[];
}

/** Who owns a full name or an address, in each view of its zone. Of a private zone it does not tell whether the name exists. */
export const findOwners = reading(async (directory, text: string) => {
  const address = parseAddress(text);
  // A star may only be a wildcard's own.
  if (/.\*|^\*(?!\.)/s.test(text)) return undefined;
  const wanted = address ? reverseName(address) : unlessInvalid(() => parseName(text));
  if (!wanted) return undefined;
  const oneViewOfEach = new Map(directory.zones.map(({ zone }) => [zone.name, zone]));
  const place = discover(wanted, isReverse(wanted) ? "PTR" : "A", [...oneViewOfEach.values()]);
  if ("code" in place) return undefined;
  const holders: Holder[] = [];
  for (const known of directory.zones.filter(({ zone }) => zone.name === place.zone.name))
    holders.push(await holderOf(directory, known, place.name));
  return { name: place.name, zone: place.zone.name, holders };
});

async function holderOf(directory: Directory, known: KnownZone, name: Name): Promise<Holder> {
  const { id, zone } = known;
  const sets = zone.shared ? [...(await directory.store.sets(id, [name]))] : [];
  const byGroup = groupBy(
    sets.filter(({ ownerGroup }) => ownerGroup),
    ({ ownerGroup }) => ownerGroup,
  );
  return {
    zoneId: canSeeZone(directory, known) ? id : undefined,
    shared: !!zone.shared,
    admins: zoneContact(directory, zone),
    owners: Array.from(byGroup, ([group, owned]) => ({
      group: groupContact(directory, group),
      types: owned.map(({ type }) => type).sort(),
    })),
  };
}
