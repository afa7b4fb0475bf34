import type { ReactNode } from "react";
import { CallError, reasonsOf } from "../api";
import { Reasons } from "./reasons";

export interface Loading<Data> {
  readonly data: Data | undefined;
  readonly error: Error | null;
}

/** What a call last gave. A refusal takes it away. A server that does not answer leaves it, and what was typed into it. */
export function lastKnown<Data>({ data, error }: Loading<Data>): Data | undefined {
  const isRefused = error instanceof CallError && error.status >= 400 && error.status < 500;
  return isRefused ? undefined : data;
}

/** Shows what a call gave, or why it failed, or that it is under way. */
export function Loaded<Data>({
  query,
  children,
}: {
  query: Loading<Data>;
  children: (data: Data) => ReactNode;
}) {
  const data = lastKnown(query);
  if (data === undefined && !query.error)
    return (
      <p className="loading" role="status">
        Loading…
      </p>
    );
  return (
    <>
      <Reasons kind="error" reasons={reasonsOf(query.error)} />
      {data !== undefined && children(data)}
    </>
  );
}
