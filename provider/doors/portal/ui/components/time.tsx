const FORMAT = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

/** In the browser's time zone. UTC shows on hovering. */
export function Time({ iso }: { iso: string | undefined }) {
  return iso ? (
    <time dateTime={iso} title={iso}>
      {FORMAT.format(new Date(iso))}
    </time>
  ) : (
    <span className="muted">Never</span>
  );
}
