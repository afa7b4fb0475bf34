import { randomBytes } from "node:crypto";
import type { ResourceOwner } from "../../model/owner";
import { parseUrn } from "./urn";

/** Unique to one creation: an alias keeps it, and a replacement, which shares the URN, has its own. */
export function newOwnerId(urn: string): string {
  return `${urn}#${randomBytes(6).toString("hex")}`;
}

export function resourceOwner(
  id: string,
  urn: string,
  declaredElsewhere: ResourceOwner["declaredElsewhere"],
): ResourceOwner {
  const { stack } = parseUrn(urn);
  return { kind: "resource", id, isSibling: (other) => other.startsWith(stack), declaredElsewhere };
}
