import { DiffResponse, PropertyDiff } from "@pulumi/pulumi/proto/provider_pb";
import type { Action } from "../../../model/change";
import type { Difference } from "../../../resources/lifecycle";
import type { Properties } from "./marshal";

const { Kind } = PropertyDiff;
const { DIFF_NONE, DIFF_SOME } = DiffResponse.DiffChanges;

/** Replacements create first: the new resource takes over from the old one, so a name never stops resolving. */
export function toDiffResponse(
  { changed: edited, replaces, items = new Map<string, Action>() }: Difference,
  olds: Properties,
  news: Properties,
): DiffResponse {
  // Without an update, the state would keep these in plain text.
  const newlySecret = [...news.secrets].filter((key) => key in olds.values && !olds.secrets.has(key));
  const changed = [...new Set([...edited, ...newlySecret])];
  const response = new DiffResponse()
    .setChanges(changed.length > 0 ? DIFF_SOME : DIFF_NONE)
    // `replaceOnChanges: ["values[*]"]` matches only a path into the list.
    .setDiffsList(edited.includes("values") ? [...changed, "values[0]"] : changed)
    .setReplacesList([...replaces])
    .setHasdetaileddiff(true);
  const kinds = { create: Kind.ADD, update: Kind.UPDATE, delete: Kind.DELETE };
  for (const [path, action] of items)
    response.getDetaileddiffMap().set(path, new PropertyDiff().setKind(kinds[action]));
  const itemised = new Set(Array.from(items.keys(), (path) => path.split("[")[0]));
  for (const key of changed.filter((key) => !itemised.has(key))) {
    const kind = kindOf(key in olds.values, key in news.values, replaces.includes(key));
    response.getDetaileddiffMap().set(key, new PropertyDiff().setKind(kind));
  }
  return response;
}

function kindOf(before: boolean, after: boolean, replaces: boolean): PropertyDiff.Kind {
  if (!before) return replaces ? Kind.ADD_REPLACE : Kind.ADD;
  if (!after) return replaces ? Kind.DELETE_REPLACE : Kind.DELETE;
  return replaces ? Kind.UPDATE_REPLACE : Kind.UPDATE;
}
