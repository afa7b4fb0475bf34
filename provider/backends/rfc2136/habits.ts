import type { ConnectionConfig } from "../../model/backend-settings/rfc2136";
import type { Reservation } from "../kit";

/** What can be counted on in a server that takes updates. */
export interface Habits {
  /** Every change moves the serial, and the zone's servers count alike. */
  readonly serialTellsChanges: boolean;
  /** A prerequisite fails if the set has more values than it lists. */
  readonly exactPrerequisites: boolean;
  readonly mayBeSamba: boolean;
  readonly reservations: readonly Reservation[];
}

const CONTROLLERS = "the domain controllers";
const MACHINES = "machines that register themselves";

const USUAL: Habits = {
  serialTellsChanges: true,
  exactPrerequisites: true,
  mayBeSamba: false,
  reservations: [],
};

const DOMAIN_CONTROLLER: Habits = {
  serialTellsChanges: false,
  exactPrerequisites: false,
  mayBeSamba: true,
  reservations: [
    { keeper: CONTROLLERS, labels: ["_msdcs", "_sites", "domaindnszones", "forestdnszones"] },
    { keeper: CONTROLLERS, labels: ["_kerberos", "_kpasswd", "_gc", "_ldap"] },
    // DNS does not show who made a record, so all that a machine can register counts. That takes in the controllers' addresses.
    { keeper: MACHINES, types: ["A", "AAAA", "PTR", "DHCID", "SSHFP"] },
    { keeper: MACHINES, labels: ["_vlmcs"] },
  ],
};

/** Any server that takes Kerberos may be a domain controller. */
export function habitsOf(server: Pick<ConnectionConfig, "kerberos"> | undefined): Habits {
  return server?.kerberos ? DOMAIN_CONTROLLER : USUAL;
}
