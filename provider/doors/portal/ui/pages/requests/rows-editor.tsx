import { type Dispatch, type SetStateAction, useCallback, useRef, useState } from "react";
import type { Reason } from "../../../shapes";
import type { OutputOf } from "../../api";
import { Button } from "../../components/button";
import { Checkbox } from "../../components/fields";
import { blankRow, counted, type DraftRow } from "./draft";
import { RowEditor } from "./row-editor";

const PAGE_SIZE = 50;

/** What the last check had against each row. An edit makes a new row, which has nothing against it yet. */
export type RowRefusals = ReadonlyMap<DraftRow, readonly Reason[]>;

interface RowsEditorProps {
  readonly rows: readonly DraftRow[];
  readonly setRows: Dispatch<SetStateAction<readonly DraftRow[]>>;
  readonly refusals: RowRefusals;
  readonly limits: OutputOf<"requestLimits">;
}

/** A page of rows at a time. After a check it shows only the refused ones, if they would be hard to find. */
export function RowsEditor({ rows, setRows, refusals, limits }: RowsEditorProps) {
  const [view, setView] = useState({ refusals, page: 0, onlyRefused: false });
  const [added, setAdded] = useState<DraftRow>();
  const footer = useRef<HTMLDivElement>(null);
  if (view.refusals !== refusals)
    setView({ refusals, page: 0, onlyRefused: refusals.size > 0 && rows.length > PAGE_SIZE });

  const change = useCallback(
    (row: DraftRow) => setRows((rows) => rows.map((old) => (old.key === row.key ? row : old))),
    [setRows],
  );
  const remove = useCallback(
    (row: DraftRow) => {
      setRows((rows) => (rows.length > 1 ? rows.filter(({ key }) => key !== row.key) : [blankRow()]));
      footer.current?.querySelector("button")?.focus({ preventScroll: true });
    },
    [setRows],
  );
  const add = () => {
    const row = blankRow(rows.at(-1));
    setRows([...rows, row]);
    setAdded(row);
    setView({ refusals, page: Infinity, onlyRefused: false });
  };

  const refused = new Set([...refusals.keys()].map(({ key }) => key));
  const listed = rows
    .map((row, index) => ({ row, number: index + 1 }))
    .filter(({ row }) => !view.onlyRefused || refused.has(row.key));
  const pages = Math.max(1, Math.ceil(listed.length / PAGE_SIZE));
  const page = Math.min(view.page, pages - 1);
  const turn = (by: number) => {
    setAdded(undefined);
    setView({ ...view, page: Math.max(0, Math.min(page + by, pages - 1)) });
  };
  return (
    <div className="request-rows">
      {(rows.length > PAGE_SIZE || view.onlyRefused) && (
        <div className="actions">
          <span>{counted(rows.length, "row")}</span>
          {refused.size > 0 && (
            <Checkbox
              label="Only the refused rows"
              value={view.onlyRefused}
              onChange={(onlyRefused) => setView({ refusals, page: 0, onlyRefused })}
            />
          )}
          {pages > 1 && (
            <nav className="actions" aria-label="Pages of rows">
              <Button kind="quiet" onClick={() => turn(-1)}>
                Previous
              </Button>
              <span role="status">
                Page {page + 1} of {pages}
              </span>
              <Button kind="quiet" onClick={() => turn(1)}>
                Next
              </Button>
            </nav>
          )}
        </div>
      )}
      <div className="row-titles" aria-hidden>
        {["", "Change", "Type", "Full name (address for a PTR)", "TTL", "Data"].map((title) => (
          <span key={title}>{title}</span>
        ))}
      </div>
      <ul aria-label="Rows">
        {listed.slice(page * PAGE_SIZE, (page + 1) * PAGE_SIZE).map(({ row, number }) => (
          <RowEditor
            key={row.key}
            {...{ row, number, types: limits.types }}
            refusals={refusals.get(row)}
            takesFocus={row === added}
            onChange={change}
            onRemove={remove}
          />
        ))}
      </ul>
      <div className="actions" ref={footer}>
        <Button onClick={add}>Add a row</Button>
        <small className="muted">
          To replace a record, give it a Delete row and an Add row. A+PTR sets the address's PTR too. Without
          a TTL, a new set gets {limits.defaultTtl}.
        </small>
      </div>
    </div>
  );
}
