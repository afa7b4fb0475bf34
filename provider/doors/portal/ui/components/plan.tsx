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

/** The TTL is compared apart from the values, since a text may look like it. */
export function SetDiff({ before, after }: Pick<ShownSetChange, "before" | "after">) {
  const ttlOf = (set: typeof before) => (set ? [`TTL ${set.ttl}`] : []);
  return (
    <ul className="diff">
      <DiffLines before={before?.values ?? []} after={after?.values ?? []} />
      <DiffLines before={ttlOf(before)} after={ttlOf(after)} />
    </ul>
  );
}

interface Sides {
  readonly before: readonly string[];
  readonly after: readonly string[];
}

/** The lines that go, come and stay. */
export function Diff(sides: Sides) {
  return (
    <ul className="diff">
      <DiffLines {...sides} />
    </ul>
  );
}

function DiffLines({ before, after }: Sides) {
  return [...new Set([...before, ...after])].map((line) => (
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
  ));
}
