import type { KnownZone } from "../../model/known";
import type { Directory } from "../directory";
import { Refusal } from "../refusal";

/** The API knows no mirrors, and would leave them without the view that governs them. */
export function refuseWithMirrors(
  { mirrorViews }: Directory,
  { zone }: KnownZone,
  act: "abandoned" | "moved",
): void {
  const mirror = mirrorViews.find(
    ({ zone: { name, mirrorOf }, owner }) =>
      owner !== null && name === zone.name && mirrorOf === zone.backend,
  );
  if (mirror)
    throw new Refusal(
      "conflict",
      `Zone ${zone.name} cannot be ${act} while it has a mirror on ${mirror.zone.backend}; remove that where it is declared`,
    );
}
