import { UserError } from "../../../base/problems";
import type { BackendTest, Verdict } from "../../../core/service";
import type { ZoneRef } from "../../../model/governance";
import { parseZoneName } from "../../../model/spelling";
import { EXIT, type ExitStatus, type ProjectOptions } from "../options";
import { printable } from "../printable";
import { withService } from "../project";
import { untilStopped } from "../signals";
import type { Colors, Terminal } from "../terminal";

interface TestOptions extends ProjectOptions {
  readonly backend?: string;
  readonly yes?: boolean;
}

const RESULTS = ["held", "skipped", "broken", "failed"] as const;

export function backendTest(
  options: TestOptions,
  terminal: Terminal,
  [wanted = ""]: readonly string[],
): Promise<ExitStatus> {
  return withService(options, terminal, async (service, { labels }) => {
    const named =
      labels.get(wanted) ?? [...labels.values()].find(({ name }) => name === parseZoneName(wanted));
    const zone = await service.findZone(
      named?.name ?? parseZoneName(wanted),
      options.backend ?? named?.backend,
    );
    const test = await service.testBackend(zone);
    await approve(test, zone, options, terminal);

    const { out } = terminal;
    const verdicts: Verdict[] = [];
    const report = async (verdict: Verdict) => {
      verdicts.push(verdict);
      if (options.format === "text") await out.print(verdictLines(verdict, out.colors));
    };
    const wasStopped = await untilStopped((stopped) => test.run(report, stopped).then(() => stopped.aborted));
    await out.print(
      options.format === "json"
        ? [JSON.stringify({ zone: zone.name, backend: zone.backend, verdicts }, null, 2)]
        : ["", ...summaryLines(verdicts)],
    );
    if (wasStopped)
      await terminal.err.print(["The test was interrupted, so these results may be only a part."]);
    const has = (result: Verdict["result"]) => verdicts.some((verdict) => verdict.result === result);
    return has("broken") ? EXIT.differences : has("failed") || wasStopped ? EXIT.error : EXIT.fine;
  });
}

async function approve(
  { scratchName, mostSets }: BackendTest,
  zone: ZoneRef,
  { yes }: TestOptions,
  terminal: Terminal,
) {
  await terminal.err.print([
    printable(
      `This writes about ${mostSets} record sets below ${scratchName} on the backend ${zone.backend}, and deletes them again.`,
    ),
    "A faulty backend can harm the rest of the zone, so try a new one on a zone that you can spare.",
  ]);
  if (yes) return;
  if (!terminal.interactive) {
    const message = "there is no terminal to ask for approval on, so nothing was written";
    throw new UserError({ code: "ApprovalNeeded", message, fix: "pass --yes to test without asking" });
  }
  if (await terminal.confirm("Run the test?")) return;
  throw new UserError({ code: "NotApproved", message: "the test was not approved, so nothing was written" });
}

function verdictLines({ result, title, detail }: Verdict, { green, dim, red }: Colors): string[] {
  const paint = { held: green, skipped: dim, broken: red, failed: red }[result];
  return [`${paint(result.padEnd(8))} ${title}`, ...(detail ? [`${" ".repeat(9)}${printable(detail)}`] : [])];
}

function summaryLines(verdicts: readonly Verdict[]): string[] {
  return [...new Set(verdicts.map(({ promise }) => promise))].map((promise) => {
    const counts = RESULTS.flatMap((result) => {
      const { length } = verdicts.filter(
        (verdict) => verdict.promise === promise && verdict.result === result,
      );
      return length > 0 ? `${length} ${result}` : [];
    });
    return `${promise}: ${counts.join(", ")}`;
  });
}
