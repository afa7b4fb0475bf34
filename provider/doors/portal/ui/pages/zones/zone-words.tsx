import type { ItemOf } from "../../api";
import { Badge } from "../../components/badge";

export const STANDINGS: Record<ItemOf<"zones">["standing"], string> = {
  admin: "Admin",
  rule: "By rule",
  super: "Super user",
  support: "Support",
  shared: "Shared records",
  none: "None",
};

/** Without its final dot. */
export function plainName(name: string): string {
  return name.replace(/(?<=.)\.$/, "");
}

export function SharingBadge({ shared }: { shared: boolean }) {
  return shared ? <Badge tone="info">Shared</Badge> : <Badge>Private</Badge>;
}

export function countSets(count: number): string {
  return `${count.toLocaleString()} record ${count === 1 ? "set" : "sets"}`;
}
