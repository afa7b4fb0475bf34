import type { Name } from "../../dns/name";
import type { KnownZone } from "../../model/known";
import { declareSet, type SetInput } from "../../model/spelling";
import type { Directory } from "../directory";
import { deletionOf, type Proposal, updateOf } from "./proposal";
import { proposeRollback } from "./rollback";
import { existingSet } from "./show";
import { transferFor, type TransferMove } from "./transfer";
import { spellingOf } from "./view";

type Data = Pick<SetInput, "ttl" | "values">;

/** What a person wants of one set. Values are spelled as in a manifest. Only `regroup` takes an owner group away. */
export type SetIntent =
  | ({ readonly kind: "create"; readonly ownerGroupId?: string } & Data & Pick<SetInput, "name" | "type">)
  | ({ readonly kind: "update"; readonly setId: string; readonly ownerGroupId?: string } & Data)
  | { readonly kind: "delete"; readonly setId: string }
  | { readonly kind: "regroup"; readonly setId: string; readonly ownerGroupId?: string }
  | {
      readonly kind: "transfer";
      readonly setId: string;
      readonly move: TransferMove;
      readonly groupId?: string;
    }
  | { readonly kind: "rollback"; readonly changeId: string };

export async function proposalFor(
  directory: Directory,
  known: KnownZone,
  intent: SetIntent,
): Promise<Proposal> {
  const apex = known.zone.name;
  if (intent.kind === "rollback") return proposeRollback(directory, known, intent.changeId);
  if (intent.kind === "create") {
    const after = readSet(apex, intent);
    const { name, type } = after;
    const spelling = spellingOf(name, apex, intent.name);
    return { name, type, spelling, before: null, after, ownerGroupId: intent.ownerGroupId };
  }
  const old = await existingSet(
    directory,
    known,
    intent.setId,
    intent.kind === "delete" ? "delete" : "update",
  );
  const kept = { ...old, transfer: undefined };
  switch (intent.kind) {
    case "delete":
      return deletionOf(old);
    case "update": {
      const { ownerGroupId = old.ownerGroupId } = intent;
      return updateOf(directory, old, { ...readSet(apex, { ...old, ...intent }), ownerGroupId });
    }
    case "regroup":
      return updateOf(directory, old, { ...kept, ownerGroupId: intent.ownerGroupId });
    case "transfer":
      return updateOf(directory, old, { ...kept, transfer: transferFor(old, intent.move, intent.groupId) });
  }
}

function readSet(zone: Name, input: SetInput) {
  const { name, type, ttl, rdata } = declareSet(zone, input);
  return { name, type, ttl, rdata };
}
