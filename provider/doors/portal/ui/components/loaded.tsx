import type { ReactNode } from "react";
import { reasonsOf } from "../api";
import { Reasons } from "./reasons";

export interface Loading<Data> {
  readonly data: Data | undefined;
  readonly error: Error | null;
}

/** Shows what a call gave, or why it failed, or that it is under way. */
export function Loaded<Data>({
  query,
  children,
}: {
  query: Loading<Data>;
  children: (data: Data) => ReactNode;
}) {
  if (query.error) return <Reasons kind="error" reasons={reasonsOf(query.error)} />;
  if (query.data === undefined)
    return (
      <p className="loading" role="status">
        Loading…
      </p>
    );
  return children(query.data);
}
