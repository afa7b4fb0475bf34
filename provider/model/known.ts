import type { Problem } from "../base/problems";
import type { Name } from "../dns/name";
import type { ConfiguredBackend } from "./backend-config";
import type { AclRule, Group, Mirror, Zone } from "./governance";
import type { Policy } from "./policy";

/** Where a backend writes, without secrets. Different keys on one server may see different views. */
export interface Location {
  readonly address: string;
  readonly key?: string;
  /** Where transfers come from, if elsewhere. */
  readonly transfer?: Location;
}

/** A zone as a cloud service holds it. Its ID tells it from another account's zone of the same name. */
export interface HostedZone {
  readonly id: string;
  /** It answers only inside the service's own networks. */
  readonly isPrivate: boolean;
  /** The name servers that it was given, if this process created it. */
  readonly assignedServers?: readonly Name[];
  /** Types at the apex that it serves and does not list. What a read gives for them is at most a stand-in. */
  readonly unlisted?: readonly string[];
}

export interface KnownGroup {
  readonly group: Group;
  readonly owner: string;
}

/** A group with what the API tells of it besides. */
export interface GroupWithId extends KnownGroup {
  readonly id: string;
  readonly created: string;
}

export interface KnownZone {
  readonly id: string;
  readonly zone: Zone;
  readonly location: Location;
  /** Whose the settings are; nobody's while the zone has none. */
  readonly owner: string | null;
  /** Everyone who declares the zone. Several may, so long as only one gives it settings. */
  readonly declaredBy: readonly string[];
  /** The policy of the run that last governed the zone. It binds checked runs, whatever their own says. */
  readonly policy?: Policy;
  /** The zone's own server and keys. The store keeps them encrypted. */
  readonly connection?: ConfiguredBackend;
  /** The zone has a stored connection that this run's key cannot open. Throw this if the run needs it. */
  readonly connectionProblem?: Problem;
}

export interface OwnedMirror {
  readonly zone: Mirror;
  readonly owner: string;
}

export interface KnownRule {
  readonly zoneId: string;
  readonly rule: AclRule;
  readonly owner: string;
}
