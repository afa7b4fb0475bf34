import { z } from "zod";
import { mapAll } from "../../base/concurrency";
import { UserError } from "../../base/problems";
import { type WireSet, wireSet, type WireZone } from "../schemas";
import type { Api } from "./api";
import { READS_AT_ONCE } from "./directory";

const TRIES = 3;

/** The sets whose names match a `recordNameFilter`. */
export async function matchingSets(api: Api, zone: WireZone, filter: string): Promise<WireSet[]> {
  return (await pagesOf(api, zone, filter)).flat();
}

/** Every set of a zone. A list that is shorter than the server's own count is never given. */
export async function allSets(api: Api, zone: WireZone): Promise<WireSet[]> {
  const { skipsSets, nameFilter } = await api.dialect();
  const call = { path: ["zones", zone.id, "recordsetcount"], purpose: `count the records of ${zone.name}` };
  for (let tries = 1, earlier = Infinity; ; tries++) {
    const pages = await pagesOf(api, zone);
    if (!skipsSets || pages.length === 1) return pages.flat();
    const skipped = await mapAll(skippableNames(pages), READS_AT_ONCE, (name) =>
      matchingSets(api, zone, nameFilter(name) ?? name),
    );
    const sets = [...new Map([...pages, ...skipped].flat().map((set) => [set.id, set])).values()];
    // Older servers do not count. In a zone that grows meanwhile, the count from before the list is the fair one.
    const { count = 0 } = (await api.find(z.object({ count: z.number() }), call)) ?? {};
    if (sets.length >= Math.min(count, earlier)) return sets;
    earlier = count;
    if (tries < TRIES) continue;
    throw new UserError({
      code: "IncompleteZone",
      message: `the server counts ${count} record sets in ${zone.name}, but lists only ${sets.length}`,
      fix: "run again while the zone is not being changed, or tell the server's operator",
    });
  }
}

/**
 * VinylDNS sorts by absolute name and resumes by relative name. So `web` comes after `web-001`, and yet a page that
 * resumes there is past it. That befalls only a name with which a page's last name begins, up to some punctuation.
 */
function skippableNames(pages: readonly (readonly WireSet[])[]): string[] {
  const ends = pages.slice(0, -1).map((page) => page.at(-1)?.name ?? "");
  const stems = ends.flatMap((name) =>
    Array.from(name.matchAll(/(?<=.)[^a-z\d]/gi), ({ index }) => name.slice(0, index)),
  );
  return [...new Set(stems)];
}

async function pagesOf(api: Api, zone: WireZone, recordNameFilter?: string): Promise<WireSet[][]> {
  const path = ["zones", zone.id, "recordsets"];
  const call = { path, query: { recordNameFilter }, purpose: `list the records of ${zone.name}` };
  const pages: WireSet[][] = [];
  for await (const page of api.pages("recordSets", wireSet, call)) pages.push(page);
  return pages;
}
