import { memoized } from "../base/memoized";
import type { SetMap, SetRef } from "../dns/record-set";
import type { ZoneRef } from "../model/governance";
import { covers, type Reservation } from "../model/reservation";
import { nameServersOf } from "../model/validation";

export interface Reserved {
  /** Who may have written the set by themselves. */
  keeperOf(set: SetRef): string | undefined;
  /** Whether the domain may depend on it: it is reserved by its label, or is the apex's or a name server's address. */
  isEssential(set: SetRef): boolean;
}

interface Facts {
  readonly zone: ZoneRef;
  readonly live: SetMap;
  readonly reservations?: readonly Reservation[];
}

export function reservedIn({ zone, live, reservations = [] }: Facts): Reserved {
  const hosts = memoized(() => nameServersOf(live.at(zone.name)).add(zone.name));
  return {
    keeperOf: (set) => reservations.find((reservation) => covers(reservation, set))?.keeper,
    isEssential: (set) =>
      reservations.some(
        (reservation) => covers(reservation, set) && (reservation.labels ?? hosts().has(set.name)),
      ),
  };
}
