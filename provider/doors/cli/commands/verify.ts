import { mapAll } from "../../../base/concurrency";
import type { Problem } from "../../../base/problems";
import { verifyParent, verifyServers } from "../../../core/verify";
import type { RecordSet } from "../../../dns/record-set";
import type { ServerAddress } from "../../../dns/server-address";
import type { DeclaredSet } from "../../../model/declarations";
import { zoneKey, type ZoneRef } from "../../../model/governance";
import { plainSet } from "../../../model/set-options";
import { serves } from "../../../model/share";
import { describeSet } from "../../../model/validation";
import { withoutApexNs } from "../../../planner/expand/mirrors";
import { jsonDocument } from "../formats/json";
import { EXIT, type ExitStatus, type RunOptions } from "../options";
import { withService, zonesNamed } from "../project";
import type { Terminal } from "../terminal";
import {
  answeredByHost,
  type AskOptions,
  inquirer,
  isQueryable,
  isSound,
  verdictLines,
  ZONES_ASKED_AT_ONCE,
  type ZoneVerdict,
} from "../verification";

interface VerifyOptions extends RunOptions, AskOptions {
  readonly parent?: ServerAddress | false;
}

export function verify(options: VerifyOptions, terminal: Terminal): Promise<ExitStatus> {
  const { out, err, progress } = terminal;
  const { parent, server, resolver } = options;
  // Whoever names the servers is probably not on the public tree.
  const asksParent =
    parent !== false && (parent !== undefined || resolver !== undefined || server === undefined);
  return withService(options, terminal, async (service, manifest) => {
    const only = options.zone?.flatMap((wanted) => zonesNamed(wanted, manifest)).map(zoneKey);
    const isChosen = (zone: ZoneRef) => only?.includes(zoneKey(zone)) ?? true;
    const zones = manifest.declared.records.flatMap(
      (list): { zone: ZoneRef; sets: Iterable<DeclaredSet>; mirrorOf?: string }[] => {
        // A mirror's host may have given it name servers of its own.
        const { zone, sets, mirrorOf } = list.mirrorOf ? withoutApexNs(list) : list;
        if (isChosen(zone)) return [{ zone, sets, mirrorOf }];
        const ptrs = [...sets].filter(({ ptrOf }) => ptrOf && isChosen(ptrOf.zone));
        return ptrs.length > 0 ? [{ zone, sets: ptrs }] : [];
      },
    );
    const inquiryFor = inquirer(options, manifest);
    const warnings: Problem[] = [];
    const verdicts = await mapAll(
      zones,
      ZONES_ASKED_AT_ONCE,
      async ({ zone, sets, mirrorOf }): Promise<ZoneVerdict> => {
        progress.show(`Asking the servers of ${zone.name}`);
        const declared = [...sets];
        const isCovered = answeredByHost(declared, zone.name);
        const expected = declared
          .filter((set) => isQueryable(set, zone.name) && !isCovered(set))
          .map((set) => ({
            name: set.name,
            type: set.type,
            isMetBy: (served?: RecordSet) => !!served && serves(served, plainSet(set)),
          }));
        const inquiry = inquiryFor(zone, expected);
        const above =
          asksParent && isChosen(zone) && !mirrorOf
            ? await verifyParent(inquiry, parent, service)
            : undefined;
        warnings.push(...(above?.warnings ?? []));
        return { zone, ...(await verifyServers(inquiry, service)), faults: above?.faults };
      },
    );
    await out.print(
      options.format === "json"
        ? jsonDocument({ zones: verdicts.map(toJson), warnings })
        : verdictLines(verdicts, out.colors),
    );
    await err.report("warning", warnings);
    return verdicts.every(isSound) ? EXIT.fine : EXIT.differences;
  });
}

function toJson(verdict: ZoneVerdict): object {
  const { zone, serial, faults, obstacle } = verdict;
  const servers = verdict.servers.map(({ unmet, hidden = [], ...report }) => ({
    ...report,
    differing: report.error ? [] : [...unmet, ...hidden].map(describeSet),
  }));
  return {
    zone: zone.name,
    backend: zone.backend,
    verified: isSound(verdict),
    serial,
    servers,
    parent: faults,
    obstacle,
  };
}
