import { UserError } from "../../../base/problems";
import { parseTtl } from "../../../dns/duration";
import { type Name, parseName } from "../../../dns/name";
import { parseType } from "../../../dns/record-type";
import { parseAddress, reverseName } from "../../../dns/reverse";
import type { HistoryFilter } from "../../../model/history";
import { parseOwnerName, parseZoneName } from "../../../model/spelling";
import { html } from "../formats/html";
import { jsonHistory } from "../formats/json";
import { markdown } from "../formats/markdown";
import { historyReport } from "../formats/report";
import { textHistory } from "../formats/text-history";
import { EXIT, type ExitStatus, type ProjectOptions } from "../options";
import { withStore } from "../project";
import type { Terminal } from "../terminal";

interface HistoryOptions extends ProjectOptions, Omit<HistoryFilter, "zones"> {
  readonly zone?: readonly string[];
  readonly group?: string;
}

export async function history(options: HistoryOptions, terminal: Terminal): Promise<ExitStatus> {
  const { out } = terminal;
  const filter = filterOf(options);
  const page = await withStore(options, terminal, (service) => service.history(filter));
  const formats = {
    text: () => textHistory(page, out.colors),
    json: () => jsonHistory(page),
    markdown: () => markdown(historyReport(page)),
    html: () => html(historyReport(page)),
  };
  await out.print(formats[options.format]());
  return EXIT.fine;
}

function filterOf(options: HistoryOptions): HistoryFilter {
  const { zone, name, group, type, kind, user, batch, since, until, limit, from } = options;
  const zones = zone?.map(parseZoneName);
  const [only] = zones?.length === 1 ? zones : [];
  return {
    zones,
    name: group ?? (name && absoluteName(name, only)),
    type: type && parseType(type),
    kind: group === undefined ? kind : "group",
    since: since && momentOf(since, "--since", "T00:00:00Z"),
    until: until && momentOf(until, "--until", "T23:59:59.999Z"),
    ...{ user, batch, limit, from },
  };
}

function absoluteName(text: string, zone: Name | undefined): Name {
  const address = /\..*\..*\.|:/.test(text) ? parseAddress(text) : undefined;
  if (address) return reverseName(address);
  if (zone) return parseOwnerName(text, zone);
  if (text.includes(".")) return parseName(text);
  const message = `--name is given "${text}", which has no zone`;
  throw new UserError({ code: "InvalidDomainName", message, fix: "write it in full, or give one --zone" });
}

/** A bare date covers its whole day, and a time without an offset is in UTC, as the history shows it. */
function momentOf(text: string, flag: string, timeOfDay: string): string {
  if (/^(\d+[smhdw])+$/i.test(text)) return new Date(Date.now() - parseTtl(text) * 1000).toISOString();
  const [, day, time, offset = "Z"] =
    /^(\d{4}-\d\d-\d\d)(?:[T ]([\d:.]+)(Z|[+-]\d\d:\d\d)?)?$/.exec(text) ?? [];
  const moment = new Date(day ? day + (time ? `T${time}${offset}` : timeOfDay) : NaN);
  if (!Number.isNaN(moment.getTime())) return moment.toISOString();
  throw new UserError({
    code: "InvalidValue",
    message: `${flag} is given "${text}", which is not a time`,
    fix: "write it as in 2026-03-01, 2026-03-01T12:00Z, or 2d for two days ago",
  });
}
