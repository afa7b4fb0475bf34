import { useEffect, useEffectEvent } from "react";
import { type OutputOf, queries } from "../../api";
import type { RequestDraft } from "./draft";

const keyOf = (userName: string) => `draft:${userName}`;

/** What this user was writing in this tab when their session ended. */
export function rescuedDraft(userName: string): RequestDraft | undefined {
  const text = sessionStorage.getItem(keyOf(userName));
  return text ? (JSON.parse(text) as RequestDraft) : undefined;
}

/** Keeps the draft if the sign-in page takes the form's place, since that cannot ask first. */
export function useDraftRescue(userName: string, draft: RequestDraft): void {
  const rescue = useEffectEvent(() => {
    if (!queries.getQueryData<OutputOf<"session">>(["session", {}])?.user)
      sessionStorage.setItem(keyOf(userName), JSON.stringify(draft));
  });
  useEffect(() => {
    sessionStorage.removeItem(keyOf(userName));
    return () => rescue();
  }, [userName]);
}
