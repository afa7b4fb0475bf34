import { useEffect, useEffectEvent, useState } from "react";
import { useSearchParams } from "react-router";

const TYPING_MS = 200;

/** A filter that lives in the page's address: its settled value, and the props of its field. */
export function useFilter(name: string): [string, { value: string; onChange: (value: string) => void }] {
  const [params, setParams] = useSearchParams();
  const settled = params.get(name) ?? "";
  const [typed, setTyped] = useState<string>();
  const settle = useEffectEvent((value: string) => {
    // Another filter may have settled since this was rendered.
    const next = new URLSearchParams(location.search);
    if (value) next.set(name, value);
    else next.delete(name);
    setParams(next, { replace: true });
  });
  if (typed === settled) setTyped(undefined);
  useEffect(() => {
    if (typed === undefined) return;
    const timer = setTimeout(() => settle(typed), TYPING_MS);
    return () => clearTimeout(timer);
  }, [typed]);
  return [settled, { value: typed ?? settled, onChange: setTyped }];
}
