import type { ReactNode } from "react";
import { Button } from "./button";
import { Loaded, type Loading } from "./loaded";

export interface Column<Row> {
  readonly title: string;
  readonly cell: (row: Row) => ReactNode;
  /** `actions` has no visible title, `narrow` takes only the room that it needs, and `wide` keeps its room. */
  readonly kind?: "actions" | "narrow" | "wide";
}

interface TableProps<Row> {
  readonly label: string;
  readonly columns: readonly (Column<Row> | false)[];
  readonly keyOf: (row: Row, index: number) => string | number;
  readonly empty?: ReactNode;
}

/** On a phone, each row becomes a card. */
export function Table<Row>({
  label,
  columns,
  rows,
  keyOf,
  empty,
}: TableProps<Row> & { rows: readonly Row[] }) {
  if (rows.length === 0) return empty;
  const shown = columns.filter((column) => column !== false);
  return (
    <table aria-label={label}>
      <thead>
        <tr>
          {shown.map(({ title, kind }) => (
            <th key={title} scope="col">
              <span className={kind === "actions" ? "unseen" : undefined}>{title}</span>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row, index) => (
          <tr key={keyOf(row, index)}>
            {shown.map(({ title, kind, cell }) => (
              <td key={title} className={kind && `cell-${kind}`} data-title={title}>
                <div>{cell(row)}</div>
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

/** The table of what `useListing` gave. */
export function ListingTable<Row>({
  listing,
  ...table
}: TableProps<Row> & { listing: Loading<readonly Row[]> & { more?: () => void } }) {
  return (
    <Loaded query={listing}>
      {(rows) => (
        <>
          <Table {...table} rows={rows} />
          {listing.more && (
            <div className="more">
              <Button onClick={listing.more}>Show more</Button>
            </div>
          )}
        </>
      )}
    </Loaded>
  );
}
