import { Fragment } from "react";

const EXAMPLES = [
  ["shop", "Every name that holds this, and every record that points at such a name"],
  ["*.dev.example.com", "The same, where a star stands for any text"],
  [
    "www.example.com.",
    "Who owns this name and, with the final dot, only its records and those that point at it",
  ],
  ["192.0.2.7", "The names that have this address, and its PTR"],
  ["2001:db8::/48", "The same for a range"],
  ["v=spf1", "The TXT and CAA records that hold this text"],
];

export function Examples() {
  return (
    <section className="card">
      <h2>Search all zones at once</h2>
      <dl className="facts examples">
        {EXAMPLES.map(([text, finds]) => (
          <Fragment key={text}>
            <dt className="mono">{text}</dt>
            <dd>{finds}</dd>
          </Fragment>
        ))}
      </dl>
    </section>
  );
}
