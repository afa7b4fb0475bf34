import { useState } from "react";
import { Button } from "./button";

const MOST_VALUES = 3;
const MOST_CHARACTERS = 80;

/** A set's values, cut short until the user asks for all. A set that they may not read has none. */
export function Values({ values, whole }: { values: readonly string[]; whole?: boolean }) {
  const [isOpen, setOpen] = useState(whole);
  if (values.length === 0) return <span className="muted">Hidden from you</span>;
  const isLong = values.length > MOST_VALUES || values.some(({ length }) => length > MOST_CHARACTERS);
  return (
    <>
      <ul className="values mono">
        {(isOpen ? values : values.slice(0, MOST_VALUES).map(cut)).map((value, index) => (
          <li key={index}>{value || '""'}</li>
        ))}
      </ul>
      {isLong && !whole && (
        <Button kind="quiet" onClick={() => setOpen(!isOpen)}>
          {isOpen ? "Show less" : values.length > MOST_VALUES ? `Show all ${values.length}` : "Show all"}
        </Button>
      )}
    </>
  );
}

function cut(value: string): string {
  return value.length > MOST_CHARACTERS ? `${[...value].slice(0, MOST_CHARACTERS - 1).join("")}…` : value;
}
