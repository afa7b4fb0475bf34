import { existsSync, realpathSync } from "node:fs";
import { faultsAtName } from "../../dns/master-file/records";
import { isWithin, type Name, parentOf } from "../../dns/name";
import { targetsOf } from "../../dns/rdata";
import { type RecordSet, SetMap } from "../../dns/record-set";
import type { SetChange, SetProblem } from "../kit";
import type { Contents } from "./zone-file";

type SetsAt = (name: Name) => readonly RecordSet[];

/** Why the file must not be rewritten, whatever the change. */
export function fileRefusals({ seal, losses }: Contents, rewrite: boolean): SetProblem[] {
  if (seal) {
    return [
      {
        code: "SignedZoneFile",
        message: `the zone file is signed, and a change would leave its ${seal.type} records wrong`,
        fix: "manage the unsigned file, and sign it afterwards",
        place: seal.place,
      },
    ];
  }
  const [first] = losses;
  if (!first || rewrite) return [];
  const kinds = losses.map(({ kind }) => (kind === "comment" ? "comments" : `${kind} lines`));
  return [
    {
      code: "RewriteWouldLoseText",
      message: `rewriting the zone file would keep its records but lose its ${new Intl.ListFormat("en-GB").format(kinds)}`,
      fix: "to allow that, set rewrite: true on the backend, as in backends: { files: { type: zonefile, rewrite: true } }",
      place: first.place,
    },
  ];
}

/** BIND does not load a file that no longer matches its journal. It may know the file by the name behind a link. */
export function journalRefusals(path: string): SetProblem[] {
  const names = existsSync(path) ? [path, realpathSync(path)] : [path];
  const journal = names.map((name) => `${name}.jnl`).find((name) => existsSync(name));
  if (!journal) return [];
  return [
    {
      code: "ZoneFileHasJournal",
      message: `the zone file has a journal, ${journal}: it may hold changes that the file lacks, and BIND would not load a rewritten file`,
      fix: "use an rfc2136 backend for a zone that takes updates; or stop the updates, and run rndc sync -clean",
      place: { file: path },
    },
  ];
}

/** Why a server would not load the file after these changes. */
export function changeRefusals(changes: readonly SetChange[], live: SetMap, zone: Name): SetProblem[] {
  const changed = new SetMap(changes);
  const before: SetsAt = (name) => live.at(name);
  const after: SetsAt = (name) => [
    ...live.at(name).filter((set) => !changed.has(set)),
    ...changed.at(name).flatMap((change) => change.after ?? []),
  ];
  const refusals: SetProblem[] = Array.from(changed.names()).flatMap((name) =>
    faultsAtName(after(name), zone),
  );

  // A fault that the file has already must not block other changes.
  const knownFaults = serversWithoutAddress(before, zone);
  for (const server of serversWithoutAddress(after, zone)) {
    if (knownFaults.includes(server)) continue;
    const { name, type } = changed.at(server)[0] ?? { name: zone, type: "NS" };
    refusals.push({
      code: "NameServerWithoutAddress",
      message: `the name server ${server} would have no address, and BIND does not load such a zone`,
      fix: "give it an A or AAAA record, or take it out of the NS set",
      set: { name, type },
    });
  }
  return refusals;
}

function serversWithoutAddress(setsAt: SetsAt, zone: Name): Name[] {
  return setsAt(zone)
    .flatMap((set) => (set.type === "NS" ? targetsOf(set) : []))
    .filter((server) => isWithin(server, zone) && !hasAddress(server, setsAt, zone));
}

/** An address may also come from a wildcard, or lie in a delegated zone. */
function hasAddress(server: Name, setsAt: SetsAt, zone: Name): boolean {
  const holdsAddress = (name: Name) => setsAt(name).some(({ type }) => type === "A" || type === "AAAA");
  let absent = true;
  for (let name = server; name !== zone; name = parentOf(name) ?? zone) {
    if (setsAt(name).some(({ type }) => type === "NS")) return true;
    absent &&= setsAt(name).length === 0;
    if (absent && holdsAddress(`*.${parentOf(name)}` as Name)) return true;
  }
  return holdsAddress(server);
}
