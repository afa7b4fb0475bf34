import type { Preview, ShownSetChange } from "../../shapes";
import { Badge } from "./badge";
import { Reasons } from "./reasons";

/** What a change would do, and what speaks against it. */
export function Plan({ preview: { changes, warnings, refusals } }: { preview: Preview }) {
  return (
    <div className="plan">
      {changes.map((change) => (
        <div className="change" key={`${change.name} ${change.type}`}>
          <p>
            <ActionBadge {...change} /> <code>{change.name}</code> <Badge>{change.type}</Badge>
          </p>
          <SetDiff {...change} />
        </div>
      ))}
      <Reasons kind="warning" reasons={warnings} />
      <Reasons kind="error" reasons={refusals} />
    </div>
  );
}

export function ActionBadge({ before, after }: { before: unknown; after: unknown }) {
  if (!before) return <Badge tone="good">Create</Badge>;
  return after ? <Badge tone="info">Update</Badge> : <Badge tone="bad">Delete</Badge>;
}

export function SetDiff({ before, after }: Pick<ShownSetChange, "before" | "after">) {
  const linesOf = (set: typeof before) => (set ? [...set.values, `TTL ${set.ttl}`] : []);
  const sorted = (lines: string[]) =>
    lines.toSorted((a, b) => Number(a.startsWith("TTL ")) - Number(b.startsWith("TTL ")));
  return <Diff before={linesOf(before)} after={linesOf(after)} arrange={sorted} />;
}

/** The lines that go, come and stay. */
export function Diff({
  before,
  after,
  arrange = (lines) => lines,
}: {
  before: readonly string[];
  after: readonly string[];
  arrange?: (lines: string[]) => string[];
}) {
  return (
    <ul className="diff">
      {arrange([...new Set([...before, ...after])]).map((line) => (
        <li key={line}>
          {!after.includes(line) ? (
            <del>
              <span className="unseen">Removed: </span>
              {line}
            </del>
          ) : before.includes(line) ? (
            <span>{line}</span>
          ) : (
            <ins>
              <span className="unseen">Added: </span>
              {line}
            </ins>
          )}
        </li>
      ))}
    </ul>
  );
}
